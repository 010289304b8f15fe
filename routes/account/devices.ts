import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Caller } from '../../src/base/caller.js'
import type { DeviceEntry } from '../../src/home/choices/householder.js'
import type { NameTest } from '../../src/home/choices/try-name.js'
import { readChoiceForm, type Rejected } from '../../src/pages/devices/choice-form.js'
import { findRow, listDevices } from '../../src/pages/devices/device-list.js'
import { searchDevices } from '../../src/pages/devices/device-search.js'
import { searchField, withQuery } from '../../src/pages/form-fields.js'
import { readRoutines } from '../../src/pages/routines/read-routines.js'
import { routinesHinderedBy } from '../../src/pages/routines/routine-cards.js'
import { texts } from '../../src/pages/texts/index.js'
import { isVisible } from '../../src/schedules/answers/device-words.js'
import { audit, field, refused } from './account-request.js'
import type { AccountPage, AccountGuard, AccountRequest, FormOutcome } from './account-request.js'

/** Where a householder says what their devices are, and what assistants may do with each. */
export function serveDevices(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  const accountUrl = `${fastify.baseUrl}/account`

  async function show({ request, reply, caller, language, frame, outcome }: AccountRequest): Promise<void> {
    const { householder } = fastify.homes.inPerson(caller)
    const [search, name] = [searchField(request.query, 'q'), searchField(request.query, 'try')]
    const onlyChosen = field(request.query, 'chosen') !== ''
    const tried = name ? { name, trial: await tryName(caller, name) } : undefined
    const devices = await householder.devices()
    const searched = search ? searchDevices(devices, search, await householder.find(search)) : devices

    const { saved, rejected = unsentForm(devices, outcome) } = (outcome?.detail ?? {}) as {
      saved?: string
      rejected?: Rejected
    }
    const showing = rejected?.address ?? saved
    const list = listDevices(devices, { searched, onlyChosen, page: field(request.query, 'page'), showing })
    const shown = list.sections.flatMap((section) => section.devices.flatMap((device) => [device, ...device.gangs]))
    const clashes = await householder.nameClashes(shown)
    const hindered = saved ? routinesHinderedBy(saved, await readRoutines(fastify, caller), language) : []

    const urlOf = (page: number): string => accountUrl + pathOf(request, { page: page > 1 ? `${page}` : '' })
    const data = { list, search, onlyChosen, urlOf, saved, rejected, clashes, hindered, tried }
    return reply.page('account-devices', { ...frame, ...data }, { project: caller.project })
  }

  async function tryName(caller: Caller, name: string): Promise<NameTest> {
    const { record, devices } = await readRoutines(fastify, caller)
    const routines = record.routines.flatMap((routine) =>
      routine.name !== undefined && devices && isVisible(routine, devices.seen)
        ? { ...routine, name: routine.name }
        : [],
    )
    return fastify.homes.inPerson(caller).householder.tryName(name, routines)
  }

  async function save(visit: AccountRequest): Promise<FormOutcome> {
    const { request, caller } = visit
    const { householder } = fastify.homes.inPerson(caller)
    const row = findRow(await householder.devices(), field(request.body, 'device'))
    if (!row) return refused(404, texts[visit.language].devices.gone)

    const { changes, ...rejected } = readChoiceForm(request.body, row)
    if (!changes) return { status: 400, detail: { rejected } }

    const choice = await householder.choose(row.address, row.alwaysDoor ? { ...changes, kind: undefined } : changes)
    if (choice.access === 'hidden') await fastify.history.eraseHidden(caller)
    const [uuid = '', element] = row.address.split(':')
    const args = {
      kind: choice.kind ?? 'auto',
      access: choice.access ?? 'full',
      names: choice.names?.length ?? 0,
      room: choice.room,
    }
    audit(visit, 'choose', args, [{ uuid, element: element ? Number(element) : undefined, status: 'chosen' }])
    return { to: `${pathOf(request)}#saved`, detail: { saved: row.address }, safeToRepeat: true }
  }

  const page: AccountPage = { pathOf, show }
  fastify.get('/account/devices', signedIn(page))
  fastify.post('/account/devices', signedIn(page, save))
}

/** A form that came after the sign-in had lapsed. It is shown again as it was filled in, and is not saved. */
function unsentForm(devices: DeviceEntry[], outcome: FormOutcome | undefined): Rejected | undefined {
  const row = findRow(devices, field(outcome?.typed, 'device'))
  return row && readChoiceForm(outcome?.typed, row)
}

/** The page's path with the search, the filter and the page number of this request. */
function pathOf({ query }: FastifyRequest, changes: Record<string, string> = {}): string {
  const kept = Object.fromEntries(['q', 'chosen', 'page'].map((name) => [name, searchField(query, name)]))
  return withQuery('/devices', { ...kept, ...changes })
}
