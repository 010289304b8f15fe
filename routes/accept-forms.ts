import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import type { FastifyInstance } from 'fastify'

/** Lets the routes of this scope read HTML forms and cookies, and no other kind of body. */
export async function acceptForms(fastify: FastifyInstance): Promise<void> {
  fastify.removeAllContentTypeParsers()
  await fastify.register(formbody)
  // An embedding app may have registered it already.
  if (!fastify.hasRequestDecorator('cookies')) await fastify.register(cookie)
}
