import type { FastifyReply, FastifyRequest } from 'fastify'
import fp from 'fastify-plugin'
import { GatewayError } from '../src/base/errors.js'
import { bearerToken } from '../src/transports/http/bearer-token.js'
import { isLoopback } from '../src/base/loopback.js'
import type { Credential, Pass } from '../src/transports/admission/admission.js'
import type { Project } from '../src/base/project.js'

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The route's path without its project, such as `/mcp`. A challenge points to the metadata of this path. */
    resource?: string
  }
  interface FastifyRequest {
    pass: Pass
  }
  interface FastifyInstance {
    /**
     * An onRequest hook that refuses a bad token before the body is read. Reads in `alongside` share its trip to the
     * store.
     */
    authenticate: (
      request: FastifyRequest,
      reply: FastifyReply,
      alongside?: (credential: Credential) => void,
    ) => Promise<void>
    /**
     * For a route that also works without a token. Without one, `request.pass` stays unset and the address limit
     * applies.
     */
    authenticateIfGiven: (request: FastifyRequest, reply: FastifyReply) => Promise<void>
    /**
     * Answers 429 if the messages exceed the user's rate limit, and a challenge if the token lacks a scope for them.
     */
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
      // This prevents DNS rebinding, in which a web page points its own host name at the visitor's machine.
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
