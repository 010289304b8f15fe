import rateLimit from '@fastify/rate-limit'
import type { FastifyRequest } from 'fastify'
import fp from 'fastify-plugin'
import { tooManyRequests } from '../src/transports/admission/user-limit.js'

declare module 'fastify' {
  interface FastifyInstance {
    /** For requests that no user answers for. Throws once their address is over its limit. */
    limitAddress: (request: FastifyRequest) => Promise<void>
  }
}

/** An assistant's few addresses stand for thousands of households. */
const USERS_PER_ADDRESS = 60

export default fp(
  async (fastify) => {
    const { ENABLE_RATE_LIMIT, RATE_LIMIT_MAX, RATE_LIMIT_WINDOW } = fastify.settings
    // Counted by each replica for itself, so that a flood without tokens never reaches the store.
    await fastify.register(rateLimit, { global: false })
    // The numbers go here, since the plugin's own are an embedding app's if that registered it first.
    const count = fastify.createRateLimit({ max: RATE_LIMIT_MAX * USERS_PER_ADDRESS, timeWindow: RATE_LIMIT_WINDOW })

    fastify.decorate('limitAddress', async (request: FastifyRequest) => {
      if (!ENABLE_RATE_LIMIT) return
      const limit = await count(request)
      if (!limit.isAllowed && limit.isExceeded) throw tooManyRequests(limit.max, limit.timeWindow, limit.ttl)
    })
  },
  { name: 'rate-limit' },
)
