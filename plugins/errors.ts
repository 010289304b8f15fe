import fp from 'fastify-plugin'
import { refuse } from '../src/transports/http/refusal.js'

export default fp(
  async (fastify) => {
    fastify.setErrorHandler((error, request, reply) => {
      const { code, message } = refuse(error, request, reply)
      return reply.type('application/json').send({ error: code, message })
    })
  },
  { name: 'errors' },
)
