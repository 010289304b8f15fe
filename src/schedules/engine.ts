import type { Registry } from 'prom-client'
import type { Caller } from '../base/caller.js'
import type { Home } from '../home/home.js'
import type { Owner } from '../home/owner.js'
import type { Storage } from '../store/sealed-records.js'
import { ScheduleStore, taskOf } from './storage/schedule-store.js'
import { Claims } from './storage/claims.js'
import { ScheduleService } from './service.js'
import type { JobQueue } from '../queue/job-queue.js'
import { ScheduleMetrics } from './metrics.js'
import type { Dependencies } from './dependencies.js'
import { endEarly, runEnd } from './runs/run-end.js'
import { runStart } from './runs/run-start.js'
import { watch } from './triggers/watch.js'

export interface ScheduleEngineOptions extends Omit<Dependencies, 'scheduleStore' | 'claims' | 'metrics'> {
  storage: Storage
  queue: JobQueue
  registry: Registry
  watchIntervalMs: number
}

/** The engine. It runs commands through `Home`, like any caller. */
export class ScheduleEngine {
  readonly #dependencies: Dependencies
  readonly #queue: JobQueue

  constructor({ storage, queue, registry, watchIntervalMs, ...dependencies }: ScheduleEngineOptions) {
    this.#queue = queue
    const scheduleStore = new ScheduleStore(storage, queue, watchIntervalMs)
    this.#dependencies = {
      ...dependencies,
      scheduleStore,
      claims: new Claims(storage),
      metrics: new ScheduleMetrics(registry, queue),
    }
  }

  /** The caller's schedules, for one call. */
  of(caller: Caller, home: Home, inPerson = false): ScheduleService {
    return new ScheduleService(this.#dependencies, caller, home, inPerson)
  }

  /** From now on this replica runs its share of what is due. */
  start(): Promise<void> {
    return this.#queue.start((jobId, dueAt) => {
      const task = taskOf(jobId)
      if (task.step === 'watch') return watch(this.#dependencies, task.bookId, dueAt)
      return (task.step === 'start' ? runStart : runEnd)(this.#dependencies, task.bookId, task.scheduleId, dueAt)
    })
  }

  /** Drops a user's starts, and tries each of their ends now. Gives how many ends are still not confirmed. */
  async windUp(owner: Owner): Promise<number> {
    const book = await this.#dependencies.scheduleStore.update(owner, (stored) => {
      for (const schedule of stored.schedules) delete schedule.start
      return stored
    })
    const ended = await Promise.all(
      book.schedules.map(async (one) => ((await endEarly(this.#dependencies, book, one)) ? [one.id] : [])),
    )
    return this.#dependencies.scheduleStore.update(owner, (stored) => {
      stored.schedules = stored.schedules.filter(({ id }) => !ended.flat().includes(id))
      return stored.schedules.length
    })
  }
}
