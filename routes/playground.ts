import type { FastifyInstance } from 'fastify'
import { panelApp } from '../src/catalog/resources/panel-page.js'
import { mcpUrl } from '../src/pages/site.js'

export default async function playgroundRoutes(fastify: FastifyInstance): Promise<void> {
  fastify.get('/playground', (_request, reply) =>
    reply.page('playground', { mcpUrl: mcpUrl(fastify) }, { scripts: true, framed: panelApp() }),
  )
}
