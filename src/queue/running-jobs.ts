import type { BaseLogger } from 'pino'
import type { Job, JobHandler } from './job-queue.js'

/**
 * A run has at most ten cloud requests open. So all of them together fit in one project's lane and leave room for
 * its users, who would otherwise be turned away as `busy`.
 */
export const JOBS_AT_ONCE = 200

const LONGEST_REST_MS = 10_000
const CLOSING_GRACE_MS = 6000
const QUIET_MS = 60_000

export type Log = Pick<BaseLogger, 'info' | 'error'>

/** How long a job rests after its nth failed run. */
export function restAfter(failures: number): number {
  return Math.min(500 * 2 ** (failures - 1), LONGEST_REST_MS)
}

/** Logs at most once a minute, since one outage fails every job. */
export function sparingly(log: Log, message: string): (err: unknown) => void {
  let quietUntil = 0
  return (err) => {
    if (performance.now() < quietUntil) return
    quietUntil = performance.now() + QUIET_MS
    log.error({ err }, message)
  }
}

/** Waits until `work` settles, or `ms` have passed. */
export function atMost(ms: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms)
    void Promise.allSettled([work]).then(() => resolve(clearTimeout(timer)))
  })
}

/** The runs that are under way in this process. */
export class RunningJobs {
  readonly #underWay = new Set<Promise<void>>()
  readonly #report: (err: unknown) => void

  constructor(
    private readonly run: JobHandler,
    log: Log,
  ) {
    this.#report = sparingly(log, 'a due job failed, and will be tried again')
  }

  /** False if the run failed. */
  async attempt({ id, dueAt }: Job): Promise<boolean> {
    const running = (async () => this.run(id, dueAt))()
    this.#underWay.add(running)
    try {
      await running
      return true
    } catch (error) {
      this.#report(error)
      return false
    } finally {
      this.#underWay.delete(running)
    }
  }

  ended(): Promise<void> {
    return atMost(CLOSING_GRACE_MS, Promise.allSettled(this.#underWay))
  }
}
