import { isIP } from 'node:net'
import { Redis, type RedisOptions } from 'ioredis'
import type { BaseLogger } from 'pino'
import type { Settings } from '../settings/config.js'
import { SetupError } from '../base/errors.js'

const START_TIMEOUT_MS = 10_000

/** With these options, a command fails within 1.5 s and is never queued or repeated. The client reconnects forever. */
const FAIL_FAST = {
  lazyConnect: true,
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  socketTimeout: 1500,
  connectTimeout: 1500,
  disconnectTimeout: 200,
  keepAlive: 10_000,
  retryStrategy: (attempt) => Math.min(attempt * 100, 1000),
  sentinelRetryStrategy: (attempt) => Math.min(attempt * 100, 1000),
  sentinelCommandTimeout: 1000,
  failoverDetector: true,
  // After a failover, the old master still answers but refuses writes. Reconnecting finds the new master.
  reconnectOnError: (error) => error.message.startsWith('READONLY'),
} satisfies RedisOptions

/** The address of the store's Redis. A password or database in the URL wins over the separate settings. */
export function redisAddress(settings: Settings): { url?: string; options: RedisOptions } {
  const { REDIS_URL: url, REDIS_SENTINELS } = settings
  const options = { password: settings.REDIS_PASSWORD, db: settings.REDIS_DB, ...(url && tlsOptions(url)) }
  if (REDIS_SENTINELS) {
    // The Sentinels give the master's address. The URL still gives the user, the password, the database and TLS.
    const tls = url?.startsWith('rediss:') && { enableTLSForSentinelMode: true, sentinelTLS: {} }
    const sentinels = REDIS_SENTINELS.split(',').map(sentinelAddress)
    return { url, options: { ...options, ...tls, sentinels, name: settings.REDIS_SENTINEL_NAME } }
  }
  return url ? { url, options } : { options: { ...options, host: settings.REDIS_HOST, port: settings.REDIS_PORT } }
}

function sentinelAddress(entry: string): { host?: string; port: number } {
  const [, host, port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(entry.trim()) ?? []
  return { host, port: Number(port ?? 26379) }
}

/**
 * Sends the host's name as SNI, which managed services need and Node does not send by itself. SNI cannot be an IP
 * address.
 */
function tlsOptions(url: string): Pick<RedisOptions, 'tls'> {
  const { protocol, hostname } = new URL(url)
  const isAddress = hostname.startsWith('[') || isIP(hostname) !== 0
  return protocol === 'rediss:' ? { tls: isAddress ? {} : { servername: hostname } } : {}
}

/**
 * Connects to Redis, and waits up to 10 s for one that is still starting. The error tells the operator to check
 * `setting`.
 */
export async function connectRedis(
  { url, options }: { url?: string; options?: RedisOptions },
  setting: string,
  logger: Pick<BaseLogger, 'info' | 'error'>,
): Promise<Redis> {
  const redis = url
    ? new Redis(url, { ...FAIL_FAST, ...tlsOptions(url), ...options })
    : new Redis({ ...FAIL_FAST, ...options })
  let lastFault: string | undefined
  // The error object of a refused login holds the password, so only its text is kept.
  const describe = (error: NodeJS.ErrnoException): string =>
    error.message.startsWith('NOAUTH')
      ? 'it asks for a password'
      : error.message.replace(/\.$/, '') || String(error.code)

  await new Promise<void>((resolve, reject) => {
    const giveUp = (): void => {
      clearTimeout(timer)
      redis.disconnect()
      reject(new SetupError(`Redis cannot be used: ${lastFault ?? 'no answer'}. Check ${setting}.`))
    }
    const timer = setTimeout(giveUp, START_TIMEOUT_MS)
    const onError = (error: Error): void => {
      lastFault = describe(error)
      if (error.name === 'ReplyError') giveUp()
    }
    redis.on('error', onError).once('ready', () => {
      clearTimeout(timer)
      redis.off('error', onError)
      resolve()
    })
    // ioredis reports a failed attempt through the error event, and tries again.
    redis.connect().catch(() => undefined)
  })

  lastFault = undefined
  redis.on('error', (error) => {
    if (lastFault === undefined) logger.error({ fault: describe(error) }, 'Redis is unreachable')
    lastFault = describe(error)
  })
  redis.on('ready', () => {
    lastFault = undefined
    logger.info('Redis is back')
  })
  return redis
}
