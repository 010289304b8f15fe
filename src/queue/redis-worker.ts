import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import { DelayedError, Worker, type Job as BullJob } from 'bullmq'
import { Redis, type RedisOptions } from 'ioredis'
import type { Settings } from '../settings/config.js'
import { redisAddress } from '../store/redis-connection.js'
import { jobOf, type JobHandler } from './job-queue.js'
import { atMost, restAfter, RunningJobs, JOBS_AT_ONCE, sparingly, type Log } from './running-jobs.js'

export const QUEUE_NAME = 'due'
/** BullMQ's version check writes its advice to the console, and if it is cut short, the connection never recovers. */
export const QUEUE_OPTIONS = { prefix: 'schedules', skipVersionCheck: true }

const LONGEST_WAIT_SECONDS = 1
const PAUSE_AFTER_REFUSAL_MS = 1000
const LAST_WORDS_MS = 300

const WORKER_OPTIONS = {
  ...QUEUE_OPTIONS,
  concurrency: JOBS_AT_ONCE,
  // A dead replica's jobs move on once their locks have lapsed and a check has seen that.
  lockDuration: 10_000,
  stalledInterval: 1500,
  maxStalledCount: Number.MAX_SAFE_INTEGER,
  drainDelay: LONGEST_WAIT_SECONDS,
  runRetryDelay: PAUSE_AFTER_REFUSAL_MS,
  removeOnComplete: { count: 0 },
}

/** Unlike the store's, a worker's commands wait for Redis to come back. */
const PATIENT = {
  maxRetriesPerRequest: null,
  socketTimeout: 5000,
  connectTimeout: 1500,
  disconnectTimeout: 200,
  sentinelCommandTimeout: 1000,
  failoverDetector: true,
  reconnectOnError: (error) => error.message.startsWith('READONLY'),
} satisfies RedisOptions

class DueWorker extends Worker {
  /** Only one replica is told of a new job's time. If that one dies, the others must soon look for themselves. */
  override get maximumBlockTimeout(): number {
    return LONGEST_WAIT_SECONDS
  }

  /** BullMQ would ask a Redis that refuses, as a full one does, again and again without a pause. */
  protected override async moveToActive(token: string, name?: string): ReturnType<Worker['moveToActive']> {
    try {
      return await super.moveToActive(token, name)
    } catch (error) {
      await sleep(PAUSE_AFTER_REFUSAL_MS, undefined, { ref: false })
      throw error
    }
  }
}

export type StopWorker = () => Promise<void>

/** Delivers jobs over two connections of its own, one of which blocks. It does not wait for Redis to be there. */
export function startWorker(run: JobHandler, settings: Settings, log: Log): StopWorker {
  let stopping = false
  const runs = new RunningJobs(run, log)
  const redis = connect(settings, (attempt) => (stopping ? null : Math.min(attempt * 100, 1000)))

  async function deliver(job: BullJob): Promise<void> {
    const due = jobOf(job.id!)
    // A replica whose clock is ahead may have released the job.
    if (stopping || due.dueAt > Date.now()) return putBack(job, due.dueAt)
    if (!(await runs.attempt(due))) return putBack(job, Date.now() + restAfter(job.attemptsStarted))
  }

  const worker = new DueWorker(QUEUE_NAME, deliver, { ...WORKER_OPTIONS, connection: redis })
  worker.on('error', sparingly(log, 'due jobs cannot be delivered just now'))
  const blocking = worker.getBackend().blockingConnection!
  const blockingClient = blocking.client.then((client) => {
    // Without its version check BullMQ assumes Redis 5, and rounds each wait up to whole seconds.
    blocking.capabilities.canDoubleTimeout = true
    return client
  })
  blockingClient.catch(() => undefined)

  return async () => {
    stopping = true
    await worker.pause(true)
    await runs.ended()
    // Once Redis answers this, it has heard how those runs ended.
    await atMost(
      LAST_WORDS_MS,
      nextTurn().then(() => redis.ping()),
    )
    // BullMQ's watchdog may be waiting to reconnect, and would do so even after the close.
    blockingClient.then(
      (client) => client.on('error', () => undefined).on('connect', () => client.disconnect()),
      () => undefined,
    )
    // A gentle close waits for Redis, for good if it is dead.
    await worker.close(true)
    redis.disconnect()
  }
}

function connect(settings: Settings, retryStrategy: (attempt: number) => number | null): Redis {
  const { url, options } = redisAddress(settings)
  const all = { ...PATIENT, ...options, retryStrategy, sentinelRetryStrategy: retryStrategy }
  // The worker reports errors while it is open. After that, ioredis would print them.
  return (url ? new Redis(url, all) : new Redis(all)).on('error', () => undefined)
}

/** Never fails a job, which BullMQ would give up on in the end. One that cannot be moved stalls, and so comes again. */
async function putBack(job: BullJob, until: number): Promise<never> {
  await job.moveToDelayed(until, job.token).catch(() => undefined)
  throw new DelayedError()
}
