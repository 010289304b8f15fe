import type { FastifyInstance, FastifyRequest } from 'fastify'
import { connectionRows } from '../../src/pages/connection-rows.js'
import { withQuery } from '../../src/pages/form-fields.js'
import { readRoutines } from '../../src/pages/routines/read-routines.js'
import { routineList } from '../../src/pages/routines/routines-page.js'
import { field, type AccountGuard, type AccountPage, type AccountRequest } from './account-request.js'
import { routineForms } from './routine-forms.js'

/** Where a householder sees what their home will do by itself, and stops any of it. */
export function serveRoutines(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  async function show({ request, reply, caller, language, frame, outcome }: AccountRequest): Promise<void> {
    const [routines, connections] = await Promise.all([readRoutines(fastify, caller), connectionRows(fastify, caller)])
    const data = {
      ...routineList(routines, field(request.query, 'page'), language),
      heirs: connections.filter(({ level }) => level !== 'view'),
      typed: outcome?.typed,
      urlOf: (page: number, path = '/routines'): string => `${fastify.baseUrl}/account${atPage(path, page)}`,
    }
    return reply.page('account-routines', { ...frame, ...data }, { project: caller.project })
  }

  const pathOf = ({ query }: FastifyRequest): string => atPage('/routines', Number.parseInt(field(query, 'page'), 10))
  const page: AccountPage = { pathOf, show }
  fastify.get('/account/routines', signedIn(page))
  for (const [path, act] of Object.entries(routineForms(fastify))) fastify.post(`/account${path}`, signedIn(page, act))
}

function atPage(path: string, page: number): string {
  return withQuery(path, { page: page > 1 ? `${page}` : '' })
}
