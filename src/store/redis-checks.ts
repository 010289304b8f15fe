import type { Redis } from 'ioredis'
import { SetupError } from '../base/errors.js'
import { channelPrefix } from './redis-store.js'
import { storeUnavailable } from './store.js'

/**
 * The ACL rules that the gateway needs. `@dangerous` includes `INFO`, which tells it about persistence and eviction.
 */
export const ACL_RULES = '~* &* +@all -@dangerous +info'

const KEY_PREFIXES = ['oauth', 'mcp', 'home', 'rate', 'streams', 'schedules', 'queue', 'notices', 'history', 'pages']
const NO_KEY = 'queue:never-set'
const CLUSTER = 'This is a Redis Cluster, which the gateway cannot use. Use one Redis, or a master with Sentinels.'
const WHAT_IS_LOST = 'That signs households out, and can lose the end of a timer, which leaves a pump or a heater on.'
const GRANT = `give its ACL user these rules: ${ACL_RULES}`

/** Something that the gateway needs Redis to allow. */
interface Need {
  /** Tries the commands, without changing any data. */
  attempt(redis: Redis, subscriber: Redis): Promise<unknown>
  refusal: string
}

const needs: Need[] = [
  {
    attempt: (redis) => redis.exists('keyring', ...KEY_PREFIXES.map((prefix) => `${prefix}:never-set`)),
    refusal: `Redis does not let the gateway use all its keys. To allow it, ${GRANT}`,
  },
  {
    async attempt(redis) {
      await redis.eval('return 1', 0)
      // This is the SHA-1 of the script above.
      await redis.evalsha('e0e1f9fabfc9d4800c877a703b823ac0578ff8db', 0)
    },
    refusal: `Redis does not let the gateway run Lua scripts. Use a Redis that has EVAL and EVALSHA, and ${GRANT}`,
  },
  {
    async attempt(redis, subscriber) {
      const channel = `${channelPrefix(redis)}never-used`
      await subscriber.subscribe(channel)
      await subscriber.unsubscribe(channel)
      await redis.publish(channel, '')
    },
    refusal: `Redis does not let the gateway use pub/sub channels. To allow it, ${GRANT}`,
  },
  {
    // Tries one command of each kind that BullMQ needs. Release 8935d65 waits for its jobs with the blocking command.
    attempt: (redis) =>
      Promise.all([
        redis.hdel(NO_KEY, ''),
        redis.lrem(NO_KEY, 0, ''),
        redis.srem(NO_KEY, ''),
        redis.zrem(NO_KEY, ''),
        redis.xtrim(NO_KEY, 'MAXLEN', 0),
        redis.bzpopmin(NO_KEY, 0.001),
      ]),
    refusal:
      'Redis does not let the gateway use the hash, list, set, stream and blocking commands of its job queue. ' +
      `Use Redis 6 or later, and ${GRANT}`,
  },
  {
    attempt: (redis) => redis.time(),
    refusal: `Redis does not tell the gateway its TIME, which all replicas go by. To allow it, ${GRANT}`,
  },
]

/** Throws for a Redis on which the gateway would start but fail later. Returns warnings if Redis may lose data. */
export async function checkRedis(redis: Redis, subscriber: Redis): Promise<string[]> {
  const info = await redis.info().catch(() => '')
  if (/^cluster_enabled:1/m.test(info)) throw new SetupError(CLUSTER)
  for (const need of needs) {
    await need.attempt(redis, subscriber).catch((error: Error) => {
      if (/^(CROSSSLOT|MOVED|CLUSTERDOWN)/.test(error.message)) throw new SetupError(CLUSTER)
      const isRefusal = error.name === 'ReplyError' && /^(NOPERM|ERR)/.test(error.message)
      throw isRefusal ? new SetupError(need.refusal) : storeUnavailable(error)
    })
  }
  return [persistenceWarning(info), evictionWarning(info)].filter((warning) => warning !== undefined)
}

function persistenceWarning(info: string): string | undefined {
  if (/^aof_enabled:1/m.test(info)) return undefined
  const fact = /^aof_enabled:0/m.test(info)
    ? 'Redis runs without persistence of each write (appendonly is no), so a restart loses'
    : 'Redis does not tell through INFO whether it has persistence. Without it, a restart loses'
  return `${fact} everything since the last snapshot. ${WHAT_IS_LOST} Set appendonly to yes.`
}

function evictionWarning(info: string): string | undefined {
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1]
  if (policy === 'noeviction') return undefined
  const fact = policy
    ? `Redis has maxmemory-policy ${policy}, so when it is full it evicts`
    : 'Redis does not tell its maxmemory-policy through INFO. When it is full it may evict'
  return `${fact} the gateway's keys. ${WHAT_IS_LOST} Set maxmemory-policy to noeviction.`
}
