import type { BaseLogger } from 'pino'
import { now } from '../../base/clock.js'
import { MINUTE } from '../../base/time-words.js'
import type { JobQueue } from '../../queue/job-queue.js'
import type { RecordingStore } from '../storage/recording-store.js'
import type { Recording } from './recording.js'

/** The limit is low, so that history does not use up the connections to the cloud that commands need. */
const READINGS_AT_ONCE = 50
const REPAIR_EVERY_INTERVALS = 5
const LONGEST_REPAIR_WAIT_MS = 5 * MINUTE
const REPAIR_BATCH = 100

export interface ReadingJobsOptions {
  queue: JobQueue
  recordings: RecordingStore
  log: Pick<BaseLogger, 'error'>
  intervalMs: number
  read: (recording: Recording) => Promise<void>
}

/** Keeps one job in the queue for each recorded home. A job queues its successor, and a timer replaces lost jobs. */
export class ReadingJobs {
  #repairTimer: NodeJS.Timeout | undefined
  #repairing: Promise<void> | undefined

  constructor(private readonly options: ReadingJobsOptions) {}

  async start(): Promise<void> {
    const { queue, intervalMs } = this.options
    await queue.start((id) => this.#run(id), { concurrency: READINGS_AT_ONCE })
    const waitMs = Math.min(REPAIR_EVERY_INTERVALS * intervalMs, LONGEST_REPAIR_WAIT_MS)
    this.#repairTimer = setInterval(() => this.#startRepair(), waitMs).unref()
    this.#startRepair()
  }

  async stop(): Promise<void> {
    clearInterval(this.#repairTimer)
    this.#repairTimer = undefined
    await this.#repairing
  }

  /**
   * Queues a home's next reading. Its time within the interval follows from the recording's id, which spreads the homes
   * out. It also makes every replica add the same job, and the queue keeps that job once.
   */
  addNext(id: string): Promise<void> {
    const { queue, intervalMs } = this.options
    const offset = parseInt(id.slice(0, 8), 16) % intervalMs
    return queue.add(id, (Math.floor((now() - offset) / intervalMs) + 1) * intervalMs + offset)
  }

  async #run(id: string): Promise<void> {
    const { recordings, read, log } = this.options
    const recording = await recordings.get(id)
    if (!recording) return
    // A reading that fails is not tried again, and the next is queued only now. So a slow cloud piles up no jobs.
    await read(recording).catch((err: unknown) => {
      log.error({ err, project: recording.projectId, user: recording.userId }, 'history could not be recorded')
    })
    await this.addNext(id)
  }

  #startRepair(): void {
    this.#repairing ??= this.#addLostJobs()
      .catch((err: unknown) => this.options.log.error({ err }, 'the jobs of history could not be checked'))
      .finally(() => (this.#repairing = undefined))
  }

  async #addLostJobs(): Promise<void> {
    const ids = await this.options.recordings.ids()
    for (let first = 0; first < ids.length && this.#repairTimer; first += REPAIR_BATCH)
      await Promise.all(ids.slice(first, first + REPAIR_BATCH).map((id) => this.addNext(id)))
  }
}
