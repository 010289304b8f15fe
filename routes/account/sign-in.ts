import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { SESSION_SECONDS, type AccountSessions } from '../../src/pages/account-sessions.js'
import { isFromAnotherSite, isNavigation, type BrowserCookie } from '../../src/pages/browser-requests.js'
import { field } from '../../src/pages/form-fields.js'
import type { FormOutcome, FormOutcomes } from '../../src/pages/form-outcomes.js'
import { usualProject } from '../../src/pages/site.js'
import { checkCredentials, refillFrom, type Refill } from '../check-credentials.js'

/** Signing in leads to `/account` or to a page below it, and nowhere else. */
const NEXT_PAGE = /^(\/[a-z]+)?(\?[\w%&*+.=-]*)?$/
const SIGN_IN = '/sign-in'

/** What the account pages know of the browsers that visit them. */
export interface AccountBrowsers {
  cookie: BrowserCookie
  sessions: AccountSessions
  outcomes: FormOutcomes
}

/** Asks for the password on the way to the page at `next`. `unsent` is a form that came after its sign-in lapsed. */
export type AskToSignIn = (reply: FastifyReply, next: string, unsent?: FormOutcome) => Promise<void>

type Filled = Refill & { expired?: boolean }

/** Serves signing in to the account pages, and signing out. */
export function serveSignIn(fastify: FastifyInstance, { cookie, sessions, outcomes }: AccountBrowsers): AskToSignIn {
  const { projects } = fastify
  const accountUrl = `${fastify.baseUrl}/account`
  const hasFormToken = (request: FastifyRequest): boolean =>
    sessions.isFormToken(cookie.read(request), field(request.body, 'form_token'))

  function show(reply: FastifyReply, next: string, filled?: Filled): Promise<void> {
    const formToken = sessions.formToken(cookie.ensure(reply))
    const form = { action: accountUrl + SIGN_IN, askProject: !projects.only(), formToken, next }
    return reply.page('account-sign-in', { ...form, ...filled })
  }

  async function showAgain(reply: FastifyReply, next: string, status: number, filled: Filled): Promise<void> {
    if (!isNavigation(reply.request)) return show(reply.code(status), next, filled)
    await outcomes.leave(cookie.ensure(reply), SIGN_IN, { detail: filled })
    return reply.redirect(accountUrl + next, 303)
  }

  fastify.post(`/account${SIGN_IN}`, async (request, reply) => {
    const { body } = request
    if (isFromAnotherSite(request)) return reply.redirect(accountUrl, 303)
    const next = NEXT_PAGE.exec(field(body, 'next'))?.[0] ?? ''
    const projectName = field(body, 'project').trim()
    const project = projectName ? projects.resolve(projectName) : usualProject(fastify)
    const oldId = cookie.read(request)

    if (!hasFormToken(request)) {
      // The first of two taps has signed this browser in, and so has outdated the token of the second.
      const refill = refillFrom(body, project)
      const current = await sessions.find(oldId)
      if (!current) return showAgain(reply, next, 403, { ...refill, expired: true })
      if (current.email === refill.email && current.project.id === project?.id)
        return reply.redirect(accountUrl + next, 303)
      return show(reply.code(403), next, { ...refill, expired: true })
    }

    const checked = await checkCredentials(reply, project)
    if ('refill' in checked) return showAgain(reply, next, checked.status, checked.refill)
    const { userId } = checked.session
    const browserId = await sessions.open({ project: checked.project, userId, email: checked.email })
    const unsent = await outcomes.peek(oldId, next)
    if (unsent) await outcomes.leave(browserId, next, unsent, { projectId: checked.project.id, userId })
    cookie.write(reply, browserId, SESSION_SECONDS)
    return reply.redirect(accountUrl + next, 303)
  })

  // It asks for no form token, so that it works from a tab of any age.
  fastify.post('/account/sign-out', async (request, reply) => {
    if (!isFromAnotherSite(request)) {
      await sessions.close(cookie.read(request))
      cookie.clear(reply)
    }
    return reply.redirect(accountUrl, 303)
  })

  return async (reply, next, unsent) => {
    const { request } = reply
    if (!unsent) {
      const browserId = cookie.read(request)
      const failed = browserId ? await outcomes.take(browserId, SIGN_IN) : undefined
      return show(reply, next, failed?.detail as Filled | undefined)
    }
    // Another site's form comes without our cookie. A new cookie would sign the householder out.
    if (isFromAnotherSite(request)) return reply.redirect(accountUrl + next, 303)
    await outcomes.leave(cookie.ensure(reply), next, unsent)
    return showAgain(reply, next, 403, { expired: true })
  }
}
