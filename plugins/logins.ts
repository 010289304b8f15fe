import fp from 'fastify-plugin'
import { LoginThrottle } from '../src/oauth/login-throttle.js'
import { Logins } from '../src/oauth/logins.js'

declare module 'fastify' {
  interface FastifyInstance {
    logins: Logins
  }
}

export default fp(
  async (fastify) => {
    const logins = new Logins({
      cloud: fastify.cloud,
      throttle: new LoginThrottle(fastify),
      log: fastify.log,
      onOutcome: (outcome) => fastify.metrics.logins.inc({ outcome }),
    })
    fastify.decorate('logins', logins)
  },
  { name: 'logins' },
)
