import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { tidyAuthorizationQuery } from '../src/oauth/provider/authorization-request.js'
import { limitRegistrations } from '../src/oauth/registration-limit.js'
import { sendAnswer, sendFailure } from '../src/oauth/send-answer.js'

export default async function oauthRoutes(fastify: FastifyInstance): Promise<void> {
  const { oauth, settings } = fastify

  // The provider reads the body itself.
  fastify.removeAllContentTypeParsers()
  fastify.addContentTypeParser('*', (_request, _body, done) => done(null))
  fastify.setErrorHandler((error, _request, reply) => sendFailure(reply, error))

  const serve = (url: (request: FastifyRequest) => string) => async (request: FastifyRequest, reply: FastifyReply) =>
    sendAnswer(reply, await oauth.answer(url(request), request.raw, reply.raw))

  const authorize = ({ url }: FastifyRequest): string =>
    `/authorize?${tidyAuthorizationQuery(/\?(.*)/s.exec(url)?.[1] ?? '', oauth.resources)}`
  // The provider finds the request to resume by its cookie.
  const resume = (): string => '/authorize/resume'
  const onRequest = async ({ ip }: FastifyRequest): Promise<void> => {
    if (settings.ENABLE_RATE_LIMIT) await limitRegistrations(fastify, ip)
  }

  fastify.get('/authorize', serve(authorize))
  fastify.get('/authorize/:uid', serve(resume))
  for (const path of ['/token', '/revoke'])
    fastify.post(
      path,
      serve(() => path),
    )
  fastify.post(
    '/register',
    { onRequest },
    serve(() => '/register'),
  )
  fastify.get(
    '/jwks',
    serve(() => '/jwks'),
  )
}
