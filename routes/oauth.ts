import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { GatewayError } from '../src/base/errors.js'
import { normaliseAuthorizationQuery } from '../src/oauth/provider/authorization-request.js'
import { RESUME_PATH } from '../src/oauth/provider/resume.js'
import { limitRegistrations } from '../src/oauth/registration-limit.js'
import { sendAnswer, sendFailure } from '../src/transports/http/send-answer.js'

/** The provider has the same limit, but its refusal does not say what the limit is. */
const MAX_BODY_KIB = 56

export default async function oauthRoutes(fastify: FastifyInstance): Promise<void> {
  const { oauth, settings } = fastify

  // The provider reads the body itself.
  fastify.removeAllContentTypeParsers()
  fastify.addContentTypeParser('*', ({ headers }, _body, done) => {
    const tooLarge = Number(headers['content-length']) > MAX_BODY_KIB * 1024
    done(tooLarge ? new GatewayError('too_large', `The body is larger than the limit of ${MAX_BODY_KIB} KiB.`) : null)
  })
  fastify.setErrorHandler((error, _request, reply) => sendFailure(reply, error))

  const serve = (url: (request: FastifyRequest) => string) => async (request: FastifyRequest, reply: FastifyReply) =>
    sendAnswer(reply, await oauth.answer(url(request), request.raw, reply.raw))

  const authorize = ({ url }: FastifyRequest): string =>
    `/authorize?${normaliseAuthorizationQuery(/\?(.*)/s.exec(url)?.[1] ?? '', oauth.resources)}`
  const resume = (): string => RESUME_PATH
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
