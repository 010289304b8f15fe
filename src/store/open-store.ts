import { existsSync } from 'node:fs'
import type { Redis } from 'ioredis'
import type { BaseLogger } from 'pino'
import { GatewayError, SetupError } from '../base/errors.js'
import type { Settings } from '../settings/config.js'
import { generatedSecret, existingSecret } from '../settings/generated-secret.js'
import { usesRedis } from '../settings/load.js'
import { holdsStore, storeFile } from './data-dir.js'
import { checkFormat, expectKnownFormat } from './format.js'
import { Keyring, KEYRING_KEY, openRoot, StoredKeyring } from './keyring.js'
import { expectNoMigration } from './migration-mark.js'
import { connectRedis, redisAddress } from './redis-connection.js'
import { checkRedis } from './redis-checks.js'
import { followRedisClock } from './redis-clock.js'
import { RedisStore } from './redis-store.js'
import type { Store } from './store.js'

const LEFT_BEHIND =
  'This Redis is empty, but DATA_DIR holds a store whose connections, device choices and schedules will not be used. ' +
  'To keep them, run migrate-store. If a gateway has started on this Redis, first stop it and empty the database.'

type Logger = Pick<BaseLogger, 'info' | 'error'>

interface Connected {
  store: Store
  redis?: Redis
  /** Warnings about a setup that works but may lose data. */
  warnings: string[]
}

export type OpenStore = Connected & { keyring: StoredKeyring }

/** Opens the store for a gateway: sets up an empty one, and checks that this release and this secret fit it. */
export async function openStore(settings: Settings, logger: Logger): Promise<OpenStore> {
  const connected = usesRedis(settings)
    ? await openRedis(settings, logger)
    : await openFolderForGateway(settings, logger)
  const { store } = connected
  return closingOnFailure(store, async () => {
    await expectNoMigration(store)
    await checkFormat(store)
    const secretKey = settings.SECRET_KEY ?? generatedSecret(settings.DATA_DIR)
    return { ...connected, keyring: await StoredKeyring.open(store, secretKey, settings.SECRET_KEY_PREVIOUS) }
  })
}

/**
 * Opens the store for a CLI command, while a gateway may be running, and writes nothing. If no gateway has used the
 * store yet, the result has no keyring on Redis, and is undefined for a folder.
 */
export async function openStoreForCli(
  settings: Settings,
  logger: Logger,
): Promise<(Connected & { keyring?: Keyring }) | undefined> {
  const connected = usesRedis(settings) ? await openRedis(settings, logger) : await openFolderForCli(settings, logger)
  if (!connected) return undefined
  const { store } = connected
  return closingOnFailure(store, async () => {
    await expectNoMigration(store)
    await expectKnownFormat(store)
    const sealedRoot = await store.get(KEYRING_KEY)
    const secrets = [settings.SECRET_KEY ?? existingSecret(settings.DATA_DIR), settings.SECRET_KEY_PREVIOUS]
    return { ...connected, keyring: sealedRoot ? new Keyring(openRoot(sealedRoot, secrets)) : undefined }
  })
}

export async function connectRedisStore(settings: Settings, logger: Logger): Promise<Required<Connected>> {
  const { url, options } = redisAddress(settings)
  const open = (extra: typeof options): Promise<Redis> =>
    connectRedis({ url, options: { ...options, ...extra } }, 'the REDIS_* settings', logger)
  const redis = await open({})
  const subscriber = await open({ autoResubscribe: false }).catch((error: unknown) => {
    redis.disconnect()
    throw error
  })
  const store = new RedisStore(redis, subscriber, await followRedisClock(redis, logger))
  return closingOnFailure(store, async () => ({ store, redis, warnings: await checkRedis(redis, subscriber) }))
}

async function openRedis(settings: Settings, logger: Logger): Promise<Connected> {
  const connected = await connectRedisStore(settings, logger)
  const { store, warnings } = connected
  return closingOnFailure(store, async () => {
    const leavesDataBehind = existsSync(storeFile(settings.DATA_DIR)) && (await store.get(KEYRING_KEY)) === undefined
    return leavesDataBehind ? { ...connected, warnings: [...warnings, LEFT_BEHIND] } : connected
  })
}

/**
 * Turns `store_unavailable` into an error that shows its cause. A householder does not see that cause, but an operator
 * needs it.
 */
export function explainStoreFault(error: unknown): unknown {
  if (!(error instanceof GatewayError) || error.code !== 'store_unavailable') return error
  const cause = (error.cause as Error).message.replace(/\.$/, '')
  return new SetupError(`The store cannot be used: ${cause}. Check that it is running, has room and accepts writes.`)
}

// The embedded stores are loaded on demand: a gateway on Redis has no use for LMDB's native code.

async function openFolderForGateway({ DATA_DIR }: Settings, logger: Logger): Promise<Connected> {
  const { EmbeddedStoreForGateway } = await import('./embedded-store-for-gateway.js')
  const store = new EmbeddedStoreForGateway(DATA_DIR, reportSweep(logger))
  return closingOnFailure(store, async () => ({ store, warnings: await store.claim() }))
}

async function openFolderForCli({ DATA_DIR }: Settings, logger: Logger): Promise<Connected | undefined> {
  if (!holdsStore(DATA_DIR)) return undefined
  const { EmbeddedStoreForCli } = await import('./embedded-store-for-cli.js')
  return { store: new EmbeddedStoreForCli(DATA_DIR, reportSweep(logger)), warnings: [] }
}

function reportSweep(logger: Logger): (err: unknown) => void {
  return (err) => logger.error({ err }, 'the store sweep failed')
}

async function closingOnFailure<Result>(store: Store, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work()
  } catch (error) {
    await store.close()
    throw explainStoreFault(error)
  }
}
