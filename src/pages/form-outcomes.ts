export type LoginFailure =
  | 'missing_fields'
  | 'wrong_password'
  | 'disabled'
  | 'throttled'
  | 'cloud_unreachable'
  | 'key_rejected'
  | 'unknown_project'

/** What came of a form on `/account`. */
export const accountSuccesses = [
  'disconnected',
  'disconnected_all',
  'cancelled',
  'cancelled_stays',
  'cancelled_late',
] as const

export type AccountNotice =
  (typeof accountSuccesses)[number] | 'not_connected' | 'not_pending' | 'not_cancelled' | 'expired'
