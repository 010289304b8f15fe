import fp from 'fastify-plugin'
import { openJobQueue } from '../src/queue/open-job-queue.js'
import { ScheduleEngine } from '../src/schedules/engine.js'

declare module 'fastify' {
  interface FastifyInstance {
    schedules: ScheduleEngine
  }
}

export default fp(
  async (fastify) => {
    const { settings, store, keyring, homes, projects, connections, log, metrics } = fastify
    const queue = await openJobQueue({ settings, store, log })
    const schedules = new ScheduleEngine({
      storage: { store, keyring },
      queue,
      homes,
      projects,
      connections,
      log,
      registry: metrics.registry,
      watchIntervalMs: settings.WATCH_INTERVAL,
    })
    fastify.decorate('schedules', schedules)
    fastify.addHook('onReady', () => schedules.start())
    // The runs under way drain while the HTTP server does, and before the store and the cloud's client close.
    let closed: Promise<void> | undefined
    fastify.addHook('preClose', async () => void (closed = queue.close()))
    fastify.addHook('onClose', async () => closed ?? queue.close())
  },
  { name: 'schedules', dependencies: ['homes'] },
)
