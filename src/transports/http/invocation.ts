import type { IncomingHttpHeaders } from 'node:http'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { Abort } from '../../base/abort.js'
import type { Invocation } from '../../catalog/pipeline.js'

const TRACEPARENT = /^[\da-f]{2}-[\da-f]{32}-[\da-f]{16}-[\da-f]{2}$/

/** The request's headers without its credentials, and its `traceparent` if that is valid. */
export function traceOf(
  given: IncomingHttpHeaders,
  logger: FastifyRequest['log'],
): Pick<Invocation, 'headers' | 'traceparent' | 'logger'> {
  const { authorization, cookie, 'proxy-authorization': proxy, 'sec-websocket-protocol': protocols, ...headers } = given
  const { traceparent } = headers
  if (typeof traceparent !== 'string' || !TRACEPARENT.test(traceparent)) return { headers, logger }
  return { headers, traceparent, logger: logger.child({ traceparent }) }
}

/**
 * Describes an authenticated HTTP request for the catalog. `departure` aborts if the client leaves before the answer.
 */
export function invocationOf(request: FastifyRequest, { raw }: FastifyReply): Invocation & { departure: Abort } {
  const departure = new Abort()
  if (raw.closed) departure.abort()
  else raw.on('close', () => raw.writableEnded || departure.abort())
  const { headers, traceparent, logger } = traceOf(request.headers, request.log)
  return { caller: request.pass.caller, requestId: request.id, departure, headers, traceparent, logger }
}
