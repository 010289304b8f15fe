import fp from 'fastify-plugin'
import { GatewayError } from '../src/base/errors.js'
import { refuse } from '../src/transports/http/refusal.js'
import { RpcError, errorResponse } from '../src/transports/mcp/rpc-error.js'

/** Sends the errors of this scope's routes as JSON-RPC errors. */
export default fp(
  async (fastify) => {
    fastify.setErrorHandler((error, request, reply) => {
      const malformed = error instanceof RpcError
      const refusal = refuse(malformed ? new GatewayError('invalid_arguments', error.message) : error, request, reply)
      return reply.type('application/json').send(errorResponse(request.body, malformed ? error : refusal))
    })
  },
  { name: 'rpc-errors' },
)
