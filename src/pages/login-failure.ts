/** Why a sign-in form was refused. */
export type LoginFailure =
  | 'missing_fields'
  | 'wrong_password'
  | 'disabled'
  | 'throttled'
  | 'cloud_unreachable'
  | 'key_rejected'
  | 'unknown_project'
