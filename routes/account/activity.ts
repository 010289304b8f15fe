import type { FastifyInstance } from 'fastify'
import { activityPage, readFilter } from '../../src/pages/activity/activity-page.js'
import { field, withQuery } from '../../src/pages/form-fields.js'
import type { AccountGuard, AccountPage, AccountRequest } from './account-request.js'

/** Where a householder reads what assistants and routines did. */
export function serveActivity(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  async function show({ request, reply, caller, language, frame }: AccountRequest): Promise<void> {
    const { home } = fastify.homes.inPerson(caller)
    const data = await activityPage(home, readFilter(request.query), field(request.query, 'page'), language)
    const urlOf = (page: number): string => `${fastify.baseUrl}/account${pathWith(request.query, `${page}`)}`
    return reply.page('account-activity', { ...frame, ...data, urlOf }, { project: caller.project })
  }

  const page: AccountPage = { pathOf: ({ query }) => pathWith(query, field(query, 'page')), show }
  fastify.get('/account/activity', signedIn(page))
}

/** The page's path with the filter of this request. */
function pathWith(query: unknown, page: string): string {
  return withQuery('/activity', { ...readFilter(query), page })
}
