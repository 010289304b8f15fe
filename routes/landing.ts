import type { FastifyInstance } from 'fastify'
import { isLoopback } from '../src/base/loopback.js'
import { mcpUrl, usualProject } from '../src/pages/site.js'

export default async function landingRoutes(fastify: FastifyInstance): Promise<void> {
  const local = isLoopback(new URL(fastify.baseUrl).host)

  fastify.get('/', (_request, reply) => reply.page('landing', { mcpUrl: mcpUrl(fastify), local }, { scripts: true }))
  fastify.get('/help', (_request, reply) =>
    reply.page('help', { mcpUrl: mcpUrl(fastify), local, askProject: !usualProject(fastify) }, { scripts: true }),
  )
}
