import fastifyRedis from '@fastify/redis'
import fp from 'fastify-plugin'
import type { StoredKeyring } from '../src/store/keyring.js'
import { openStore } from '../src/store/open-store.js'
import type { Store } from '../src/store/store.js'

declare module 'fastify' {
  interface FastifyInstance {
    store: Store
    keyring: StoredKeyring
  }
}

export default fp(
  async (fastify) => {
    const { store, keyring, redis, warnings } = await openStore(fastify.settings, fastify.log)
    fastify.addHook('onClose', () => store.close())
    for (const warning of warnings) fastify.log.warn(warning)
    // The client gets a namespace, so that an embedding app can register a Redis of its own.
    if (redis) await fastify.register(fastifyRedis, { client: redis, namespace: 'gateway' })
    fastify.decorate('store', store)
    fastify.decorate('keyring', keyring)
  },
  { name: 'store' },
)
