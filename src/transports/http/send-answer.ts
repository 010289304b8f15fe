import type { FastifyReply } from 'fastify'
import { errors } from 'oidc-provider'
import { GatewayError } from '../../base/errors.js'
import { refuse } from './refusal.js'
import { CloudError } from '../../rogo/cloud-error.js'
import type { Answer } from '../../oauth/provider/provider.js'
import { causesOf, reasonOf } from '../../oauth/error-reason.js'

const RETRY_AFTER_SECONDS = 5

/** Sends what the provider answered, and logs which check a refused request failed. */
export async function sendAnswer(reply: FastifyReply, answer: Answer): Promise<FastifyReply> {
  const { status, body, failure, params, clientId = params?.client_id } = answer
  // The gateway's own CORS settings apply, so drop the provider's CORS headers.
  dropHeaders(reply, /^access-control-/)
  if (!failure) return reply.code(status).send(body)

  // The provider can wrap an outage in `invalid_client`, which would make the client throw its tokens away.
  const outage = causesOf(failure).find((cause) => cause instanceof GatewayError)
  if (outage || !(failure instanceof errors.OIDCProviderError)) return sendFailure(reply, outage ?? failure)

  logRefusal(reply, failure, {
    client: shorten(clientId),
    grantType: shorten(params?.grant_type),
    redirectUri: shorten(params?.redirect_uri),
  })
  const returnsToClient = reply.hasHeader('location') || typeof body === 'string'
  return isPage(reply) && !returnsToClient ? showRefusal(reply, failure) : reply.code(status).send(body)
}

/** Sends an error as OAuth clients expect it, or as a page if the request came from a browser. */
export async function sendFailure(reply: FastifyReply, error: unknown): Promise<FastifyReply> {
  dropHeaders(reply, /^(content-|location$|www-authenticate$)/)
  if (error instanceof errors.OIDCProviderError) {
    logRefusal(reply, error)
    return showRefusal(reply, error)
  }

  const { message } = refuse(error, reply.request, reply)
  // For any fault of the cloud or the store, answer 503. The client then keeps its tokens and tries again.
  if (error instanceof CloudError || (error instanceof GatewayError && error.statusCode > 500)) {
    reply.code(503).header('retry-after', error.retryAfterSeconds ?? RETRY_AFTER_SECONDS)
  }
  const retryable = reply.statusCode === 429 || reply.statusCode === 503
  const code = retryable ? 'temporarily_unavailable' : reply.statusCode >= 500 ? 'server_error' : 'invalid_request'
  logRefusal(reply, error, { error: code })
  if (!isPage(reply)) {
    return reply.header('cache-control', 'no-store').send({ error: code, error_description: message })
  }
  await reply.page('message', { kind: code === 'invalid_request' ? 'refused' : 'unavailable', detail: message })
  return reply
}

async function showRefusal(reply: FastifyReply, refusal: errors.OIDCProviderError): Promise<FastifyReply> {
  dropHeaders(reply, /^content-/)
  const { error: code, error_description: detail } = refusal
  const stale = refusal instanceof errors.SessionNotFound
  await reply.page('message', stale ? { kind: 'stale' } : { kind: 'refused', code, detail }, { status: 400 })
  return reply
}

function logRefusal({ log, request }: FastifyReply, failure: unknown, context: object = {}): void {
  const error = failure instanceof errors.OIDCProviderError ? failure.error : undefined
  log.warn({ route: request.routeOptions.url, error, reason: reasonOf(failure), ...context }, 'OAuth request refused')
}

function isPage({ request }: FastifyReply): boolean {
  return /\/(authorize|interaction|client-id)(\/:uid|\/issued)?$/.test(request.routeOptions.url ?? '')
}

/** Removes headers from the raw response, which is where the provider sets them. */
function dropHeaders({ raw }: FastifyReply, pattern: RegExp): void {
  for (const name of raw.getHeaderNames()) if (pattern.test(name)) raw.removeHeader(name)
}

function shorten(text: unknown): string | undefined {
  return typeof text === 'string' ? text.slice(0, 200) : undefined
}
