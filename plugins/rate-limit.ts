import rateLimit from '@fastify/rate-limit'
import type { FastifyRequest } from 'fastify'
import fp from 'fastify-plugin'
import { tooManyRequests } from '../src/transports/admission/user-limit.js'

declare module 'fastify' {
  interface FastifyInstance {
    /** Limits requests that have no valid token, by their address. It throws when the address is over its limit. */
    limitAddress: (request: FastifyRequest) => Promise<void>
  }
}

/**
 * The limit for an address is this many times a user's limit, because thousands of households share an assistant's
 * addresses.
 */
const USERS_PER_ADDRESS = 60

export default fp(
  async (fastify) => {
    const { ENABLE_RATE_LIMIT, RATE_LIMIT_MAX, RATE_LIMIT_WINDOW } = fastify.settings
    // Each replica counts in its own memory, so that a flood without tokens never reaches the store.
    await fastify.register(rateLimit, { global: false })
    // The limits are set here and not as the plugin's options. An embedding app may have registered the plugin with its
    // own.
    const count = fastify.createRateLimit({ max: RATE_LIMIT_MAX * USERS_PER_ADDRESS, timeWindow: RATE_LIMIT_WINDOW })

    fastify.decorate('limitAddress', async (request: FastifyRequest) => {
      if (!ENABLE_RATE_LIMIT) return
      const limit = await count(request)
      if (!limit.isAllowed && limit.isExceeded) throw tooManyRequests(limit.max, limit.timeWindow, limit.ttl)
    })
  },
  { name: 'rate-limit' },
)
