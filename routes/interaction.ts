import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { errors } from 'oidc-provider'
import { WRITE_SCOPE } from '../src/base/caller.js'
import type { Project } from '../src/base/project.js'
import type { GrantedRights } from '../src/oauth/connection.js'
import type { PendingLogin } from '../src/oauth/pending-login.js'
import { BrowserCookie, isFromAnotherSite, isNavigation } from '../src/pages/browser-requests.js'
import { field } from '../src/pages/form-fields.js'
import { FormOutcomes } from '../src/pages/form-outcomes.js'
import type { LoginPage } from '../src/pages/page-data.js'
import { sendFailure } from '../src/transports/http/send-answer.js'
import { acceptForms } from './accept-forms.js'
import { checkCredentials, refillFrom } from './check-credentials.js'

type Request = FastifyRequest<{ Params: { uid: string } }>
type Filled = Partial<LoginPage>

/** Marks the sealed text in the form as an authorization request, so that no other sealed text can pass for one. */
const RESTART_LABEL = 'restart-login '
const RESTARTED = '/restarted'

/** The login page. The provider's cookie is `SameSite=Lax` and belongs to one request, which stops forged posts. */
export default async function interactionRoutes(fastify: FastifyInstance): Promise<void> {
  const { baseUrl, keyring, oauth, projects } = fastify
  const outcomes = new FormOutcomes(fastify)
  const cookie = new BrowserCookie(baseUrl, 'iot-form')
  await acceptForms(fastify)
  fastify.setErrorHandler((error, _request, reply) => sendFailure(reply, error))

  const pageUrl = ({ params }: Request): string => `${baseUrl}/interaction/${params.uid}`
  const loginOf = (request: Request, reply: FastifyReply): Promise<PendingLogin> =>
    oauth.pendingLogin(request.params.uid, request.raw, reply.raw)

  function show(request: Request, reply: FastifyReply, login: PendingLogin, filled?: Filled): Promise<void> {
    const { clientName, redirectHost: returnHost, project } = login
    if (login.isConnected) return reply.page('message', { kind: 'connected' }, { project })
    // Sealed, because the request's URL may hold a project key.
    const restart = keyring.seal(RESTART_LABEL + login.query)
    const form = { action: pageUrl(request), restart, askProject: !project, mayControl: mayControl(login, project) }
    return reply.page('login', { ...form, clientName, returnHost, ...filled }, { project })
  }

  async function decide(request: Request, reply: FastifyReply, login: PendingLogin): Promise<void> {
    const { body } = request
    if (login.isConnected) return reply.redirect(pageUrl(request), 303)
    if (!['allow', ''].includes(field(body, 'decision'))) return reply.redirect(await login.deny(), 303)

    const checked = await checkCredentials(reply, login.project ?? projects.resolve(field(body, 'project').trim()))
    if ('refill' in checked) {
      const filled = { ...checked.refill, ...tickedRights(body) }
      if (!isNavigation(request)) return show(request, reply.code(checked.status), login, filled)
      await outcomes.leave(request.params.uid, '', { detail: filled })
      return reply.redirect(pageUrl(request), 303)
    }
    const { project, session } = checked
    const { readOnly, allowUnlock } = tickedRights(body)
    const rights = { readOnly, allowUnlock: allowUnlock && !readOnly && mayControl(login, project) }
    const consent = { userId: session.userId, cloudRefreshToken: session.refreshToken, ...rights }
    return reply.redirect(await login.allow(project, consent), 303)
  }

  /** The form of a page that has expired makes the same authorization request again, and keeps what was typed. */
  async function restart({ body }: Request, reply: FastifyReply, query: string): Promise<void> {
    const typed = refillFrom(body, projects.resolve(field(body, 'project').trim()))
    await outcomes.leave(cookie.ensure(reply), RESTARTED, {
      detail: { ...typed, ...tickedRights(body), expired: true },
    })
    return reply.redirect(`${baseUrl}/authorize?${query}`, 303)
  }

  function queryToRestart(request: Request): string | undefined {
    if (isFromAnotherSite(request)) return undefined
    try {
      const opened = keyring.open(field(request.body, 'restart'))
      return opened.startsWith(RESTART_LABEL) ? opened.slice(RESTART_LABEL.length) : undefined
    } catch {
      return undefined
    }
  }

  fastify.get('/interaction/:uid', async (request: Request, reply) => {
    const login = await loginOf(request, reply)
    const browserId = cookie.read(request)
    const refused = await outcomes.take(request.params.uid, '')
    const restarted = browserId ? await outcomes.take(browserId, RESTARTED) : undefined
    return show(request, reply, login, (refused ?? restarted)?.detail as Filled | undefined)
  })

  fastify.post('/interaction/:uid', async (request: Request, reply) => {
    try {
      return await decide(request, reply, await loginOf(request, reply))
    } catch (error) {
      const query = error instanceof errors.SessionNotFound && queryToRestart(request)
      if (!query) throw error
      return restart(request, reply, query)
    }
  })
}

function mayControl({ scopes }: PendingLogin, project: Project | undefined): boolean {
  return scopes.includes(WRITE_SCOPE) && !project?.readOnly
}

function tickedRights(body: unknown): GrantedRights {
  const ticked = (name: string): boolean => /^(on|true|yes|1)$/i.test(field(body, name))
  return { readOnly: ticked('read_only'), allowUnlock: ticked('allow_unlock') }
}
