/** Each kind of refusal, with the HTTP status that the REST routes give it. */
export const errorStatuses = {
  invalid_arguments: 400,
  unauthenticated: 401,
  insufficient_scope: 403,
  forbidden: 403,
  not_found: 404,
  ambiguous: 409,
  too_large: 413,
  not_done: 422,
  rate_limited: 429,
  cancelled: 499,
  internal: 500,
  cloud_error: 502,
  store_unavailable: 503,
  timeout: 504,
} as const

export type ErrorCode = keyof typeof errorStatuses

export interface GatewayErrorOptions extends ErrorOptions {
  retryAfterSeconds?: number
}

/** A failure whose message is safe to show and says what to do next. Private detail goes in `cause`. */
export class GatewayError extends Error {
  readonly code: ErrorCode
  readonly retryAfterSeconds: number | undefined

  constructor(code: ErrorCode, message: string, options: GatewayErrorOptions = {}) {
    super(message, options)
    this.name = 'GatewayError'
    this.code = code
    this.retryAfterSeconds = options.retryAfterSeconds
  }

  get statusCode(): number {
    return errorStatuses[this.code]
  }
}

/** A fault in the operator's setup. The command prints its message alone, without a stack. */
export class SetupError extends Error {
  override name = 'SetupError'
}

/** Turns an unexpected error into a `GatewayError` whose message does not reveal the cause. */
export function asGatewayError(error: unknown): GatewayError {
  if (error instanceof GatewayError) return error
  const message = 'The gateway hit an unexpected error. Try again, and tell its operator if it persists.'
  return new GatewayError('internal', message, { cause: error })
}
