import { setTimeout as sleep } from 'node:timers/promises'
import { SECOND } from '../../base/time-words.js'
import { scanRecords } from '../../store/scan-records.js'
import type { Dependencies } from '../dependencies.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { EmergencyStops } from '../runs/emergency-stops.js'
import { gather } from './gather.js'
import { SCHEDULE_RECORDS } from './schedule-store.js'
import { BOOKS } from './upgrade/books.js'

const CHECK_INTERVAL_MS = 3 * SECOND
const SHORTEST_REPAIR_PAUSE_MS = 30 * SECOND
/** The pause after a repair is this many times as long as the repair took, so a large store is swept less often. */
const PAUSE_FACTOR = 20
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
    // A start and an outage are when jobs get lost, so each is followed by a repair.
    let mustRepair = true
    while (!signal.aborted) {
      try {
        await store.ping()
        if (mustRepair || (await store.create(TURN_KEY, '1', SHORTEST_REPAIR_PAUSE_MS / SECOND))) await this.#repair()
        mustRepair = false
      } catch {
        // The store logs its own outage. If it cannot even be read, nothing can be done until it is back.
        mustRepair = true
        await this.#each(SCHEDULE_RECORDS, (record) => this.#stops.send(record)).catch(() => undefined)
      }
      await sleep(CHECK_INTERVAL_MS, undefined, { signal, ref: false }).catch(() => undefined)
    }
  }

  async #repair(): Promise<void> {
    const { scheduleStore, books, projects } = this.dependencies
    const startedAt = performance.now()
    await this.#each(BOOKS, (owner) => books.adopt(scheduleStore.idOf(owner)))
    await this.#each(SCHEDULE_RECORDS, async (record) => {
      const project = projects.restore(record.projectId, record.apiKey)
      if (project && project.id !== record.projectId)
        await gather(this.dependencies, { project, userId: record.userId })
      else await scheduleStore.jobs.repair(scheduleStore.idOf(record), record)
    })
    const pauseMs = Math.max(SHORTEST_REPAIR_PAUSE_MS, PAUSE_FACTOR * (performance.now() - startedAt))
    await scheduleStore.storage.store.set(TURN_KEY, '1', Math.ceil(pauseMs / SECOND))
  }

  /** One record that fails is logged, and does not keep the others from their turn. */
  async #each(kind: string, visit: (record: ScheduleRecord) => Promise<void>): Promise<void> {
    const { scheduleStore, log } = this.dependencies
    for await (const batch of scanRecords(scheduleStore.storage, `${kind}:`)) {
      const records = batch.filter(({ isSealed }) => isSealed).map(({ record }) => record as ScheduleRecord)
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
