import { classifyInboundRequest } from '@modelcontextprotocol/server'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import jsonBodies from '../../plugins/json-bodies.js'
import rpcErrors from '../../plugins/rpc-errors.js'
import { GatewayError } from '../../src/base/errors.js'
import { isPageVisit } from '../../src/transports/http/accepts.js'
import { JsonSyntaxError } from '../../src/base/json.js'
import { messagesOf } from '../../src/transports/mcp/message.js'
import { RpcError, errorResponse } from '../../src/transports/mcp/rpc-error.js'
import type { Session } from '../../src/transports/mcp/session.js'
import type { AccessClaims } from '../../src/oauth/bearer.js'
import { holdSessionStream } from '../session-stream.js'
import { answerClassic } from './classic.js'
import { modernEndpoint } from './modern.js'

declare module 'fastify' {
  interface FastifyRequest {
    storedSession?: Promise<string | undefined>
  }
}

/** Streamable HTTP, for every revision. */
export default async function mcpRoutes(fastify: FastifyInstance): Promise<void> {
  await fastify.register(jsonBodies)
  await fastify.register(rpcErrors)
  const answerModern = modernEndpoint(fastify)

  const sessionId = (request: FastifyRequest): string | undefined =>
    fastify.settings.MCP_STATELESS ? undefined : header(request, 'mcp-session-id')

  fastify.decorateRequest('storedSession')
  fastify.addHook('onRequest', (request, reply) =>
    isPageVisit(request)
      ? explainAddress(request, reply)
      : fastify.authenticate(request, reply, (claims) => readSessionAhead(request, claims)),
  )

  async function explainAddress(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    await fastify.limitAddress(request)
    await reply.page('message', { kind: 'endpoint' })
  }

  /**
   * Starts the store reads that a tool call will need, so that they share one round trip. Each is awaited only if the
   * request gets that far.
   */
  function readSessionAhead(request: FastifyRequest, claims: AccessClaims): void {
    const id = sessionId(request)
    if (id) request.storedSession = fastify.sessions.read(id, claims)
    request.storedSession?.catch(() => undefined)
  }

  async function sessionOf(request: FastifyRequest): Promise<Session | undefined> {
    const id = sessionId(request)
    return id ? fastify.sessions.resume(id, request.pass.credential, await request.storedSession) : undefined
  }

  async function post(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const { body } = request
    if (body === undefined) throw new JsonSyntaxError()
    const messages = messagesOf(body)
    await fastify.allow(messages, request, reply)

    const route = classifyInboundRequest({
      httpMethod: 'POST',
      protocolVersionHeader: header(request, 'mcp-protocol-version'),
      mcpMethodHeader: header(request, 'mcp-method'),
      mcpNameHeader: header(request, 'mcp-name'),
      body: Array.isArray(body) ? messages : messages[0],
    })
    if (route.kind === 'modern') return answerModern(route.message, request, reply)
    if (route.kind === 'reject') {
      return reply.code(route.httpStatus).send(errorResponse(body, new RpcError(route.code, route.message, route.data)))
    }
    // A client that initialises again may still send the id of a session that is over.
    if (route.reason !== 'initialize') return answerClassic(messages, await sessionOf(request), request, reply)
    const session = fastify.settings.MCP_STATELESS ? undefined : fastify.sessions.draft(request.pass.caller)
    return answerClassic(messages, session, request, reply)
  }

  async function getOrDelete(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const session = request.method === 'HEAD' ? undefined : await sessionOf(request)
    if (!session) {
      // Some clients retry a 400 without end.
      const refusal = new GatewayError('invalid_arguments', 'Without a session, this endpoint takes only POST.')
      return reply.code(405).header('allow', 'POST').send(errorResponse(undefined, refusal))
    }
    await fastify.allow([], request, reply)
    if (request.method === 'GET') return holdSessionStream(session, request, reply)
    await fastify.sessions.delete(session)
    return reply.code(200).send()
  }

  for (const url of ['/mcp', '/mcp/:project']) {
    const config = { resource: '/mcp' }
    fastify.route({ method: 'POST', url, config, handler: post })
    fastify.route({ method: ['GET', 'HEAD', 'DELETE'], url, config, handler: getOrDelete })
  }
}

function header({ headers }: FastifyRequest, name: string): string | undefined {
  return (headers[name] as string | undefined) || undefined
}
