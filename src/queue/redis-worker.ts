import { randomUUID } from 'node:crypto'
import { createRedisBackend, Worker, type Job as BullJob, type Queue } from 'bullmq'
import { clockSkewMs, now } from '../base/clock.js'
import type { Store } from '../store/store.js'
import { jobOf, type Job, type JobHandler } from './job-queue.js'
import { catchingFailures, logOnceAMinute, retryDelay, RunningJobs, type Log } from './running-jobs.js'

const POLL_INTERVAL_MS = 200
const FETCHED_AT_ONCE = 32
/** A dead replica's jobs move to another replica once their locks have run out. */
const LOCK_MS = 7000
const LOCK_RENEWAL_MS = 2000
const STALLED_CHECK_MS = 1000
/** A replica whose clock is wrong leaves each job to the other replicas for this long. */
const LEFT_TO_OTHERS_MS = 2000

interface WorkerParts {
  queue: Queue
  store: Store
  log: Log
  handler: JobHandler
  concurrency: number
}

/**
 * Runs a queue's jobs on this replica, by BullMQ's pattern for fetching jobs manually. BullMQ's own loop needs a
 * blocking connection for each queue, may sleep for ten seconds past a due job, and asks a full Redis without a pause.
 */
export class RedisWorker {
  /** The error of the last attempt to fetch jobs, or undefined if that attempt succeeded. */
  fault: unknown
  readonly #worker: Worker
  readonly #attempt: (job: Job) => Promise<boolean>
  readonly #report: (error: unknown) => void
  readonly #running = new RunningJobs()
  #timer: NodeJS.Timeout | undefined
  #nextLookAt = Infinity
  #isLooking = false
  #isStopped = false

  constructor(private readonly parts: WorkerParts) {
    const { queue, log, handler } = parts
    this.#attempt = catchingFailures(handler, log, queue.name)
    this.#report = logOnceAMinute(log, queue.name, 'due jobs cannot be delivered just now')
    const options = {
      ...queue.opts,
      lockDuration: LOCK_MS,
      stalledInterval: STALLED_CHECK_MS,
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      removeOnComplete: { count: 0 },
    }
    // Without further arguments, the backend opens no blocking connection.
    this.#worker = new Worker(queue.name, null, options, (name) => createRedisBackend(name, options))
    this.#worker.on('error', this.#report)
    this.#worker.startStalledCheckTimer().catch(this.#report)
    this.expectJobAt(now())
  }

  /** Makes the worker check for jobs at that time, unless it will check sooner anyway. */
  expectJobAt(time: number): void {
    const delay = Math.max(0, Math.min(time - now(), POLL_INTERVAL_MS))
    const lookAt = performance.now() + delay
    if (this.#isStopped || lookAt >= this.#nextLookAt) return
    clearTimeout(this.#timer)
    this.#nextLookAt = lookAt
    this.#timer = setTimeout(() => void this.#look(), delay)
  }

  async stop(): Promise<void> {
    this.#isStopped = true
    clearTimeout(this.#timer)
    await this.#running.ended()
    await this.#worker.close(true)
  }

  get #hasRoom(): boolean {
    return !this.#isStopped && this.#running.size < this.parts.concurrency
  }

  async #look(): Promise<void> {
    this.#nextLookAt = Infinity
    if (this.#isLooking) return
    this.#isLooking = true
    try {
      await (clockSkewMs() === 0 ? this.#takeDueJobs() : this.#takeLeftJobs())
      this.fault = undefined
    } catch (error) {
      this.fault = error
      this.#report(error)
    }
    this.#isLooking = false
    // Checks happen at round times, because most schedules are due at round times.
    this.expectJobAt((Math.floor(now() / POLL_INTERVAL_MS) + 1) * POLL_INTERVAL_MS)
  }

  /** While jobs keep coming, it asks for more at once. Jobs that begin together share their round trips to the store. */
  async #takeDueJobs(): Promise<void> {
    for (let wanted = 1; this.#hasRoom && clockSkewMs() === 0; wanted = Math.min(2 * wanted, FETCHED_AT_ONCE)) {
      const length = Math.min(wanted, this.parts.concurrency - this.#running.size)
      const fetches = Array.from({ length }, () => this.#takeDueJob())
      // Even after a failure, the next look must not begin until all these jobs are counted as running.
      await Promise.allSettled(fetches)
      if ((await Promise.all(fetches)).includes(false)) return
    }
  }

  async #takeDueJob(): Promise<boolean> {
    const job = await this.#worker.getNextJob(randomUUID(), { block: false })
    if (job) this.#begin(this.#runLocked(job).catch(this.#report))
    return Boolean(job)
  }

  /**
   * Runs a job, and delays it again if it fails. It never marks a job as failed, because BullMQ would then give it up.
   * If Redis is down when the job ends, the job runs again.
   */
  async #runLocked(locked: BullJob): Promise<void> {
    const job = jobOf(locked.id!)
    const token = locked.token!
    // A replica of an older release, with a fast clock, may have released the job early.
    if (this.#isStopped || job.dueAt > now()) return locked.moveToDelayed(job.dueAt, token)
    if (await this.#attemptRenewing(job, () => locked.extendLock(token, LOCK_MS))) {
      await locked.moveToCompleted(undefined, token, false)
    } else {
      await locked.moveToDelayed(now() + retryDelay(locked.attemptsStarted), token)
    }
  }

  /**
   * Fetches jobs while this replica's clock is wrong. BullMQ would release delayed jobs by that wrong clock, so this
   * does not ask BullMQ for a job. But this may be the only replica, and a pump must still stop. So it reads the queue,
   * and runs the due jobs that no other replica has taken.
   */
  async #takeLeftJobs(): Promise<void> {
    const { queue, store, concurrency } = this.parts
    const earliest = await queue.getRanges(['waiting', 'delayed'], 0, concurrency - 1, true)
    for (const key of earliest.filter((key) => jobOf(key).dueAt + LEFT_TO_OTHERS_MS <= now())) {
      if (!this.#hasRoom) return
      const lock = `queue:taken:${queue.name}:${key}`
      if (await store.create(lock, '1', LOCK_MS / 1000)) this.#begin(this.#runLeft(key, lock).catch(this.#report))
    }
  }

  /**
   * Runs a job that no other replica took. If the job fails, its lock stays until it expires and so delays the next
   * try.
   */
  async #runLeft(key: string, lock: string): Promise<void> {
    const { queue, store } = this.parts
    if (!(await this.#attemptRenewing(jobOf(key), () => store.replace(lock, '1', LOCK_MS / 1000)))) return
    await queue.remove(key)
    await store.delete(lock)
  }

  async #attemptRenewing(job: Job, renewLock: () => Promise<unknown>): Promise<boolean> {
    const renewing = setInterval(() => void renewLock().catch(this.#report), LOCK_RENEWAL_MS).unref()
    const succeeded = await this.#attempt(job)
    clearInterval(renewing)
    return succeeded
  }

  #begin(work: Promise<void>): void {
    void this.#running.add(work).then(() => {
      const wasFull = this.#running.size === this.parts.concurrency - 1
      if (wasFull) this.expectJobAt(now())
    })
  }
}
