import { timingSafeEqual } from 'node:crypto'
import type { FastifyInstance } from 'fastify'
import { collectDefaultMetrics } from 'prom-client'
import { GatewayError } from '../src/base/errors.js'
import { bearerToken } from '../src/transports/http/bearer-token.js'
import { packageVersion } from '../src/base/package.js'

export default async function operationsRoutes(fastify: FastifyInstance): Promise<void> {
  fastify.get('/health', async () => ({ status: 'ok', version: packageVersion }))

  fastify.get('/ready', async () => {
    await fastify.store.ping()
    fastify.queues.expectWorking()
    return { status: 'ready' }
  })

  const { METRICS_TOKEN } = fastify.settings
  if (!METRICS_TOKEN) return
  const { registry } = fastify.metrics
  const digest = (token = ''): Buffer => Buffer.from(fastify.keyring.digest('metrics', token))
  collectDefaultMetrics({ register: registry })

  fastify.get('/metrics', async (request, reply) => {
    if (!timingSafeEqual(digest(bearerToken(request.headers.authorization)), digest(METRICS_TOKEN))) {
      reply.header('www-authenticate', 'Bearer')
      throw new GatewayError('unauthenticated', 'Send METRICS_TOKEN as a bearer token.')
    }
    return reply.type(registry.contentType).send(await registry.metrics())
  })
}
