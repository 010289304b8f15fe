import fp from 'fastify-plugin'
import { ScheduleEngine } from '../src/schedules/engine.js'

declare module 'fastify' {
  interface FastifyInstance {
    schedules: ScheduleEngine
  }
}

export default fp(
  async (fastify) => {
    const { settings, store, keyring, homes, projects, connections, log, metrics } = fastify
    const queue = fastify.queues.get('due')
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
    // The running jobs must end before the homes close.
    fastify.addHook('onClose', () => fastify.queues.drain())
  },
  { name: 'schedules', dependencies: ['homes'] },
)
