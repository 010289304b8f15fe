import fastifyJwt, { type JWT } from '@fastify/jwt'
import fp from 'fastify-plugin'
import { ACCESS_TOKEN_TYPE } from '../src/oauth/access-token.js'
import { Bearer } from '../src/oauth/bearer.js'
import { SIGNING_ALGORITHM, SigningKeys } from '../src/oauth/signing-keys.js'

declare module 'fastify' {
  interface FastifyInstance {
    signingKeys: SigningKeys
    bearer: Bearer
  }
}

export default fp(
  async (fastify) => {
    const { baseUrl, choices, connections, projects, settings } = fastify
    const signingKeys = await SigningKeys.open(fastify, settings.ACCESS_TOKEN_TTL)

    // The JWT plugin gets its own scope and names, because an embedding app may use @fastify/jwt too.
    await fastify.register(async (scope) => {
      const { jwk, publicPem } = signingKeys.current
      await scope.register(fastifyJwt, {
        namespace: 'gateway',
        decoratorName: 'gatewayUser',
        secret: { public: publicPem },
        verify: {
          algorithms: [SIGNING_ALGORITHM],
          checkTyp: ACCESS_TOKEN_TYPE,
          // `Bearer.verify` checks the expiry itself, because `/revoke` must still accept an expired token.
          ignoreExpiration: true,
          allowedIss: baseUrl,
          requiredClaims: ['iss', 'aud', 'sub', 'exp', 'client_id', 'scope', 'project', 'connection'],
        },
      })
      const { gateway: jwt } = scope.jwt as unknown as { gateway: JWT }
      fastify.decorate(
        'bearer',
        new Bearer({ baseUrl, jwt, jwtKeyId: jwk.kid, signingKeys, connections, choices, projects }),
      )
    })
    fastify.decorate('signingKeys', signingKeys)
  },
  { name: 'bearer', dependencies: ['connections'] },
)
