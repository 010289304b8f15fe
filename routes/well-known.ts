import type { FastifyInstance } from 'fastify'
import { SCOPES } from '../src/base/caller.js'
import { GatewayError } from '../src/base/errors.js'
import { sendAnswer } from '../src/transports/http/send-answer.js'

/** Registered under `/.well-known`. `suffix` follows each document's name. */
export default async function wellKnownRoutes(fastify: FastifyInstance, { suffix }: { suffix: string }): Promise<void> {
  const { baseUrl, oauth, settings } = fastify
  fastify.addHook('onRequest', fastify.limitAddress)

  for (const name of ['oauth-authorization-server', 'openid-configuration']) {
    const path = `/.well-known/${name}`
    fastify.get(`/${name}${suffix}`, async (request, reply) =>
      sendAnswer(reply, await oauth.answer(path, request.raw, reply.raw)),
    )
  }

  const resourceMetadata = `/oauth-protected-resource${suffix}`
  fastify.get(`${resourceMetadata}/*`, async ({ url }) => {
    const path = url.replace(/\?.*/s, '').slice(fastify.prefix.length + resourceMetadata.length)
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
  if (challenge) fastify.get('/openai-apps-challenge', async () => challenge)
}
