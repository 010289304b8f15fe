import type { Redis } from 'ioredis'
import { SetupError } from '../base/errors.js'
import { channelPrefix } from './redis-store.js'
import { storeUnavailable } from './store.js'

/** What an ACL user needs. `INFO` counts as dangerous, and tells the server's version and eviction policy. */
export const ACL_RULES = '~* &* +@all -@dangerous +info'

const AREAS = ['oauth', 'mcp', 'home', 'rate', 'streams', 'schedules', 'queue']
const CLUSTER = 'This is a Redis Cluster, which the gateway cannot use. Use one Redis, or a master with Sentinels.'
const GRANT = `give its ACL user these rules: ${ACL_RULES}`

interface Need {
  /** Changes nothing. */
  attempt(redis: Redis, subscriber: Redis): Promise<unknown>
  refusal: string
}

const needs: Need[] = [
  {
    attempt: (redis) => redis.exists('keyring', ...AREAS.map((area) => `${area}:never-set`)),
    refusal: `Redis does not let the gateway use all its keys. To allow it, ${GRANT}`,
  },
  {
    async attempt(redis) {
      await redis.eval('return 1', 0)
      // The SHA-1 of that script.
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
]

/** Refuses a Redis on which the gateway would start and fail later. Gives warnings of what may lose data. */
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

  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1]
  if (policy === 'noeviction') return []
  const risk = policy
    ? `Redis has maxmemory-policy ${policy}, so when it is full it drops`
    : 'Redis does not tell its maxmemory-policy through INFO. When it is full it may drop'
  return [`${risk} the gateway's keys, which signs households out. Set maxmemory-policy to noeviction.`]
}
