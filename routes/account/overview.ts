import type { FastifyInstance } from 'fastify'
import { connectionRows, isRightsLevel, rightsByLevel, type ConnectionRow } from '../../src/pages/connection-rows.js'
import { texts } from '../../src/pages/texts/index.js'
import { audit, done, field, refused, warned, wasChanged } from './account-request.js'
import type { AccountGuard, AccountPage, AccountRequest, FormOutcome } from './account-request.js'

/** Where a householder sees their assistants, changes what each may do, and disconnects them. */
export function serveOverview(fastify: FastifyInstance, { signedIn, signOutOtherBrowsers }: AccountGuard): void {
  const { connections, projects } = fastify

  async function show({ request, reply, caller, frame, outcome }: AccountRequest): Promise<void> {
    // The activity was once a part of this page.
    const activityPage = Number.parseInt(field(request.query, 'activity'), 10)
    if (activityPage) return reply.redirect(`${fastify.baseUrl}/account/activity?page=${activityPage}`, 303)
    const data = { ...frame, connections: await connectionRows(fastify, caller), typed: outcome?.typed }
    return reply.page('account', data, { project: caller.project })
  }

  async function connectionIn({ request, caller }: AccountRequest): Promise<ConnectionRow | undefined> {
    return (await connectionRows(fastify, caller)).find(({ id }) => id === field(request.body, 'connection'))
  }

  async function changeRights(visit: AccountRequest): Promise<FormOutcome> {
    const { body } = visit.request
    const text = texts[visit.language].account
    const [connection, level] = [await connectionIn(visit), field(body, 'rights')]
    if (!connection) return refused(404, text.banners.notConnected)
    if (!isRightsLevel(level)) return refused(400, text.banners.chooseRights)
    if (connection.limitedBy) return refused(409, text.limitedBy[connection.limitedBy])
    const name = connection.clientName ?? text.unnamed
    if (!wasChanged(body, 'rights'))
      return warned(`${text.banners.unchanged} ${text.rightsNow[connection.level](name)}`)

    if (!(await connections.changeRights(connection.id, rightsByLevel[level])))
      return refused(404, text.banners.notConnected)
    audit(visit, 'change_rights', { connection: connection.id, rights: level })
    return { ...done(text.rightsNow[level](name)), safeToRepeat: true }
  }

  async function disconnect(visit: AccountRequest): Promise<FormOutcome> {
    const { request, caller, language } = visit
    const { banners } = texts[language].account
    const id = field(request.body, 'connection')
    if (await connectionIn(visit)) {
      await connections.revoke(id)
      audit(visit, 'disconnect', { connection: id })
      return done(banners.disconnected)
    }
    const formerOwner = await connections.revokedFrom(id)
    const wasOwn =
      formerOwner?.userId === caller.userId && projects.idsOf(caller.project).includes(formerOwner.projectId)
    return wasOwn ? done(banners.disconnected) : refused(404, banners.notConnected)
  }

  async function disconnectAll(visit: AccountRequest): Promise<FormOutcome> {
    const { project, userId } = visit.caller
    await signOutOtherBrowsers(visit)
    await Promise.all(projects.idsOf(project).map((projectId) => connections.revokeAll({ projectId, userId })))
    audit(visit, 'disconnect_all', {})
    return { ...done(texts[visit.language].account.banners.disconnectedAll), safeToRepeat: true }
  }

  const page: AccountPage = { pathOf: () => '', show }
  fastify.get('/account', signedIn(page))
  fastify.post('/account/rights', signedIn(page, changeRights))
  fastify.post('/account/disconnect', signedIn(page, disconnect))
  fastify.post('/account/disconnect-all', signedIn(page, disconnectAll))
}
