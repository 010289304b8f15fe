import pLimit from 'p-limit'
import type { Store } from '../store/store.js'
import { jobOf, keyOf, type JobCounts, type JobQueue, type Job, type JobHandler } from './job-queue.js'
import { restAfter, RunningJobs, JOBS_AT_ONCE, type Log } from './running-jobs.js'

export const DUE_INDEX = 'schedules:due'
/** An index wants a lifetime, and a job must outlast any downtime. */
const A_CENTURY = 100 * 365 * 86_400
/** Timers do not follow the wall clock, which may be set, or run on while the machine sleeps. */
const LONGEST_SLEEP_MS = 500

interface HeldJob extends Job {
  state: 'waiting' | 'in line' | 'running' | 'resting'
  failures: number
}

/** Every job in an embedded store, for moving them to Redis. */
export async function storedJobs(store: Store): Promise<Job[]> {
  return (await store.members(DUE_INDEX)).map(jobOf)
}

/** What is due on the embedded store. The store has the jobs, and one timer watches a copy that `start` reads. */
export class TimerQueue implements JobQueue {
  readonly #jobs = new Map<string, HeldJob>()
  readonly #inTurn = pLimit(JOBS_AT_ONCE)
  #earliest = Infinity
  #timer: NodeJS.Timeout | undefined
  /** Present between `start` and `close`. */
  #runs: RunningJobs | undefined

  constructor(
    private readonly store: Store,
    private readonly log: Log,
  ) {}

  async add(id: string, dueAt: number): Promise<void> {
    await this.store.addMember(DUE_INDEX, keyOf({ id, dueAt }), A_CENTURY)
    this.#hold({ id, dueAt })
  }

  async remove(id: string, dueAt: number): Promise<void> {
    const key = keyOf({ id, dueAt })
    if (this.#jobs.get(key)?.state === 'running') return
    this.#jobs.delete(key)
    await this.store.removeMember(DUE_INDEX, key).catch(() => undefined)
  }

  async start(run: JobHandler): Promise<void> {
    for (const job of await storedJobs(this.store)) this.#hold(job)
    this.#runs = new RunningJobs(async (id, dueAt) => {
      await run(id, dueAt)
      await this.store.removeMember(DUE_INDEX, keyOf({ id, dueAt }))
    }, this.log)
    this.#sleep()
  }

  async counts(): Promise<JobCounts> {
    const stateOf = (job: Job): string | undefined => this.#jobs.get(keyOf(job))?.state
    const waiting = (await storedJobs(this.store)).filter((job) => stateOf(job) !== 'running')
    const overdue = waiting.filter((job) => job.dueAt <= Date.now() && stateOf(job) !== 'resting')
    return { waiting: waiting.length, overdue: overdue.length }
  }

  async close(): Promise<void> {
    const runs = this.#runs
    this.#runs = undefined
    clearTimeout(this.#timer)
    await runs?.ended()
  }

  #hold(job: Job): void {
    const key = keyOf(job)
    if (this.#jobs.has(key)) return
    const held: HeldJob = { ...job, state: 'waiting', failures: 0 }
    this.#jobs.set(key, held)
    this.#wait(held)
  }

  #wait(job: HeldJob): void {
    job.state = 'waiting'
    if (job.dueAt >= this.#earliest) return
    this.#earliest = job.dueAt
    this.#sleep()
  }

  #sleep(): void {
    if (!this.#runs) return
    clearTimeout(this.#timer)
    const delay = Math.max(0, Math.min(this.#earliest - Date.now(), LONGEST_SLEEP_MS))
    this.#timer = setTimeout(() => this.#wake(), delay)
  }

  #wake(): void {
    const now = Date.now()
    if (this.#earliest <= now) {
      const waiting = [...this.#jobs.values()].filter(({ state }) => state === 'waiting')
      const due = waiting.filter(({ dueAt }) => dueAt <= now).sort((a, b) => a.dueAt - b.dueAt)
      this.#earliest = waiting.reduce((first, { dueAt }) => (dueAt > now ? Math.min(first, dueAt) : first), Infinity)
      for (const job of due) {
        job.state = 'in line'
        void this.#inTurn(() => this.#deliver(job))
      }
    }
    this.#sleep()
  }

  async #deliver(job: HeldJob): Promise<void> {
    const key = keyOf(job)
    const removed = this.#jobs.get(key) !== job
    if (removed || !this.#runs) return
    // The clock may have been set back while the job stood in line.
    if (job.dueAt > Date.now()) return this.#wait(job)

    job.state = 'running'
    if (await this.#runs.attempt(job)) {
      this.#jobs.delete(key)
    } else {
      job.state = 'resting'
      setTimeout(() => this.#wait(job), restAfter(++job.failures)).unref()
    }
  }
}
