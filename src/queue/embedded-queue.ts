import pLimit from 'p-limit'
import { now } from '../base/clock.js'
import type { Store } from '../store/store.js'
import { jobOf, keyOf, QUEUE_PREFIXES } from './job-queue.js'
import type { Job, JobCounts, JobHandler, OpenQueue, QueueName, WorkOptions } from './job-queue.js'
import { catchingFailures, JOBS_AT_ONCE, retryDelay, RunningJobs, type Log } from './running-jobs.js'

/** The lifetime of a stored job, in seconds. The store requires a lifetime, and a job must survive any downtime. */
const A_CENTURY = 100 * 365 * 86_400
/** The queue checks the time at least this often. A timer does not notice if the clock is set or the machine sleeps. */
const LONGEST_SLEEP_MS = 500

interface KnownJob extends Job {
  state: 'waiting' | 'in line' | 'running' | 'failed'
  failures: number
}

/** The index of the embedded store that lists a queue's jobs. */
export const indexOf = (name: QueueName): string => `${QUEUE_PREFIXES[name]}:${name}`

export async function storedJobs(store: Store, name: QueueName): Promise<Job[]> {
  return (await store.members(indexOf(name))).map(jobOf)
}

/** A queue on the embedded store. The store keeps the jobs, and one timer watches a copy of them in memory. */
export class EmbeddedQueue implements OpenQueue {
  readonly #jobs = new Map<string, KnownJob>()
  readonly #inTurn = pLimit(JOBS_AT_ONCE)
  readonly #running = new RunningJobs()
  #earliest = Infinity
  #timer: NodeJS.Timeout | undefined
  /** Runs one job. It is set only between `start` and `drain`. */
  #attempt: ((job: Job) => Promise<boolean>) | undefined
  #drained: Promise<void> | undefined

  constructor(
    private readonly name: QueueName,
    private readonly store: Store,
    private readonly log: Log,
  ) {}

  async add(id: string, dueAt: number): Promise<void> {
    await this.store.addMember(indexOf(this.name), keyOf({ id, dueAt }), A_CENTURY)
    this.#remember({ id, dueAt })
  }

  async remove(id: string, dueAt: number): Promise<void> {
    const key = keyOf({ id, dueAt })
    if (this.#jobs.get(key)?.state === 'running') return
    this.#jobs.delete(key)
    await this.store.removeMember(indexOf(this.name), key).catch(() => undefined)
  }

  async start(handler: JobHandler, { concurrency = JOBS_AT_ONCE }: WorkOptions = {}): Promise<void> {
    for (const job of await storedJobs(this.store, this.name)) this.#remember(job)
    const runAndRemove: JobHandler = async (id, dueAt) => {
      await handler(id, dueAt)
      await this.store.removeMember(indexOf(this.name), keyOf({ id, dueAt }))
    }
    this.#inTurn.concurrency = concurrency
    this.#attempt = catchingFailures(runAndRemove, this.log, this.name)
    this.#sleep()
  }

  async counts(): Promise<JobCounts> {
    const stored = await storedJobs(this.store, this.name)
    const waiting = stored.filter((job) => this.#jobs.get(keyOf(job))?.state !== 'running')
    const time = now()
    return { waiting: waiting.length, overdue: waiting.filter(({ dueAt }) => dueAt <= time).length }
  }

  /** This queue takes its jobs from memory, which cannot fail. */
  expectWorking(): void {}

  drain(): Promise<void> {
    this.#attempt = undefined
    clearTimeout(this.#timer)
    return (this.#drained ??= this.#running.ended())
  }

  #remember(job: Job): void {
    const key = keyOf(job)
    if (this.#jobs.has(key)) return
    const known: KnownJob = { ...job, state: 'waiting', failures: 0 }
    this.#jobs.set(key, known)
    this.#wait(known)
  }

  #wait(job: KnownJob): void {
    job.state = 'waiting'
    if (job.dueAt >= this.#earliest) return
    this.#earliest = job.dueAt
    this.#sleep()
  }

  #sleep(): void {
    if (!this.#attempt) return
    clearTimeout(this.#timer)
    const delay = Math.max(0, Math.min(this.#earliest - now(), LONGEST_SLEEP_MS))
    this.#timer = setTimeout(() => this.#wake(), delay)
  }

  #wake(): void {
    const time = now()
    if (this.#earliest <= time) {
      const waiting = [...this.#jobs.values()].filter(({ state }) => state === 'waiting')
      const due = waiting.filter(({ dueAt }) => dueAt <= time).sort((a, b) => a.dueAt - b.dueAt)
      this.#earliest = waiting.reduce((first, { dueAt }) => (dueAt > time ? Math.min(first, dueAt) : first), Infinity)
      for (const job of due) {
        job.state = 'in line'
        void this.#inTurn(() => this.#running.add(this.#run(job)))
      }
    }
    this.#sleep()
  }

  async #run(job: KnownJob): Promise<void> {
    const key = keyOf(job)
    const wasRemoved = this.#jobs.get(key) !== job
    if (wasRemoved || !this.#attempt) return
    // The clock may have been set back while the job waited for a free slot.
    if (job.dueAt > now()) return this.#wait(job)

    job.state = 'running'
    if (await this.#attempt(job)) {
      this.#jobs.delete(key)
    } else {
      job.state = 'failed'
      setTimeout(() => this.#wait(job), retryDelay(++job.failures)).unref()
    }
  }
}
