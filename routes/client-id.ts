import type { FastifyInstance, FastifyRequest } from 'fastify'
import { errors } from 'oidc-provider'
import { limitRegistrations } from '../src/oauth/registration-limit.js'
import { BrowserCookie, isFromAnotherSite, isNavigation } from '../src/pages/browser-requests.js'
import { field } from '../src/pages/form-fields.js'
import { FormOutcomes, type FormOutcome } from '../src/pages/form-outcomes.js'
import type { PageData } from '../src/pages/page-data.js'
import { sendFailure } from '../src/transports/http/send-answer.js'
import { acceptForms } from './accept-forms.js'

type Shown = PageData['client-id']

const EMPTY: Shown = { name: '', redirectUri: '' }
const MAX_SHOWN_LENGTH = 2000
const [FORM, ISSUED] = ['/client-id', '/client-id/issued']

/** Registration as a page, for the users of apps that ask for a client id. */
export default async function clientIdRoutes(fastify: FastifyInstance): Promise<void> {
  const { baseUrl } = fastify
  const outcomes = new FormOutcomes(fastify)
  const cookie = new BrowserCookie(baseUrl, 'iot-form')
  await acceptForms(fastify)
  fastify.setErrorHandler((error, _request, reply) => sendFailure(reply, error))

  async function register({ body, ip }: FastifyRequest): Promise<FormOutcome> {
    if (fastify.settings.ENABLE_RATE_LIMIT) await limitRegistrations(fastify, ip)
    const [name, redirectUri] = [field(body, 'name').trim(), field(body, 'redirect_uri').trim()]
    try {
      const credentials = await fastify.oauth.clients.registerByHand(name, redirectUri)
      return { detail: { ...EMPTY, credentials } satisfies Shown }
    } catch (error) {
      if (!(error instanceof errors.InvalidClientMetadata)) throw error
      const typed = { name: name.slice(0, MAX_SHOWN_LENGTH), redirectUri: redirectUri.slice(0, MAX_SHOWN_LENGTH) }
      return { status: 400, detail: { ...typed, refused: true } satisfies Shown }
    }
  }

  fastify.get(FORM, async (request, reply) => {
    const browserId = cookie.read(request)
    const refusal = browserId ? await outcomes.take(browserId, FORM) : undefined
    cookie.ensure(reply)
    return reply.page('client-id', (refusal?.detail as Shown | undefined) ?? EMPTY)
  })

  // The id stays for a while, since a phone reloads the page when its user comes back from the app.
  fastify.get(ISSUED, async (request, reply) => {
    const issued = await outcomes.peek(cookie.read(request), ISSUED)
    return issued ? reply.page('client-id', issued.detail as Shown) : reply.redirect(baseUrl + FORM, 303)
  })

  fastify.post(FORM, async (request, reply) => {
    // Another site must not put a client of its own where the user expects the one that they asked for.
    if (isNavigation(request) && isFromAnotherSite(request)) return reply.redirect(baseUrl + FORM, 303)
    const browserId = cookie.ensure(reply)
    const outcome = await outcomes.once(JSON.stringify([browserId, request.body]), () => register(request))
    if (!isNavigation(request)) return reply.page('client-id', outcome.detail as Shown, { status: outcome.status })
    const path = outcome.status ? FORM : ISSUED
    await outcomes.leave(browserId, path, outcome)
    return reply.redirect(baseUrl + path, 303)
  })
}
