import { isIP } from 'node:net'
import { Redis, type RedisOptions } from 'ioredis'
import type { BaseLogger } from 'pino'
import type { Settings } from '../settings/config.js'
import { SetupError } from '../base/errors.js'

const START_TIMEOUT_MS = 10_000

/** A command fails at once or within 1.5 s, and is never queued or repeated. The connection is retried for good. */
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
  // After a failover the old master answers, but as a replica.
  reconnectOnError: (error) => error.message.startsWith('READONLY'),
} satisfies RedisOptions

/** Where the store's Redis is. A URL's own password and database outrank the separate settings. */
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

/** Managed services route by the server name (SNI), which Node does not send by itself. An IP address cannot be one. */
function tlsOptions(url: string): Pick<RedisOptions, 'tls'> {
  const { protocol, hostname } = new URL(url)
  const isAddress = hostname.startsWith('[') || isIP(hostname) !== 0
  return protocol === 'rediss:' ? { tls: isAddress ? {} : { servername: hostname } } : {}
}

/** Connects, waiting a little for a Redis that starts at the same time. `setting` is named if it does not come. */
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
    // A failed first try is retried, and reported through the error event.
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
