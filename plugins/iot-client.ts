import fp from 'fastify-plugin'
import type { DemoCloud } from '../src/demo/cloud.js'
import { RogoClient } from '../src/rogo/client.js'

declare module 'fastify' {
  interface FastifyInstance {
    cloud: RogoClient
    /** The simulated cloud, in demo mode. */
    demoCloud?: DemoCloud
  }
}

export default fp(
  async (fastify) => {
    const { demo, IOT_API_BASE_URL = '', IOT_API_TIMEOUT } = fastify.settings
    const demoCloud = demo ? await (await import('../src/demo/cloud.js')).startDemoCloud({}) : undefined
    const cloud = new RogoClient({
      baseUrl: demoCloud?.url ?? IOT_API_BASE_URL,
      timeoutMs: IOT_API_TIMEOUT,
      onAnswer: ({ operation, outcome, seconds }) =>
        fastify.metrics.cloudRequests.observe({ operation, outcome }, seconds),
    })
    fastify.decorate('cloud', cloud)
    fastify.decorate('demoCloud', demoCloud)
    fastify.addHook('onClose', async () => {
      await cloud.close()
      await demoCloud?.close()
    })
  },
  { name: 'iot-client' },
)
