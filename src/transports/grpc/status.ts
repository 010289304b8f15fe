import { Metadata, status, type StatusObject } from '@grpc/grpc-js'
import { asGatewayError, type ErrorCode } from '../../base/errors.js'

const STATUSES: Partial<Record<ErrorCode, status>> = {
  unauthenticated: status.UNAUTHENTICATED,
  invalid_arguments: status.INVALID_ARGUMENT,
  too_large: status.RESOURCE_EXHAUSTED,
  rate_limited: status.RESOURCE_EXHAUSTED,
  store_unavailable: status.UNAVAILABLE,
  timeout: status.DEADLINE_EXCEEDED,
}

/** The gRPC status for an error that refuses a whole call. */
export function statusOf(error: unknown): StatusObject {
  const { code, message, retryAfterSeconds } = asGatewayError(error)
  const metadata = new Metadata()
  if (retryAfterSeconds) metadata.set('retry-after', String(retryAfterSeconds))
  return { code: STATUSES[code] ?? status.INTERNAL, details: message, metadata }
}
