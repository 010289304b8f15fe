import fp from 'fastify-plugin'
import type { JobQueues } from '../src/queue/job-queue.js'
import { registerQueueMetrics } from '../src/queue/metrics.js'
import { openJobQueues } from '../src/queue/open-job-queues.js'

declare module 'fastify' {
  interface FastifyInstance {
    queues: JobQueues
  }
}

export default fp(
  async (fastify) => {
    const { settings, store, log, metrics } = fastify
    const queues = await openJobQueues({ settings, store, log })
    fastify.decorate('queues', queues)
    registerQueueMetrics(metrics.registry, queues)
    // The running jobs end while the HTTP server drains, and before the store and the cloud's client close.
    fastify.addHook('preClose', async () => void queues.drain())
    fastify.addHook('onClose', () => queues.close())
  },
  { name: 'queue', dependencies: ['store', 'metrics'] },
)
