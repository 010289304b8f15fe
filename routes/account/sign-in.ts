import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { callerInPerson } from '../../src/home/choices/in-person.js'
import { refusalStatuses } from '../../src/oauth/logins.js'
import { AccountSessions, newBrowserId, SESSION_SECONDS } from '../../src/pages/account-sessions.js'
import type { PageData } from '../../src/pages/page-data.js'
import { usualProject } from '../../src/pages/site.js'
import { field, type AccountPage, type Handler, type AccountGuard, type AccountRequest } from './account-request.js'

/** Signing in leads to `/account`, or to this below it, and nowhere else. */
const NEXT_PAGE = /^\/devices(\?[\w%&*+.=-]*)?$/

/** Serves signing in, and gives the guard for the pages behind it. */
export function serveSignIn(fastify: FastifyInstance): AccountGuard {
  const { keyring, logins, projects, store } = fastify
  const sessions = new AccountSessions({ store, keyring }, projects)
  const accountUrl = `${fastify.baseUrl}/account`
  const secure = accountUrl.startsWith('https:')
  // With this prefix, a site on a sibling host name cannot plant the cookie.
  const cookieName = secure ? '__Host-iot-account' : 'iot-account'
  const cookieOptions = { path: '/', httpOnly: true, sameSite: 'lax', secure } as const
  const browserIdOf = (request: FastifyRequest): string => request.cookies[cookieName] ?? ''

  function isFromOurForm(request: FastifyRequest): boolean {
    const browserId = browserIdOf(request)
    return browserId !== '' && sessions.isFormToken(browserId, field(request.body, 'form_token'))
  }

  function showSignIn(
    request: FastifyRequest,
    reply: FastifyReply,
    filled: Partial<PageData['account-sign-in']>,
  ): Promise<void> {
    const browserId = browserIdOf(request) || newBrowserId()
    if (!browserIdOf(request)) reply.setCookie(cookieName, browserId, cookieOptions)
    const form = {
      action: `${accountUrl}/sign-in`,
      askProject: !projects.only(),
      formToken: sessions.formToken(browserId),
    }
    return reply.page('account-sign-in', { ...form, ...filled })
  }

  fastify.post('/account/sign-in', async (request, reply) => {
    const { body } = request
    const next = NEXT_PAGE.exec(field(body, 'next'))?.[0] ?? ''
    if (!isFromOurForm(request)) return showSignIn(request, reply.code(403), { next, notice: 'expired' })

    const [email, password] = [field(body, 'email').trim(), field(body, 'password')]
    const projectName = field(body, 'project').trim()
    const project = projectName ? projects.resolve(projectName) : usualProject(fastify)
    const filled = { next, email, projectAlias: project?.configured ? project.id : undefined }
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
    reply.setCookie(cookieName, browserId, { ...cookieOptions, maxAge: SESSION_SECONDS })
    return reply.redirect(accountUrl + next, 303)
  })

  function signedIn(page: AccountPage, act: (visit: AccountRequest) => Promise<void> = page.show): Handler {
    return async (request, reply) => {
      const browserId = browserIdOf(request)
      const householder = browserId && (await sessions.find(browserId))
      const posts = request.method === 'POST'
      if (!householder) {
        const next = page.pathOf(request)
        return showSignIn(request, reply.code(posts ? 403 : 200), { next, notice: posts ? 'expired' : undefined })
      }
      const caller = callerInPerson(householder)
      const visit = { request, reply, caller, email: householder.email, formToken: sessions.formToken(browserId) }
      if (!posts || isFromOurForm(request)) return act(visit)
      reply.code(403)
      return page.show(visit, 'expired')
    }
  }

  async function signOut({ request, reply }: AccountRequest): Promise<void> {
    await sessions.close(browserIdOf(request))
    return reply.clearCookie(cookieName, cookieOptions).redirect(accountUrl, 303)
  }

  return { signedIn, signOut }
}
