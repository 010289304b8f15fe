import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import jsonBodies from '../plugins/json-bodies.js'
import rpcErrors from '../plugins/rpc-errors.js'
import { invocationOf } from '../src/transports/http/invocation.js'
import { JsonSyntaxError } from '../src/base/json.js'
import type { RpcResponse } from '../src/transports/mcp/rpc-error.js'
import { messagesOf } from '../src/transports/mcp/message.js'
import { answerPublic, isPublic, expandShortForms } from '../src/transports/plain-rpc.js'

/** JSON-RPC without sessions, streams or protocol headers, for curl and scripts. */
export default async function jsonRpcRoutes(fastify: FastifyInstance): Promise<void> {
  await fastify.register(jsonBodies)
  await fastify.register(rpcErrors)
  fastify.addHook('onRequest', fastify.authenticateIfGiven)

  async function answer(
    messages: unknown[],
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<(RpcResponse | undefined)[]> {
    if (!request.pass) {
      if (messages.every(isPublic)) {
        // The request has been counted against its address's rate limit, which covers the first message.
        for (let counted = 1; counted < messages.length; counted++) await fastify.limitAddress(request)
        return messages.map((message) => answerPublic(fastify, message))
      }
      await fastify.authenticate(request, reply)
    }
    await fastify.allow(messages, request, reply)
    const exchange = invocationOf(request, reply)
    return Promise.all(messages.map((message) => fastify.mcp.classic.handle(message, exchange)))
  }

  for (const url of ['/api/mcp', '/api/mcp/initialize', '/api/mcp/call', '/api/mcp/batch']) {
    fastify.post(url, { config: { resource: '/api' } }, async (request, reply) => {
      if (request.body === undefined) throw new JsonSyntaxError()
      const answers = await answer(messagesOf(request.body).map(expandShortForms), request, reply)
      const responses = answers.filter((response) => response !== undefined)
      if (responses.length === 0) return reply.code(202).send()
      return Array.isArray(request.body) ? responses : responses[0]
    })
  }
}
