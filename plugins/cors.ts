import cors from '@fastify/cors'
import fp from 'fastify-plugin'
import { GatewayError } from '../src/base/errors.js'
import { originPolicy } from '../src/transports/http/origins.js'

export default fp(
  async (fastify) => {
    const allows = originPolicy(fastify.settings)

    fastify.addHook('onRequest', ({ headers }, _reply, done) => {
      // A form's origin may read "null". Pages guard their own forms, and a navigation carries no token.
      if (headers.origin === undefined || allows(headers.origin) || headers['sec-fetch-mode'] === 'navigate') done()
      else done(new GatewayError('forbidden', 'This origin is not allowed. The operator can add it to CORS_ORIGINS.'))
    })

    // An embedding app's own @fastify/cors covers these routes too, and cannot be registered twice.
    if (fastify.hasRequestDecorator('corsPreflightEnabled')) return
    // Without a route, a preflight would not reach the refusal above.
    if (!fastify.settings.ENABLE_CORS) return void fastify.options('*', (_request, reply) => reply.callNotFound())
    await fastify.register(cors, {
      origin: allows('*') ? '*' : true,
      methods: ['GET', 'HEAD', 'POST', 'DELETE'],
      exposedHeaders: ['WWW-Authenticate', 'Mcp-Session-Id', 'Mcp-Protocol-Version', 'Retry-After', 'X-Request-Id'],
      strictPreflight: false,
      maxAge: 7200,
    })
  },
  { name: 'cors' },
)
