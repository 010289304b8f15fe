import type { Redis } from 'ioredis'
import type { BaseLogger } from 'pino'
import type { Settings } from '../settings/config.js'
import { StoredKeyring } from './keyring.js'
import { generatedSecret } from '../settings/generated-secret.js'
import { usesRedis } from '../settings/load.js'
import { checkFormat } from './format.js'
import { connectRedis, redisAddress } from './redis-connection.js'
import { RedisStore } from './redis-store.js'
import type { Store } from './store.js'

type Logger = Pick<BaseLogger, 'info' | 'error'>

export interface OpenStore {
  store: Store
  keyring: StoredKeyring
  redis?: Redis
}

/** Opens the store that the settings name, and checks that this release and this secret fit it. */
export async function openStore(settings: Settings, logger: Logger): Promise<OpenStore> {
  const { store, redis } = await connect(settings, logger)
  try {
    await checkFormat(store)
    const secretKey = settings.SECRET_KEY ?? generatedSecret(settings.DATA_DIR)
    return { store, redis, keyring: await StoredKeyring.open(store, secretKey, settings.SECRET_KEY_PREVIOUS) }
  } catch (error) {
    await store.close()
    throw error
  }
}

async function connect(settings: Settings, logger: Logger): Promise<Omit<OpenStore, 'keyring'>> {
  if (!usesRedis(settings)) {
    // Loaded on demand: a gateway on Redis has no use for LMDB's native code.
    const { EmbeddedStore } = await import('./embedded-store.js')
    return { store: new EmbeddedStore(settings.DATA_DIR, (err) => logger.error({ err }, 'the store sweep failed')) }
  }
  const { url, options } = redisAddress(settings)
  const open = (extra: typeof options): Promise<Redis> =>
    connectRedis({ url, options: { ...options, ...extra } }, 'the REDIS_* settings', logger)
  const redis = await open({})
  const subscriber = await open({ autoResubscribe: false }).catch((error: unknown) => {
    redis.disconnect()
    throw error
  })
  return { store: new RedisStore(redis, subscriber), redis }
}
