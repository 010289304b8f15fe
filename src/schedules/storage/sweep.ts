import { setTimeout as sleep } from 'node:timers/promises'
import { now } from '../../base/clock.js'
import { SECOND } from '../../base/time-words.js'
import { scanRecords } from '../../store/scan-records.js'
import type { Dependencies } from '../dependencies.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { EmergencyStops } from '../runs/emergency-stops.js'
import { mergeOlderRecords } from './merge-older-records.js'
import { SCHEDULE_RECORDS } from './schedule-store.js'
import { recordOfBook, type Book } from './upgrade/book.js'
import { BOOKS } from './upgrade/books.js'

const CHECK_INTERVAL_MS = 3 * SECOND
const SHORTEST_REPAIR_PAUSE_MS = 30 * SECOND
/** The pause after a repair is this many times as long as the repair took, so a large store is swept less often. */
const PAUSE_FACTOR = 20
/** If the clock is set back by less than this, the delay of a poll does not matter. */
const CLOCK_STEP_MS = 2 * SECOND
const RECORDS_AT_ONCE = 50
const TURN_KEY = 'routines:swept'

/**
 * Walks all users' records in the background. While the store takes writes, it adds the jobs that were lost, and adopts
 * what an earlier release stored. While the store can only be read, it sends the ends that switch off or shut.
 */
export class Sweep {
  readonly #stopping = new AbortController()
  readonly #stops: EmergencyStops
  #running: Promise<void> | undefined
  #clockOrigin = -Infinity

  constructor(private readonly dependencies: Dependencies) {
    this.#stops = new EmergencyStops(dependencies)
  }

  start(): void {
    this.#running = this.#run()
  }

  async stop(): Promise<void> {
    this.#stopping.abort()
    await this.#running
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping
    const { store } = this.dependencies.scheduleStore.storage
    // Jobs can get lost in a restart or an outage, so a repair follows each.
    let mustRepair = true
    while (!signal.aborted) {
      // After the clock is set back, the next poll of each trigger lies far ahead.
      if (this.#wasClockSetBack()) mustRepair = true
      try {
        await store.ping()
        if (mustRepair || (await store.create(TURN_KEY, '1', SHORTEST_REPAIR_PAUSE_MS / SECOND))) await this.#repair()
        mustRepair = false
      } catch {
        // The store logs its own outage. If it cannot even be read, nothing can be done until it is back.
        mustRepair = true
        await this.#sendStops().catch(() => undefined)
      }
      await sleep(CHECK_INTERVAL_MS, undefined, { signal, ref: false }).catch(() => undefined)
    }
  }

  #wasClockSetBack(): boolean {
    const before = this.#clockOrigin
    this.#clockOrigin = now() - performance.now()
    return this.#clockOrigin < before - CLOCK_STEP_MS
  }

  async #sendStops(): Promise<void> {
    await this.#each<ScheduleRecord>(SCHEDULE_RECORDS, (record) => this.#stops.send(record))
    await this.#each<Book>(BOOKS, (book) => this.#stops.send(recordOfBook(book, now())))
  }

  async #repair(): Promise<void> {
    const { scheduleStore, books, projects } = this.dependencies
    const startedAt = performance.now()
    await this.#each<Book>(BOOKS, (book) => books.adopt(scheduleStore.idOf(book)))
    await this.#each<ScheduleRecord>(SCHEDULE_RECORDS, async (record) => {
      const project = projects.restore(record.projectId, record.apiKey)
      if (project && project.id !== record.projectId)
        await mergeOlderRecords(this.dependencies, { project, userId: record.userId })
      else await scheduleStore.jobs.repair(scheduleStore.idOf(record), record)
    })
    const pauseMs = Math.max(SHORTEST_REPAIR_PAUSE_MS, PAUSE_FACTOR * (performance.now() - startedAt))
    await scheduleStore.storage.store.set(TURN_KEY, '1', Math.ceil(pauseMs / SECOND))
  }

  /** One record that fails is logged, and does not keep the others from their turn. */
  async #each<Value>(kind: string, visit: (record: Value) => Promise<void>): Promise<void> {
    const { scheduleStore, log } = this.dependencies
    for await (const batch of scanRecords(scheduleStore.storage, `${kind}:`)) {
      const records = batch.filter(({ isSealed }) => isSealed).map(({ record }) => record as Value)
      for (let from = 0; from < records.length; from += RECORDS_AT_ONCE) {
        if (this.#stopping.signal.aborted) return
        const results = await Promise.allSettled(records.slice(from, from + RECORDS_AT_ONCE).map(visit))
        const failed = results.find((result) => result.status === 'rejected')
        if (failed && !this.#stopping.signal.aborted)
          log.error({ err: failed.reason }, 'the sweep could not handle a user')
      }
    }
  }
}
