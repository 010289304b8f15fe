import type { FastifyInstance } from 'fastify'
import { mcpUrl } from '../src/pages/site.js'

export default async function landingRoutes(fastify: FastifyInstance): Promise<void> {
  const local = /^(localhost|127\.[\d.]+|\[::1\])$/.test(new URL(fastify.baseUrl).hostname)

  fastify.get('/', (_request, reply) => reply.page('landing', { mcpUrl: mcpUrl(fastify), local }, { scripts: true }))
}
