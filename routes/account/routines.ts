import type { FastifyInstance } from 'fastify'
import { GatewayError } from '../../src/base/errors.js'
import { scheduleLines } from '../../src/pages/routines/schedule-lines.js'
import { texts } from '../../src/pages/texts/index.js'
import { CloudError } from '../../src/rogo/cloud-error.js'
import { audit, done, field, refused, warned } from './account-request.js'
import type { AccountPage, AccountGuard, AccountRequest, FormOutcome } from './account-request.js'

/** Where a householder sees what their home will do by itself, and stops any of it. */
export function serveRoutines(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  const { homes } = fastify

  async function show({ reply, caller, frame }: AccountRequest): Promise<void> {
    const { home } = homes.inPerson(caller)
    const schedules = scheduleLines(await fastify.schedules.inPerson(caller, home).pending())
    return reply.page('account-routines', { ...frame, schedules, zone: '' }, { project: caller.project })
  }

  async function cancel(visit: AccountRequest): Promise<FormOutcome> {
    const { request, caller } = visit
    const { banners } = texts[visit.language].account
    const id = field(request.body, 'schedule')
    const { home } = homes.inPerson(caller)
    try {
      const { note } = await fastify.schedules.inPerson(caller, home).cancel({ id })
      audit(visit, 'cancel_schedule', { id }, home.callResults)
      return note ? warned(banners.cancelledStays) : done(banners.cancelled)
    } catch (error) {
      if (error instanceof CloudError) return refused(502, banners.notCancelled)
      if (error instanceof GatewayError && error.code === 'not_found') return refused(404, banners.notPending)
      throw error
    }
  }

  const page: AccountPage = { pathOf: () => '/routines', show }
  fastify.get('/account/routines', signedIn(page))
  fastify.post('/account/cancel-schedule', signedIn(page, cancel))
}
