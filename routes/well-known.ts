import type { FastifyInstance } from 'fastify'
import { SCOPES } from '../src/caller.js'
import { GatewayError } from '../src/errors.js'
import { sendAnswer } from '../src/oauth/send-answer.js'

/** Registered without the route prefix: RFC 8414 and RFC 9728 put a server's path after the well-known name. */
export default async function wellKnownRoutes(fastify: FastifyInstance): Promise<void> {
  const { baseUrl, oauth, settings } = fastify
  const prefix = baseUrl.slice(new URL(baseUrl).origin.length)
  fastify.addHook('onRequest', fastify.limitAddress)

  for (const name of ['oauth-authorization-server', 'openid-configuration']) {
    const path = `/.well-known/${name}`
    // OpenID Connect puts the path first, and some clients do so for both names.
    for (const url of new Set([path + prefix, prefix + path])) {
      fastify.get(url, async (request, reply) => sendAnswer(reply, await oauth.answer(path, request.raw, reply.raw)))
    }
  }

  const resourceMetadata = `/.well-known/oauth-protected-resource${prefix}`
  fastify.get(`${resourceMetadata}/*`, async ({ url }) => {
    const path = url.replace(/\?.*/s, '').slice(resourceMetadata.length)
    const resource = oauth.resources.atPath(path.replace(/\/$/, ''))
    if (!resource) throw new GatewayError('not_found', 'There is no such protected resource. Check the MCP URL.')
    return {
      resource: baseUrl + path,
      resource_name: resource.project?.name,
      authorization_servers: [baseUrl],
      scopes_supported: SCOPES,
      bearer_methods_supported: ['header'],
    }
  })

  const challenge = settings.OPENAI_APPS_CHALLENGE
  if (challenge) fastify.get('/.well-known/openai-apps-challenge', async () => challenge)
}
