import { Queue } from 'bullmq'
import type { Redis } from 'ioredis'
import type { Settings } from '../settings/config.js'
import { connectRedis, redisAddress } from '../store/redis-connection.js'
import { storeUnavailable } from '../store/store.js'
import { keyOf, type JobCounts, type JobQueue, type JobHandler } from './job-queue.js'
import { QUEUE_NAME, QUEUE_OPTIONS, startWorker, type StopWorker } from './redis-worker.js'
import type { Log } from './running-jobs.js'

/** BullMQ scores a delayed job with its time, and 12 bits for its place within the millisecond. */
const SCORES_A_MILLISECOND = 4096
/** Nothing reads BullMQ's stream of events. */
const EVENTS_KEPT = 10

function fail(cause: unknown): never {
  throw storeUnavailable(cause)
}

/** What is due on Redis, in BullMQ. A job's id says all there is to it. */
export class RedisQueue implements JobQueue {
  readonly #queue: Queue
  #stopWorker: StopWorker | undefined

  static async open(settings: Settings, log: Log): Promise<RedisQueue> {
    return new RedisQueue(await connectRedis(redisAddress(settings), 'the REDIS_* settings', log), settings, log)
  }

  private constructor(
    /** Fails fast, as the store's connections do. */
    private readonly redis: Redis,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    const streams = { events: { maxLen: EVENTS_KEPT } }
    this.#queue = new Queue(QUEUE_NAME, { ...QUEUE_OPTIONS, connection: redis, streams })
    // These are the connection's errors, which it logs itself.
    this.#queue.on('error', () => undefined)
  }

  async add(id: string, dueAt: number): Promise<void> {
    const delay = Math.max(0, Math.ceil(dueAt - Date.now()))
    await this.#queue.add(QUEUE_NAME, {}, { jobId: keyOf({ id, dueAt }), delay }).catch(fail)
  }

  async remove(id: string, dueAt: number): Promise<void> {
    await this.#queue.remove(keyOf({ id, dueAt })).catch(() => undefined)
  }

  async start(run: JobHandler): Promise<void> {
    this.#stopWorker = startWorker(run, this.settings, this.log)
  }

  async counts(): Promise<JobCounts> {
    // A delayed job whose time has come stays delayed until a worker is free, and BullMQ has no count of those.
    const firstFutureScore = (Date.now() + 1) * SCORES_A_MILLISECOND
    const [{ waiting = 0, delayed = 0 }, delayedButDue] = await Promise.all([
      this.#queue.getJobCounts('waiting', 'delayed'),
      this.redis.zcount(this.#queue.toKey('delayed'), 0, `(${firstFutureScore}`),
    ]).catch(fail)
    return { waiting: waiting + delayed, overdue: waiting + Math.min(delayedButDue, delayed) }
  }

  async close(): Promise<void> {
    await this.#stopWorker?.()
    await this.#queue.close()
    this.redis.disconnect()
  }
}
