import type { FastifyInstance } from 'fastify'
import { WRITE_SCOPE, type Caller } from '../../src/base/caller.js'
import { GatewayError } from '../../src/base/errors.js'
import { ownerOf } from '../../src/home/owner.js'
import { within } from '../../src/base/optional-read.js'
import type { ConnectionSummary } from '../../src/oauth/connections.js'
import { activityLine } from '../../src/pages/activity/activity-lines.js'
import { scheduleLines } from '../../src/pages/routines/schedule-lines.js'
import { zoneName } from '../../src/pages/times-in-words.js'
import { chooseLanguage } from '../../src/pages/language.js'
import { accountSuccesses, type AccountNotice } from '../../src/pages/form-outcomes.js'
import { pageOf } from '../../src/pages/paging.js'
import { CloudError } from '../../src/rogo/cloud-error.js'
import { readBook } from '../../src/schedules/storage/schedule-store.js'
import { dropOrphans, isPending, type Schedule } from '../../src/schedules/schedule.js'
import { audit, field, type AccountPage, type AccountGuard, type AccountRequest } from './account-request.js'

const ACTIVITY_PAGE_SIZE = 10
/** The cloud gives only the devices' names here, and must not keep anyone from disconnecting. */
const PATIENCE_MS = 2000

/** Where a householder sees their assistants, what those will do and what they did, and ends any of it. */
export function serveOverview(fastify: FastifyInstance, { signedIn, signOut }: AccountGuard): void {
  const { connections, homes, projects } = fastify
  const done = async ({ reply }: AccountRequest, notice: (typeof accountSuccesses)[number]): Promise<void> =>
    reply.redirect(`${fastify.baseUrl}/account?${notice}`, 303)

  async function connectionsOf({ project, userId }: Caller): Promise<ConnectionSummary[]> {
    const lists = await Promise.all(projects.idsOf(project).map((id) => connections.list(id, userId)))
    return lists.flat().map((connection) => ({
      ...connection,
      readOnly: connection.readOnly || Boolean(project.readOnly) || !connection.scopes.includes(WRITE_SCOPE),
    }))
  }

  async function pendingOf(caller: Caller): Promise<Schedule[]> {
    const { schedules = [] } = (await readBook(fastify, ownerOf(caller))) ?? {}
    await dropOrphans(schedules, connections)
    return schedules.filter(isPending)
  }

  async function show(
    { request, reply, caller, email, formToken }: AccountRequest,
    notice?: AccountNotice,
  ): Promise<void> {
    const { home } = homes.inPerson(caller)
    const [listed, pending, entries] = await Promise.all([connectionsOf(caller), pendingOf(caller), home.activity()])
    const [appliancesOf, offset] = await Promise.all([
      pending.length > 0 ? within(PATIENCE_MS, home.unattended.appliances()) : undefined,
      pending.length + entries.length > 0 ? home.offsetMinutes('recent') : undefined,
    ])
    const offsetMinutes = offset ?? pending[0]?.offsetMinutes
    const reader = { language: chooseLanguage(request.headers['accept-language']), offsetMinutes: offsetMinutes ?? 0 }
    const activity = pageOf(entries, field(request.query, 'activity'), ACTIVITY_PAGE_SIZE)
    const data = {
      email,
      formToken,
      notice: notice ?? accountSuccesses.find((one) => Object.hasOwn(request.query as object, one)),
      connections: listed,
      schedules: scheduleLines(pending, appliancesOf, reader),
      activity: { ...activity, items: activity.items.map((entry) => activityLine(entry, reader)) },
      zone: offsetMinutes === undefined ? undefined : zoneName(offsetMinutes),
    }
    return reply.page('account', data, { project: caller.project })
  }

  function refuse(visit: AccountRequest, status: number, notice: AccountNotice): Promise<void> {
    return show({ ...visit, reply: visit.reply.code(status) }, notice)
  }

  async function disconnect(visit: AccountRequest): Promise<void> {
    const id = field(visit.request.body, 'connection')
    if (!(await connectionsOf(visit.caller)).some((own) => own.id === id)) return refuse(visit, 404, 'not_connected')
    await connections.end(id)
    return done(visit, 'disconnected')
  }

  async function disconnectAll(visit: AccountRequest): Promise<void> {
    await Promise.all((await connectionsOf(visit.caller)).map(({ id }) => connections.end(id)))
    return done(visit, 'disconnected_all')
  }

  async function cancel(visit: AccountRequest): Promise<void> {
    const { request, caller } = visit
    const schedule = (await pendingOf(caller)).find(({ id }) => id === field(request.body, 'schedule'))
    if (!schedule) return refuse(visit, 404, 'not_pending')
    const { home } = homes.inPerson(caller)
    try {
      await fastify.schedules.of(caller, home, true).cancel({ id: schedule.id })
    } catch (error) {
      if (error instanceof CloudError) return refuse(visit, 502, 'not_cancelled')
      if (error instanceof GatewayError && error.code === 'not_found') return refuse(visit, 404, 'not_pending')
      throw error
    }
    audit(visit, 'cancel_schedule', { id: schedule.id }, home.callResults)
    if ((schedule.start?.runsAt ?? Infinity) <= Date.now()) return done(visit, 'cancelled_late')
    return done(visit, schedule.end?.settings.length ? 'cancelled_stays' : 'cancelled')
  }

  const page: AccountPage = { pathOf: () => '', show }
  fastify.get('/account', signedIn(page))
  fastify.post('/account/disconnect', signedIn(page, disconnect))
  fastify.post('/account/disconnect-all', signedIn(page, disconnectAll))
  fastify.post('/account/cancel-schedule', signedIn(page, cancel))
  fastify.post('/account/sign-out', signedIn(page, signOut))
}
