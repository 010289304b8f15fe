import { Queue } from 'bullmq'
import type { Redis } from 'ioredis'
import { now } from '../base/clock.js'
import { storeUnavailable, type Store } from '../store/store.js'
import { jobOf, keyOf, QUEUE_PREFIXES } from './job-queue.js'
import type { JobCounts, JobHandler, OpenQueue, QueueName, WorkOptions } from './job-queue.js'
import { RedisWorker } from './redis-worker.js'
import { JOBS_AT_ONCE, type Log } from './running-jobs.js'

/** BullMQ keeps a stream of events. Nothing reads it, so it stays short. */
const EVENTS_KEPT = 10
/** BullMQ does not count the delayed jobs whose time has come, so `counts` looks at this many of the earliest. */
const DELAYED_JOBS_READ = 1000

function fail(cause: unknown): never {
  throw storeUnavailable(cause)
}

/** A queue on Redis, kept by BullMQ. */
export class RedisQueue implements OpenQueue {
  readonly #queue: Queue
  #worker: RedisWorker | undefined
  #drained: Promise<void> | undefined

  constructor(
    name: QueueName,
    /** A connection whose commands fail at once while Redis is down, as the store's do. */
    redis: Redis,
    private readonly store: Store,
    private readonly log: Log,
  ) {
    this.#queue = new Queue(name, {
      connection: redis,
      prefix: QUEUE_PREFIXES[name],
      streams: { events: { maxLen: EVENTS_KEPT } },
      // `checkRedis` has checked the server already. BullMQ's own check would print to the console.
      skipVersionCheck: true,
      skipWaitingForReady: true,
    })
    // BullMQ repeats the connection's errors here, and the connection has logged them already.
    this.#queue.on('error', () => undefined)
  }

  async add(id: string, dueAt: number): Promise<void> {
    await this.#addOrRepair(keyOf({ id, dueAt }), dueAt).catch(fail)
    this.#worker?.expectJobAt(dueAt)
  }

  async remove(id: string, dueAt: number): Promise<void> {
    await this.#queue.remove(keyOf({ id, dueAt })).catch(() => undefined)
  }

  async start(handler: JobHandler, { concurrency = JOBS_AT_ONCE }: WorkOptions = {}): Promise<void> {
    this.#worker = new RedisWorker({ queue: this.#queue, store: this.store, log: this.log, handler, concurrency })
  }

  async counts(): Promise<JobCounts> {
    const [{ waiting = 0, delayed = 0 }, earliest] = await Promise.all([
      this.#queue.getJobCounts('waiting', 'delayed'),
      this.#queue.getRanges(['delayed'], 0, DELAYED_JOBS_READ - 1, true),
    ]).catch(fail)
    const time = now()
    const delayedButDue = earliest.filter((key) => jobOf(key).dueAt <= time).length
    return { waiting: waiting + delayed, overdue: waiting + Math.min(delayedButDue, delayed) }
  }

  expectWorking(): void {
    if (this.#worker?.fault) fail(this.#worker.fault)
  }

  async drain(): Promise<void> {
    await (this.#drained ??= this.#worker?.stop())
  }

  /**
   * Adds a job. BullMQ ignores an id that it knows, even if that job is in none of its lists and will never run. So
   * this removes such a lost job, and adds it again.
   */
  async #addOrRepair(jobId: string, dueAt: number): Promise<void> {
    const queue = this.#queue
    const add = (): Promise<unknown> => {
      const timestamp = now()
      return queue.add(queue.name, {}, { jobId, timestamp, delay: Math.max(0, Math.ceil(dueAt - timestamp)) })
    }
    const [known] = await Promise.all([queue.getJob(jobId), add()])
    // A job that has just run is in no list either, but its data is gone too.
    const isLost = known && (await known.getState()) === 'unknown' && (await queue.getJob(jobId))
    if (!isLost) return
    await queue.remove(jobId)
    await add()
  }
}
