import cors from '@fastify/cors'
import fp from 'fastify-plugin'
import { GatewayError } from '../src/base/errors.js'
import { originPolicy } from '../src/transports/http/origins.js'

export default fp(
  async (fastify) => {
    const allows = originPolicy(fastify.settings)

    fastify.addHook('onRequest', ({ headers }, _reply, done) => {
      // Navigations are allowed: they carry no token, and a form's origin may be "null". Each page protects its own
      // forms.
      if (headers.origin === undefined || allows(headers.origin) || headers['sec-fetch-mode'] === 'navigate') done()
      else done(new GatewayError('forbidden', 'This origin is not allowed. The operator can add it to CORS_ORIGINS.'))
    })

    // If an embedding app has registered @fastify/cors, that covers these routes too. It cannot be registered twice.
    if (fastify.hasRequestDecorator('corsPreflightEnabled')) return
    // Preflight requests need a route, or they would not reach the hook above.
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
