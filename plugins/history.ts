import fp from 'fastify-plugin'
import { History } from '../src/history/history.js'

declare module 'fastify' {
  interface FastifyInstance {
    history: History
  }
}

export default fp(
  async (fastify) => {
    const { settings, store, keyring, queues, homes, notices, projects, log, metrics } = fastify
    const history = new History({
      storage: { store, keyring },
      queue: queues.get('history'),
      homes,
      notices,
      projects,
      registry: metrics.registry,
      log,
      intervalMs: settings.HISTORY_INTERVAL,
      pageUrl: `${fastify.baseUrl}/account/history`,
    })
    fastify.decorate('history', history)
    fastify.addHook('onReady', async () => {
      if (fastify.demoCloud) {
        const { startDemoHistory } = await import('../src/history/demo-week.js')
        await startDemoHistory(history, projects, fastify.demoCloud.users.demo)
      }
      await history.start()
    })
    fastify.addHook('preClose', () => history.stop())
  },
  { name: 'history', dependencies: ['homes', 'notices', 'queue'] },
)
