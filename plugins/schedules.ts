import fp from 'fastify-plugin'
import { ScheduleEngine } from '../src/schedules/engine.js'

declare module 'fastify' {
  interface FastifyInstance {
    schedules: ScheduleEngine
  }
}

export default fp(
  async (fastify) => {
    const { settings, store, keyring, queues, homes, projects, connections, notices, history, log, metrics } = fastify
    const schedules = new ScheduleEngine({
      storage: { store, keyring },
      queues,
      homes,
      projects,
      connections,
      notices,
      log,
      registry: metrics.registry,
      watchIntervalMs: settings.WATCH_INTERVAL,
    })
    fastify.decorate('schedules', schedules)

    connections.events.on('changed', (user) => schedules.checkConnections(user))
    connections.events.on('disconnectedAll', (user) => schedules.revokeOrphans(user))
    homes.clocks.onChange((caller) => schedules.followClocks(caller))

    fastify.addHook('onReady', () => schedules.start({ history, extraReadsPerSecond: settings.WATCH_READS_PER_SECOND }))
    // The running jobs must end before the homes close.
    fastify.addHook('onClose', async () => {
      await queues.drain()
      await schedules.stop()
    })
  },
  { name: 'schedules', dependencies: ['homes', 'notices', 'history'] },
)
