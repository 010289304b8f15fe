import type { Settings } from '../settings/config.js'
import { usesRedis } from '../settings/load.js'
import type { Store } from '../store/store.js'
import type { JobQueue } from './job-queue.js'
import type { Log } from './running-jobs.js'
import { TimerQueue } from './timer-queue.js'

export async function openJobQueue({
  settings,
  store,
  log,
}: {
  settings: Settings
  store: Store
  log: Log
}): Promise<JobQueue> {
  if (!usesRedis(settings)) return new TimerQueue(store, log)
  // Loaded on demand: a gateway on the embedded store has no use for BullMQ.
  const { RedisQueue } = await import('./redis-queue.js')
  return RedisQueue.open(settings, log)
}
