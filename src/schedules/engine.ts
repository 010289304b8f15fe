import type { Registry } from 'prom-client'
import type { Caller } from '../base/caller.js'
import type { Home } from '../home/home.js'
import type { Owner } from '../home/owner.js'
import type { Storage } from '../store/sealed-records.js'
import { Books, taskOf } from './storage/schedule-store.js'
import { Claims } from './storage/claims.js'
import { ScheduleDesk } from './service.js'
import type { DueQueue } from './queue/job-queue.js'
import { ScheduleMetrics } from './metrics.js'
import type { Parts } from './dependencies.js'
import { endEarly, runEnd } from './runs/run-end.js'
import { runStart } from './runs/run-start.js'
import { watch } from './triggers/watch.js'

export interface SchedulesOptions extends Omit<Parts, 'books' | 'claims' | 'metrics'> {
  storage: Storage
  queue: DueQueue
  registry: Registry
  watchIntervalMs: number
}

/** The engine. It runs commands through `Home`, like any caller. */
export class Schedules {
  readonly #parts: Parts
  readonly #queue: DueQueue

  constructor({ storage, queue, registry, watchIntervalMs, ...parts }: SchedulesOptions) {
    this.#queue = queue
    const books = new Books(storage, queue, watchIntervalMs)
    this.#parts = { ...parts, books, claims: new Claims(storage), metrics: new ScheduleMetrics(registry, queue) }
  }

  /** The caller's schedules, for one call. */
  of(caller: Caller, home: Home, inPerson = false): ScheduleDesk {
    return new ScheduleDesk(this.#parts, caller, home, inPerson)
  }

  /** From now on this replica runs its share of what is due. */
  start(): Promise<void> {
    return this.#queue.start((jobId, dueAt) => {
      const task = taskOf(jobId)
      if (task.step === 'watch') return watch(this.#parts, task.bookId, dueAt)
      return (task.step === 'start' ? runStart : runEnd)(this.#parts, task.bookId, task.scheduleId, dueAt)
    })
  }

  /** Drops a user's starts, and tries each of their ends now. Gives how many ends are still not confirmed. */
  async windUp(owner: Owner): Promise<number> {
    const book = await this.#parts.books.update(owner, (stored) => {
      for (const schedule of stored.schedules) delete schedule.start
      return stored
    })
    const ended = await Promise.all(
      book.schedules.map(async (one) => ((await endEarly(this.#parts, book, one)) ? [one.id] : [])),
    )
    return this.#parts.books.update(owner, (stored) => {
      stored.schedules = stored.schedules.filter(({ id }) => !ended.flat().includes(id))
      return stored.schedules.length
    })
  }
}
