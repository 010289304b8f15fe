import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { WRITE_SCOPE } from '../src/base/caller.js'
import { refuse } from '../src/transports/http/refusal.js'
import { refusalStatuses } from '../src/oauth/logins.js'
import { AccountSessions, newBrowserId, SESSION_SECONDS } from '../src/pages/account-sessions.js'
import type { AccountNotice, CredentialsForm } from '../src/pages/page-data.js'
import { usualProject } from '../src/pages/site.js'

/** Where a householder sees which assistants can reach their home, and disconnects them. */
export default async function accountRoutes(fastify: FastifyInstance): Promise<void> {
  const { connections, keyring, logins, projects, store } = fastify
  const sessions = new AccountSessions({ store, keyring }, projects)
  const pageUrl = `${fastify.baseUrl}/account`
  const secure = pageUrl.startsWith('https:')
  // With this prefix, a site on a sibling host name cannot plant the cookie.
  const cookieName = secure ? '__Host-iot-account' : 'iot-account'
  const cookieOptions = { path: '/', httpOnly: true, sameSite: 'lax', secure } as const
  const browserIdOf = (request: FastifyRequest): string => request.cookies[cookieName] ?? ''

  fastify.removeAllContentTypeParsers()
  await fastify.register(formbody)
  if (!fastify.hasRequestDecorator('cookies')) await fastify.register(cookie)

  fastify.setErrorHandler((error, request, reply) => {
    const { message } = refuse(error, request, reply)
    const temporary = reply.statusCode === 429 || reply.statusCode >= 500
    return reply.page('message', { kind: temporary ? 'unavailable' : 'refused', detail: message })
  })

  fastify.addHook('preHandler', async (request, reply) => {
    const browserId = browserIdOf(request)
    const genuine = browserId && sessions.isFormToken(browserId, field(request, 'form_token'))
    if (request.method === 'POST' && !genuine) await show(request, reply.code(403), 'expired')
  })

  async function show(request: FastifyRequest, reply: FastifyReply, notice?: AccountNotice): Promise<void> {
    const browserId = browserIdOf(request)
    const householder = browserId && (await sessions.find(browserId))
    if (!householder) return showSignIn(request, reply, { notice })

    const { project, userId, email } = householder
    const listed = (await connections.list(project.id, userId)).map((connection) => ({
      ...connection,
      readOnly: connection.readOnly || Boolean(project.readOnly) || !connection.scopes.includes(WRITE_SCOPE),
    }))
    const formToken = sessions.formToken(browserId)
    return reply.page('account', { email, connections: listed, formToken, notice }, { project })
  }

  function showSignIn(
    request: FastifyRequest,
    reply: FastifyReply,
    filled: Partial<CredentialsForm> & { notice?: AccountNotice },
  ): Promise<void> {
    const browserId = browserIdOf(request) || newBrowserId()
    if (!browserIdOf(request)) reply.setCookie(cookieName, browserId, cookieOptions)
    const form = {
      action: `${pageUrl}/sign-in`,
      askProject: !projects.only(),
      formToken: sessions.formToken(browserId),
    }
    return reply.page('account-sign-in', { ...form, ...filled })
  }

  fastify.get<{ Querystring: { disconnected?: string } }>('/account', (request, reply) =>
    show(request, reply, request.query.disconnected === undefined ? undefined : 'disconnected'),
  )

  fastify.post('/account/sign-in', async (request, reply) => {
    const [email, password, projectName] = [
      field(request, 'email').trim(),
      field(request, 'password'),
      field(request, 'project').trim(),
    ]
    const project = projectName ? projects.resolve(projectName) : usualProject(fastify)
    const filled = { email, projectAlias: project?.configured ? project.id : undefined }
    if (!project || !email || !password) {
      const failure = projectName && !project ? 'unknown_project' : 'missing_fields'
      return showSignIn(request, reply.code(400), { ...filled, failure })
    }

    const result = await logins.attempt({ project, email, password, address: request.ip })
    if (result.outcome !== 'ok') {
      const { outcome: failure, retryAfterSeconds } = result
      if (retryAfterSeconds) reply.header('retry-after', retryAfterSeconds)
      return showSignIn(request, reply.code(refusalStatuses[failure]), { ...filled, failure, retryAfterSeconds })
    }
    const browserId = await sessions.open({ project, userId: result.session.userId, email })
    return reply.setCookie(cookieName, browserId, { ...cookieOptions, maxAge: SESSION_SECONDS }).redirect(pageUrl, 303)
  })

  fastify.post('/account/disconnect', async (request, reply) => {
    const householder = await sessions.find(browserIdOf(request))
    if (!householder) return show(request, reply.code(403), 'expired')

    const own = await connections.list(householder.project.id, householder.userId)
    const connection = own.find(({ id }) => id === field(request, 'connection'))
    if (!connection) return show(request, reply.code(404), 'not_connected')
    await connections.end(connection.id)
    return reply.redirect(`${pageUrl}?disconnected`, 303)
  })

  fastify.post('/account/sign-out', async (request, reply) => {
    await sessions.close(browserIdOf(request))
    return reply.clearCookie(cookieName, cookieOptions).redirect(pageUrl, 303)
  })
}

function field({ body }: FastifyRequest, name: string): string {
  const value = (body as Record<string, unknown> | undefined)?.[name]
  return typeof value === 'string' ? value : ''
}
