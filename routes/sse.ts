import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import jsonBodies from '../plugins/json-bodies.js'
import rpcErrors from '../plugins/rpc-errors.js'
import type { Caller } from '../src/base/caller.js'
import { GatewayError } from '../src/base/errors.js'
import { EventStream, frame } from '../src/transports/http/event-stream.js'
import { traceOf } from '../src/transports/http/invocation.js'
import { JsonSyntaxError } from '../src/base/json.js'
import { SOCKET_DRAIN_MS } from '../src/base/limits.js'
import { messagesOf, readMessage } from '../src/transports/mcp/message.js'
import { errorResponse } from '../src/transports/mcp/rpc-error.js'
import { Dispatcher } from '../src/transports/dispatcher.js'
import { SseRelay, type Posted } from '../src/transports/sse-relay.js'
import { holdSessionStream } from './session-stream.js'

const config = { resource: '/sse' }

/** HTTP+SSE, the transport of revision 2024-11-05. */
export default async function sseRoutes(fastify: FastifyInstance): Promise<void> {
  const { admission, baseUrl, sessions } = fastify
  const relay = new SseRelay(fastify.store, fastify.keyring)
  const messagesPath = new URL(`${baseUrl}/messages`).pathname
  await fastify.register(jsonBodies)
  await fastify.register(rpcErrors)
  fastify.addHook('onRequest', (request, reply) => fastify.authenticate(request, reply))

  async function openStream(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    await fastify.allow([], request, reply)
    const session = sessions.draft(request.pass.caller)
    // At a shutdown, this stream ends after the idle connections have been closed. Keep-alive would then delay the
    // exit.
    const stream = new EventStream(reply.header('connection', 'close'))
    const dispatcher = new Dispatcher(fastify, session, (message) => stream.send(message))
    let { expiresAt } = request.pass.credential
    const receive = ({ body, claims, headers = {}, requestId }: Posted): void => {
      expiresAt = Math.max(expiresAt, claims.expiresAt)
      const trace = traceOf(headers, fastify.log.child({ reqId: requestId }))
      // The replica that took the POST has already counted the message against the rate limit.
      const admit = (): Promise<Caller> => admission.callerOf(claims)
      dispatcher.receive(() => body, { ...trace, requestId, credential: claims, admit })
    }

    await sessions.save(session)
    stream.onClose(() => {
      dispatcher.abandon()
      // If the store cannot be reached, the session's record expires by itself.
      sessions.delete(session).catch(() => undefined)
    })
    stream.onClose(await relay.listen(session.id, receive, (err) => request.log.warn({ err }, 'unreadable message')))
    return holdSessionStream(session, request, reply, {
      stream,
      greeting: frame(`${messagesPath}?sessionId=${session.id}`, 'endpoint'),
      newestExpiry: () => expiresAt,
      close: (reason) => {
        if (reason === 'revoked') dispatcher.cancelAll()
        void dispatcher.drain(SOCKET_DRAIN_MS).then(() => stream.end())
      },
    })
  }

  // A client that tries Streamable HTTP first takes this as the sign to fall back.
  function refuseMethod(_request: FastifyRequest, reply: FastifyReply): FastifyReply {
    const refusal = new GatewayError(
      'invalid_arguments',
      `This endpoint takes only GET. Streamable HTTP is at ${baseUrl}/mcp.`,
    )
    return reply.code(405).header('allow', 'GET').send(errorResponse(undefined, refusal))
  }

  for (const url of ['/sse', '/sse/:project']) {
    fastify.route({ method: 'GET', url, config, exposeHeadRoute: false, handler: openStream })
    fastify.route({ method: ['HEAD', 'POST'], url, config, handler: refuseMethod })
  }

  fastify.post<{ Querystring: { sessionId?: unknown } }>('/messages', { config }, async (request, reply) => {
    const { body, query } = request
    const claims = request.pass.credential
    if (typeof query.sessionId !== 'string') {
      throw new GatewayError(
        'invalid_arguments',
        'sessionId is missing. Post to the URL in the "endpoint" event of /sse.',
      )
    }
    if (body === undefined) throw new JsonSyntaxError()
    const messages = messagesOf(body)
    await fastify.allow(messages, request, reply)
    if (!Array.isArray(body)) readMessage(body)
    // Throws for an id that is not this connection's.
    await sessions.read(query.sessionId, claims)
    const { headers } = traceOf(request.headers, request.log)
    await relay.post(query.sessionId, { body, claims, headers, requestId: request.id })
    return reply.code(202).send()
  })
}
