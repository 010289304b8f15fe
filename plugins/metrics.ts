import fp from 'fastify-plugin'
import { Metrics } from '../src/base/metrics.js'

declare module 'fastify' {
  interface FastifyInstance {
    metrics: Metrics
  }
}

export default fp(async (fastify) => void fastify.decorate('metrics', new Metrics()), { name: 'metrics' })
