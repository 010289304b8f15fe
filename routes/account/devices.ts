import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { DeviceEntry } from '../../src/home/choices/householder.js'
import { readChoiceForm } from '../../src/pages/devices/choice-form.js'
import { findRow, listDevices } from '../../src/pages/devices/device-list.js'
import type { DevicesPage } from '../../src/pages/page-data.js'
import { audit, field, type AccountPage, type AccountGuard, type AccountRequest } from './account-request.js'

const MAX_TYPED = 200

/** Where a householder says what their devices are, and what assistants may do with each. */
export function serveDevices(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  const accountUrl = `${fastify.baseUrl}/account`

  async function show(
    { request, reply, caller, email, formToken }: AccountRequest,
    outcome: Pick<DevicesPage, 'notice' | 'rejected'>,
    known?: DeviceEntry[],
  ): Promise<void> {
    const { householder } = fastify.homes.inPerson(caller)
    const [search, name] = [typedIn(request, 'q'), typedIn(request, 'try')]
    const saved = field(request.query, 'saved') || undefined
    const [devices, trial] = await Promise.all([known ?? householder.devices(), name && householder.tryName(name)])
    const showing = outcome.rejected?.address ?? saved
    const list = listDevices(devices, { search, page: field(request.query, 'page'), showing })
    const urlOf = (page: number): string => accountUrl + pathOf(request, { page: page > 1 ? `${page}` : '' })
    const data = { email, formToken, list, search, urlOf, saved, tried: trial ? { name, trial } : undefined }
    return reply.page('account-devices', { ...data, ...outcome }, { project: caller.project })
  }

  async function save(visit: AccountRequest): Promise<void> {
    const { request, reply, caller } = visit
    const { householder } = fastify.homes.inPerson(caller)
    const devices = await householder.devices()
    const row = findRow(devices, field(request.body, 'device'))
    if (!row) return show({ ...visit, reply: reply.code(404) }, { notice: 'gone' }, devices)

    const { address } = row
    const form = readChoiceForm(request.body, row.choice)
    if ('problems' in form)
      return show({ ...visit, reply: reply.code(400) }, { rejected: { address, ...form } }, devices)

    const choice = row.alwaysDoor ? { ...form.choice, kind: undefined } : form.choice
    await householder.choose(address, choice)
    const [uuid = '', element] = address.split(':')
    const args = { kind: choice.kind ?? 'auto', access: choice.access ?? 'full', names: choice.names?.length ?? 0 }
    audit(visit, 'choose', args, [{ uuid, element: element ? Number(element) : undefined, status: 'chosen' }])
    return reply.redirect(`${accountUrl}${pathOf(request, { saved: address })}#saved`, 303)
  }

  const page: AccountPage = { pathOf, show: (visit, notice) => show(visit, { notice }) }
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
