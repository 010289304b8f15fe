import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { GatewayError, asGatewayError } from '../../base/errors.js'
import { bodyTooLarge } from '../../base/limits.js'

/** Sets the status and headers for an error, and logs it. Returns an error that is safe to show to the client. */
export function refuse(error: unknown, request: FastifyRequest, reply: FastifyReply): GatewayError {
  const refusal = fromFastify(error) ?? asGatewayError(error)
  reply.code(refusal.statusCode)
  if (refusal.retryAfterSeconds) reply.header('retry-after', refusal.retryAfterSeconds)

  // Log the route's pattern and not the URL, which may hold a project key.
  const line = { method: request.method, route: request.routeOptions.url, status: refusal.statusCode }
  if (refusal.code === 'internal') request.log.error({ ...line, err: refusal.cause }, 'request failed')
  else if (refusal.code === 'store_unavailable') request.log.warn({ ...line, ...faultOf(refusal) }, 'request refused')
  else request.log.info({ ...line, error: refusal.code }, 'request refused')
  return refusal
}

/** Describes a store outage without a stack, because the outage is logged for every request. */
function faultOf({ code, cause }: GatewayError): { error: string; fault?: string } {
  return { error: code, fault: (cause as Error | undefined)?.message }
}

function fromFastify(error: unknown): GatewayError | undefined {
  if (error instanceof GatewayError || !(error instanceof Error)) return undefined
  const { statusCode = 500, message } = error as FastifyError
  if (statusCode === 413) return bodyTooLarge()
  return statusCode >= 400 && statusCode < 500 ? new GatewayError('invalid_arguments', message) : undefined
}
