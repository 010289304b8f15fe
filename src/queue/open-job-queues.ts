import type { Settings } from '../settings/config.js'
import { usesRedis } from '../settings/load.js'
import { connectRedis, redisAddress } from '../store/redis-connection.js'
import type { Store } from '../store/store.js'
import { EmbeddedQueue } from './embedded-queue.js'
import { JobQueues } from './job-queue.js'
import type { Log } from './running-jobs.js'

/** On Redis, all queues share one connection. */
export async function openJobQueues({
  settings,
  store,
  log,
}: {
  settings: Settings
  store: Store
  log: Log
}): Promise<JobQueues> {
  if (!usesRedis(settings)) return new JobQueues((name) => new EmbeddedQueue(name, store, log))
  // Loaded on demand: a gateway on the embedded store has no use for BullMQ.
  const { RedisQueue } = await import('./redis-queue.js')
  const redis = await connectRedis(redisAddress(settings), 'the REDIS_* settings', log)
  return new JobQueues(
    (name) => new RedisQueue(name, redis, store, log),
    () => redis.disconnect(),
  )
}
