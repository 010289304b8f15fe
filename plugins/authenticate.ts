import type { FastifyReply, FastifyRequest } from 'fastify'
import fp from 'fastify-plugin'
import { GatewayError } from '../src/base/errors.js'
import { bearerToken } from '../src/transports/http/bearer-token.js'
import { isLoopback } from '../src/base/loopback.js'
import type { Credential, Pass } from '../src/transports/admission/admission.js'
import type { Project } from '../src/base/project.js'

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The path whose protected-resource metadata a challenge points to, without the project. */
    resource?: string
  }
  interface FastifyRequest {
    pass: Pass
  }
  interface FastifyInstance {
    /** An onRequest hook, so that it refuses before any body is read. `alongside` shares its store round trip. */
    authenticate: (
      request: FastifyRequest,
      reply: FastifyReply,
      alongside?: (credential: Credential) => void,
    ) => Promise<void>
    /** For a route that also answers without a token. Then `request.pass` stays unset, and its address is limited. */
    authenticateIfGiven: (request: FastifyRequest, reply: FastifyReply) => Promise<void>
    /** Refuses messages over the user's rate limit with 429, and those beyond the token's scopes with a challenge. */
    allow: (messages: unknown[], request: FastifyRequest, reply: FastifyReply) => Promise<void>
  }
}

export default fp(
  async (fastify) => {
    const { admission } = fastify
    const local = isLoopback(new URL(fastify.baseUrl).host)

    function challenge(
      request: FastifyRequest,
      reply: FastifyReply,
      error?: 'invalid_token' | 'insufficient_scope',
    ): void {
      const { project } = request.params as { project?: string }
      const path = `${request.routeOptions.config.resource}${project ? `/${encodeURIComponent(project)}` : ''}`
      reply.header('www-authenticate', fastify.bearer.challenge(path, error))
    }

    function projectIn({ params }: FastifyRequest): Project | undefined {
      const { project: name } = params as { project?: string }
      if (!name) return undefined
      const project = fastify.projects.resolve(name)
      if (project) return project
      throw new GatewayError('not_found', 'There is no such project. Check the URL that its operator gave you.')
    }

    fastify.decorateRequest('pass')

    fastify.decorate('authenticate', async (request, reply, alongside) => {
      // A web page can point its own name at this machine, and would then count as the same origin.
      if (local && !isLoopback(request.headers.host ?? '')) {
        throw new GatewayError(
          'forbidden',
          'This Host is not served. The operator must set BASE_URL to the public origin.',
        )
      }
      const project = projectIn(request)
      const token = bearerToken(request.headers.authorization)
      try {
        const credential = admission.identify(token, project)
        alongside?.(credential)
        request.pass = await admission.admit(credential)
      } catch (error) {
        if (error instanceof GatewayError && error.code === 'unauthenticated') {
          await fastify.limitAddress(request)
          challenge(request, reply, token ? 'invalid_token' : undefined)
        }
        throw error
      }
    })

    fastify.decorate('authenticateIfGiven', (request, reply) =>
      request.headers.authorization ? fastify.authenticate(request, reply) : fastify.limitAddress(request),
    )

    fastify.decorate('allow', async (messages, request, reply) => {
      await admission.count(request.pass, messages, request.log)
      try {
        admission.requireScopes(request.pass, messages, request.log)
      } catch (error) {
        challenge(request, reply, 'insufficient_scope')
        throw error
      }
    })
  },
  { name: 'authenticate' },
)
