import type { FastifyInstance } from 'fastify'
import type { Caller } from '../../src/base/caller.js'
import { GatewayError } from '../../src/base/errors.js'
import { ownerOf } from '../../src/home/owner.js'
import { within } from '../../src/base/optional-read.js'
import { scheduleLines } from '../../src/pages/routines/schedule-lines.js'
import { texts } from '../../src/pages/texts/index.js'
import { zoneName } from '../../src/pages/times-in-words.js'
import { CloudError } from '../../src/rogo/cloud-error.js'
import { readBook } from '../../src/schedules/storage/schedule-store.js'
import { dropOrphans, isPending, type Schedule } from '../../src/schedules/schedule.js'
import { audit, done, field, refused, warned } from './account-request.js'
import type { AccountPage, AccountGuard, AccountRequest, FormOutcome } from './account-request.js'

/** The cloud gives only the devices' names here, so the page does not wait long for it. */
const PATIENCE_MS = 2000

/** Where a householder sees what their home will do by itself, and stops any of it. */
export function serveRoutines(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  const { connections, homes } = fastify

  async function pendingOf(caller: Caller): Promise<Schedule[]> {
    const { schedules = [] } = (await readBook(fastify, ownerOf(caller))) ?? {}
    await dropOrphans(schedules, connections)
    return schedules.filter(isPending)
  }

  async function show({ reply, caller, language, frame }: AccountRequest): Promise<void> {
    const { home } = homes.inPerson(caller)
    const pending = await pendingOf(caller)
    const [appliancesOf, offset] =
      pending.length > 0
        ? await Promise.all([within(PATIENCE_MS, home.unattended.appliances()), home.offsetMinutes('recent')])
        : []
    const offsetMinutes = offset ?? pending[0]?.offsetMinutes ?? 0
    const schedules = scheduleLines(pending, appliancesOf, { language, offsetMinutes })
    return reply.page(
      'account-routines',
      { ...frame, schedules, zone: zoneName(offsetMinutes) },
      { project: caller.project },
    )
  }

  async function cancel(visit: AccountRequest): Promise<FormOutcome> {
    const { request, caller } = visit
    const { banners } = texts[visit.language].account
    const schedule = (await pendingOf(caller)).find(({ id }) => id === field(request.body, 'schedule'))
    if (!schedule) return refused(404, banners.notPending)
    const { home } = homes.inPerson(caller)
    try {
      await fastify.schedules.of(caller, home, true).cancel({ id: schedule.id })
    } catch (error) {
      if (error instanceof CloudError) return refused(502, banners.notCancelled)
      if (error instanceof GatewayError && error.code === 'not_found') return refused(404, banners.notPending)
      throw error
    }
    audit(visit, 'cancel_schedule', { id: schedule.id }, home.callResults)
    if ((schedule.start?.runsAt ?? Infinity) <= Date.now()) return warned(banners.cancelledLate)
    return schedule.end?.settings.length ? warned(banners.cancelledStays) : done(banners.cancelled)
  }

  const page: AccountPage = { pathOf: () => '/routines', show }
  fastify.get('/account/routines', signedIn(page))
  fastify.post('/account/cancel-schedule', signedIn(page, cancel))
}
