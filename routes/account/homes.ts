import type { FastifyInstance } from 'fastify'
import { nameOf } from '../../src/home/devices/appliances.js'
import { ownerOf } from '../../src/home/owner.js'
import { homeForm, readClockForm } from '../../src/pages/homes/home-forms.js'
import { texts } from '../../src/pages/texts/index.js'
import { audit, done, field, refused } from './account-request.js'
import type { AccountGuard, AccountPage, AccountRequest, FormOutcome } from './account-request.js'

/** Where a householder says in which time zone and at which place each home is. */
export function serveHomes(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  async function show({ reply, caller, frame, outcome }: AccountRequest): Promise<void> {
    const { home } = fastify.homes.inPerson(caller)
    const [locations, choices] = await Promise.all([home.locations(), fastify.homes.clocks.choices(ownerOf(caller))])
    const homes = await Promise.all(
      locations.map(async (location) => {
        const { uuid: id } = location
        return homeForm(
          { id, name: nameOf(location) },
          await home.clock('recent', id),
          choices[id] ?? {},
          outcome?.typed,
        )
      }),
    )
    return reply.page('account-homes', { ...frame, homes }, { project: caller.project })
  }

  async function save(visit: AccountRequest): Promise<FormOutcome> {
    const { request, caller, language } = visit
    const { homes: text, account } = texts[language]
    const { home, householder } = fastify.homes.inPerson(caller)
    const location = (await home.locations()).find(({ uuid }) => uuid === field(request.body, 'location'))
    if (!location) return refused(404, text.unknownHome)
    const form = readClockForm(request.body)
    if ('problem' in form) return refused(400, text.problems[form.problem], visit)
    const changed = Object.keys(form.change)
    if (changed.length === 0) return { ...done(account.banners.unchanged), safeToRepeat: true }

    await householder.chooseClock(location.uuid, form.change)
    // Where a person lives is not for the log.
    audit(visit, 'choose_clock', { location: location.uuid, changed, zone: form.change.zone })
    return { ...done(text.saved(nameOf(location))), safeToRepeat: true }
  }

  const page: AccountPage = { pathOf: () => '/homes', show }
  fastify.get('/account/homes', signedIn(page))
  fastify.post('/account/homes', signedIn(page, save))
}
