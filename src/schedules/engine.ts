import type { Registry } from 'prom-client'
import type { Caller } from '../base/caller.js'
import { now } from '../base/clock.js'
import type { Home } from '../home/home.js'
import type { Owner } from '../home/owner.js'
import type { JobQueues } from '../queue/job-queue.js'
import type { Storage } from '../store/sealed-records.js'
import type { Dependencies } from './dependencies.js'
import { HouseholderSchedules } from './householder-service.js'
import { ScheduleMetrics } from './metrics.js'
import { schedulesIn } from './model/schedule.js'
import { recordOwnerOf } from './model/schedule-record.js'
import { followClocks } from './routines/follow-clocks.js'
import { pauseOrphans, revokeOrphans } from './routines/connections.js'
import { runDue, runJob } from './runs/run-due.js'
import { ScheduleService } from './service.js'
import { mergeOlderRecords } from './storage/merge-older-records.js'
import { ScheduleJobs, taskOf } from './storage/schedule-jobs.js'
import { ScheduleStore } from './storage/schedule-store.js'
import { Sweep } from './storage/sweep.js'
import { Books } from './storage/upgrade/books.js'
import { Watch, type WatchOptions } from './triggers/watch.js'

interface ScheduleEngineOptions extends Omit<Dependencies, 'scheduleStore' | 'books' | 'metrics'> {
  storage: Storage
  queues: Pick<JobQueues, 'get'>
  registry: Registry
  watchIntervalMs: number
}

/** Runs all users' routines and ends. It sends commands through `Home`, like any caller. */
export class ScheduleEngine {
  readonly #dependencies: Dependencies
  readonly #queues: ScheduleEngineOptions['queues']
  readonly #sweep: Sweep

  constructor({ storage, queues, registry, watchIntervalMs, ...dependencies }: ScheduleEngineOptions) {
    const queue = queues.get('routines')
    const scheduleStore = new ScheduleStore(storage, new ScheduleJobs(queue, watchIntervalMs))
    const metrics = new ScheduleMetrics(registry, queue)
    this.#dependencies = { ...dependencies, scheduleStore, books: new Books(scheduleStore), metrics }
    this.#queues = queues
    this.#sweep = new Sweep(this.#dependencies)
  }

  /** The caller's schedules, for one call. */
  of(caller: Caller, home: Home): ScheduleService {
    return new ScheduleService({ dependencies: this.#dependencies, caller, home })
  }

  /** For the account pages. `home` is the one that the householder sees. */
  inPerson(caller: Caller, home: Home): HouseholderSchedules {
    return new HouseholderSchedules({ dependencies: this.#dependencies, caller, home })
  }

  /** From now on this replica runs its share of what is due. */
  async start(options: WatchOptions): Promise<void> {
    const dependencies = this.#dependencies
    const watch = new Watch(dependencies, options)
    await this.#queues.get('routines').start((jobId, dueAt) => {
      const { recordId, isPoll } = taskOf(jobId)
      return isPoll ? watch.poll(recordId, dueAt) : runJob(dependencies, recordId, dueAt)
    })
    // A job of release 8935d65 begins with the id of a book, whose schedules get jobs of their own once it is adopted.
    await this.#queues.get('due').start((jobId) => dependencies.books.adopt(taskOf(jobId).recordId))
    this.#sweep.start()
  }

  async stop(): Promise<void> {
    this.#dependencies.scheduleStore.close()
    await this.#sweep.stop()
  }

  /** Pauses the routines of a user's connections that have ended, or may only view. */
  async checkConnections(owner: Owner): Promise<void> {
    const { scheduleStore, books } = this.#dependencies
    await books.adopt(scheduleStore.idOf(owner))
    await pauseOrphans(this.#dependencies, await scheduleStore.read(owner))
  }

  /** After "Disconnect all", only the householder can hand a routine to an assistant. */
  async revokeOrphans(owner: Owner): Promise<void> {
    await this.checkConnections(owner)
    await this.#dependencies.scheduleStore.update(owner, revokeOrphans)
  }

  /** Moves a user's pending times after the householder has changed a zone or a place. */
  async followClocks(caller: Caller): Promise<void> {
    const { scheduleStore, homes } = this.#dependencies
    await mergeOlderRecords(this.#dependencies, caller)
    await followClocks(this.#dependencies, homes.of(caller), await scheduleStore.read(recordOwnerOf(caller)))
  }

  /** Drops a user's routines, and tries each of their ends now. Gives how many schedules still have an end left. */
  async endAllNow(owner: Owner): Promise<number> {
    const { scheduleStore, books } = this.#dependencies
    await books.adopt(scheduleStore.idOf(owner))
    const time = now()
    const { record } = await scheduleStore.update(owner, (stored) => {
      Object.assign(stored, { routines: [], runs: [], holdsBefore: undefined })
      for (const hold of stored.holds) {
        // Like an `until` that is never met, these ends switch nothing on.
        Object.assign(hold, { endsAt: Math.min(hold.endsAt, time), waitsForUntil: true })
        if (hold.tries) hold.tries.nextAt = time
      }
    })
    return schedulesIn((await runDue(this.#dependencies, record, {})).record).length
  }
}
