import type { BaseLogger } from 'pino'
import type { Job, JobHandler } from './job-queue.js'

/**
 * How many jobs of a queue run at once by default. A run has at most ten cloud requests open, so 200 runs fit in one
 * project's request queue. That leaves room for users, whose calls would otherwise be refused as `busy`.
 */
export const JOBS_AT_ONCE = 200

const LONGEST_RETRY_DELAY_MS = 3000
const DRAIN_TIMEOUT_MS = 6000
const LOG_INTERVAL_MS = 60_000

export type Log = Pick<BaseLogger, 'info' | 'error'>

/** How long a job waits after it has failed so many times. */
export function retryDelay(failures: number): number {
  return Math.min(500 * 2 ** (failures - 1), LONGEST_RETRY_DELAY_MS)
}

/** Logs an error at most once a minute, since one outage fails every job. */
export function logOnceAMinute(log: Log, queue: string, message: string): (err: unknown) => void {
  let quietUntil = 0
  return (err) => {
    if (performance.now() < quietUntil) return
    quietUntil = performance.now() + LOG_INTERVAL_MS
    log.error({ err, queue }, message)
  }
}

/** Wraps a handler so that it never rejects. The wrapper logs a failure, and resolves to whether the job succeeded. */
export function catchingFailures(handler: JobHandler, log: Log, queue: string): (job: Job) => Promise<boolean> {
  const report = logOnceAMinute(log, queue, 'a due job failed, and will be tried again')
  return async ({ id, dueAt }) => {
    try {
      await handler(id, dueAt)
      return true
    } catch (error) {
      report(error)
      return false
    }
  }
}

/** The jobs of one queue that are running in this process. */
export class RunningJobs {
  readonly #running = new Set<Promise<void>>()

  get size(): number {
    return this.#running.size
  }

  /** Counts `work` as running until it ends. `work` must not reject. */
  async add(work: Promise<void>): Promise<void> {
    this.#running.add(work)
    await work
    this.#running.delete(work)
  }

  /** Waits a few seconds at most for the running jobs. A job that has not finished by then will run again later. */
  ended(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, DRAIN_TIMEOUT_MS)
      void Promise.all(this.#running).then(() => resolve(clearTimeout(timer)))
    })
  }
}
