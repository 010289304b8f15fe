import fp from 'fastify-plugin'
import { RELOAD_INTERVAL_MS } from '../src/oauth/signing-keys.js'
import { checkFormat } from '../src/store/format.js'

/** Keeps this replica's keys the same as the store's: after a rotation, and after Redis has lost its data. */
export default fp(
  async (fastify) => {
    async function reload(): Promise<void> {
      try {
        await checkFormat(fastify.store)
        await fastify.keyring.reload()
        await fastify.signingKeys.reload()
      } catch (err) {
        fastify.log.warn({ err }, 'could not reload the keys')
      }
    }

    const timer = setInterval(() => void reload(), RELOAD_INTERVAL_MS).unref()
    if (fastify.hasDecorator('redis')) fastify.redis.gateway?.on('ready', () => void reload())
    fastify.addHook('onClose', async () => clearInterval(timer))
  },
  { name: 'key-sync', dependencies: ['bearer'] },
)
