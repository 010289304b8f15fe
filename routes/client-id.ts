import formbody from '@fastify/formbody'
import type { FastifyInstance } from 'fastify'
import { errors } from 'oidc-provider'
import { limitRegistrations } from '../src/oauth/registration-limit.js'
import { sendFailure } from '../src/transports/http/send-answer.js'

type Form = Partial<Record<'name' | 'redirect_uri', unknown>> | undefined

/** Registration as a page, for the users of apps that ask for a client id. */
export default async function clientIdRoutes(fastify: FastifyInstance): Promise<void> {
  fastify.removeAllContentTypeParsers()
  await fastify.register(formbody)
  fastify.setErrorHandler((error, _request, reply) => sendFailure(reply, error))

  fastify.get('/client-id', (_request, reply) => reply.page('client-id', { name: '', redirectUri: '' }))

  fastify.post<{ Body: Form }>('/client-id', async ({ body, ip }, reply) => {
    if (fastify.settings.ENABLE_RATE_LIMIT) await limitRegistrations(fastify, ip)
    const filled = { name: textOf(body?.name), redirectUri: textOf(body?.redirect_uri) }
    try {
      const credentials = await fastify.oauth.clients.registerByHand(filled.name, filled.redirectUri)
      await reply.page('client-id', { ...filled, credentials })
    } catch (error) {
      if (!(error instanceof errors.InvalidClientMetadata)) throw error
      await reply.page('client-id', { ...filled, refused: true }, { status: 400 })
    }
  })
}

function textOf(field: unknown): string {
  return typeof field === 'string' ? field.trim() : ''
}
