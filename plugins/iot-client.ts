import fp from 'fastify-plugin'
import type { DemoCloud } from '../src/demo/cloud.js'
import { openCloud } from '../src/projects/open-cloud.js'
import type { RogoClient } from '../src/rogo/client.js'

declare module 'fastify' {
  interface FastifyInstance {
    cloud: RogoClient
    /** The simulated cloud, in demo mode. */
    demoCloud?: DemoCloud
  }
}

export default fp(
  async (fastify) => {
    const { cloud, demoCloud, close } = await openCloud(fastify.settings, ({ operation, outcome, seconds }) =>
      fastify.metrics.cloudRequests.observe({ operation, outcome }, seconds),
    )
    fastify.decorate('cloud', cloud)
    fastify.decorate('demoCloud', demoCloud)
    fastify.addHook('onClose', close)
  },
  { name: 'iot-client' },
)
