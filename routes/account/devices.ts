import type { FastifyInstance, FastifyRequest } from 'fastify'
import { readChoiceForm, type Rejected } from '../../src/pages/devices/choice-form.js'
import { findRow, listDevices } from '../../src/pages/devices/device-list.js'
import { texts } from '../../src/pages/texts/index.js'
import { audit, field, refused } from './account-request.js'
import type { AccountPage, AccountGuard, AccountRequest, FormOutcome } from './account-request.js'

const MAX_TYPED = 200

/** Where a householder says what their devices are, and what assistants may do with each. */
export function serveDevices(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  const accountUrl = `${fastify.baseUrl}/account`

  async function show({ request, reply, caller, frame, outcome }: AccountRequest): Promise<void> {
    const { householder } = fastify.homes.inPerson(caller)
    const [search, name] = [typedIn(request, 'q'), typedIn(request, 'try')]
    const { saved, rejected } = (outcome?.detail ?? {}) as { saved?: string; rejected?: Rejected }
    const [devices, trial] = await Promise.all([householder.devices(), name && householder.tryName(name)])
    const showing = rejected?.address ?? saved
    const list = listDevices(devices, { search, page: field(request.query, 'page'), showing })
    const urlOf = (page: number): string => accountUrl + pathOf(request, { page: page > 1 ? `${page}` : '' })
    const data = { list, search, urlOf, saved, rejected, tried: trial ? { name, trial } : undefined }
    return reply.page('account-devices', { ...frame, ...data }, { project: caller.project })
  }

  async function save(visit: AccountRequest): Promise<FormOutcome> {
    const { request, caller } = visit
    const { householder } = fastify.homes.inPerson(caller)
    const devices = await householder.devices()
    const row = findRow(devices, field(request.body, 'device'))
    if (!row) return refused(404, texts[visit.language].devices.gone)

    const { address } = row
    const form = readChoiceForm(request.body, row.choice)
    if ('problems' in form) return { status: 400, detail: { rejected: { address, ...form } } }

    const choice = row.alwaysDoor ? { ...form.choice, kind: undefined } : form.choice
    await householder.choose(address, choice)
    if (choice.access === 'hidden') await fastify.history.eraseHidden(caller)
    const [uuid = '', element] = address.split(':')
    const args = { kind: choice.kind ?? 'auto', access: choice.access ?? 'full', names: choice.names?.length ?? 0 }
    audit(visit, 'choose', args, [{ uuid, element: element ? Number(element) : undefined, status: 'chosen' }])
    return { to: `${pathOf(request)}#saved`, detail: { saved: address } }
  }

  const page: AccountPage = { pathOf, show }
  fastify.get('/account/devices', signedIn(page))
  fastify.post('/account/devices', signedIn(page, save))
}

function typedIn({ query }: FastifyRequest, name: string): string {
  return field(query, name).trim().slice(0, MAX_TYPED)
}

/** The page with this request's search and page number. */
function pathOf(request: FastifyRequest, changes: Record<string, string> = {}): string {
  const fields = Object.entries({ q: typedIn(request, 'q'), page: typedIn(request, 'page'), ...changes })
  const query = new URLSearchParams(fields.filter(([, value]) => value !== '')).toString()
  return query ? `/devices?${query}` : '/devices'
}
