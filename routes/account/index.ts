import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import type { FastifyInstance } from 'fastify'
import { refuse } from '../../src/transports/http/refusal.js'
import { serveDevices } from './devices.js'
import { serveOverview } from './overview.js'
import { serveSignIn } from './sign-in.js'

/** The householder's own pages. Only their password opens them, and never an access token. */
export default async function accountRoutes(fastify: FastifyInstance): Promise<void> {
  fastify.removeAllContentTypeParsers()
  await fastify.register(formbody)
  if (!fastify.hasRequestDecorator('cookies')) await fastify.register(cookie)

  fastify.setErrorHandler((error, request, reply) => {
    const { message } = refuse(error, request, reply)
    const temporary = reply.statusCode === 429 || reply.statusCode >= 500
    return reply.page('message', { kind: temporary ? 'unavailable' : 'refused', detail: message })
  })

  const guard = serveSignIn(fastify)
  serveOverview(fastify, guard)
  serveDevices(fastify, guard)
}
