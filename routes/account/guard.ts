import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { callerInPerson } from '../../src/home/choices/in-person.js'
import { ownerOf } from '../../src/home/owner.js'
import { isFromAnotherSite, isNavigation } from '../../src/pages/browser-requests.js'
import { field, typedIn } from '../../src/pages/form-fields.js'
import { chooseLanguage } from '../../src/pages/language.js'
import { texts } from '../../src/pages/texts/index.js'
import type { AccountGuard, AccountPage, AccountRequest, FormAction, FormOutcome, Handler } from './account-request.js'
import type { AccountBrowsers, AskToSignIn } from './sign-in.js'

/** What all account pages share: the password first, then a redirect after each form, and its outcome shown once. */
export function createGuard(
  fastify: FastifyInstance,
  { cookie, sessions, outcomes }: AccountBrowsers,
  askToSignIn: AskToSignIn,
): AccountGuard {
  async function visitOf(request: FastifyRequest, reply: FastifyReply): Promise<AccountRequest | undefined> {
    const browserId = cookie.read(request)
    const householder = browserId && (await sessions.find(browserId))
    if (!householder) return undefined
    const frame = { email: householder.email, formToken: sessions.formToken(browserId) }
    const language = chooseLanguage(request.headers['accept-language'])
    return { request, reply, caller: callerInPerson(householder), language, frame }
  }

  function show(page: AccountPage, visit: AccountRequest, outcome?: FormOutcome): Promise<void> {
    return page.show({ ...visit, outcome, frame: { ...visit.frame, banner: outcome?.banner } })
  }

  async function carryOut(page: AccountPage, act: FormAction, visit: AccountRequest): Promise<void> {
    const { request, reply } = visit
    const [browserId, owner] = [cookie.read(request), ownerOf(visit.caller)]
    const outcome = sessions.isFormToken(browserId, field(request.body, 'form_token'))
      ? await outcomes.once(JSON.stringify([request.url, request.body]), () => act(visit), owner)
      : expired(request)
    if (outcome.status && !isNavigation(request)) {
      reply.code(outcome.status)
      return show(page, visit, outcome)
    }
    const path = outcome.to ?? page.pathOf(request)
    await outcomes.leave(browserId, path, outcome, owner)
    return reply.redirect(`${fastify.baseUrl}/account${path}`, 303)
  }

  function signedIn(page: AccountPage, act?: FormAction): Handler {
    return async (request, reply) => {
      const visit = await visitOf(request, reply)
      if (!visit) return askToSignIn(reply, page.pathOf(request), act && expired(request))
      if (act) return carryOut(page, act, visit)
      return show(page, visit, await outcomes.take(cookie.read(request), page.pathOf(request)))
    }
  }

  return { signedIn, signOutOtherBrowsers: ({ request, caller }) => sessions.closeOthers(caller, cookie.read(request)) }
}

/** The outcome of a form that came too late. Another site must not get its own values filled into our page. */
function expired(request: FastifyRequest): FormOutcome {
  const text = texts[chooseLanguage(request.headers['accept-language'])].account.banners.expired
  const typed = isFromAnotherSite(request) ? undefined : typedIn(request.body)
  return { status: 403, banner: { tone: 'warning', text }, typed }
}
