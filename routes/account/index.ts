import type { FastifyInstance } from 'fastify'
import { AccountSessions } from '../../src/pages/account-sessions.js'
import { BrowserCookie } from '../../src/pages/browser-requests.js'
import { FormOutcomes } from '../../src/pages/form-outcomes.js'
import { refuse } from '../../src/transports/http/refusal.js'
import { acceptForms } from '../accept-forms.js'
import { serveActivity } from './activity.js'
import { serveDevices } from './devices.js'
import { createGuard } from './guard.js'
import { serveHistory } from './history.js'
import { serveHomeScreenApp } from './home-screen-app.js'
import { serveHomes } from './homes.js'
import { serveNotices } from './notices.js'
import { serveOverview } from './overview.js'
import { serveRoutines } from './routines.js'
import { serveSignIn } from './sign-in.js'

/** The householder's own pages. Only their password opens them, and never an access token. */
export default async function accountRoutes(fastify: FastifyInstance): Promise<void> {
  await acceptForms(fastify)

  fastify.setErrorHandler((error, request, reply) => {
    const { message } = refuse(error, request, reply)
    const temporary = reply.statusCode === 429 || reply.statusCode >= 500
    return reply.page('message', {
      kind: temporary ? 'unavailable' : 'refused',
      detail: message,
      backUrl: `${fastify.baseUrl}/account`,
    })
  })

  // A phone that restores a tab asks for a form's address with GET.
  fastify.get<{ Params: { '*': string } }>('/account/*', (request, reply) => {
    const isForm = fastify.hasRoute({ method: 'POST', url: `${fastify.prefix}/account/${request.params['*']}` })
    return isForm ? reply.redirect(`${fastify.baseUrl}/account`, 303) : reply.callNotFound()
  })

  const browsers = {
    cookie: new BrowserCookie(fastify.baseUrl, 'iot-account'),
    sessions: new AccountSessions(fastify, fastify.projects),
    outcomes: new FormOutcomes(fastify),
  }
  const guard = createGuard(fastify, browsers, serveSignIn(fastify, browsers))
  serveHomeScreenApp(fastify)
  serveOverview(fastify, guard)
  serveNotices(fastify, guard)
  serveHistory(fastify, guard)
  serveRoutines(fastify, guard)
  serveActivity(fastify, guard)
  serveDevices(fastify, guard)
  serveHomes(fastify, guard)
}
