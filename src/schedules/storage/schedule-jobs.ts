import { now } from '../../base/clock.js'
import { DAY, SECOND } from '../../base/time-words.js'
import type { JobQueue } from '../../queue/job-queue.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { nextPollTimes, watchedIds } from '../triggers/what-to-watch.js'
import { wakeTimeOf } from './wake-time.js'

/** A job that is queued before a write waits at least this long, so that it finds the write done. */
const WRITE_MS = 2 * SECOND
/** How far apart two replicas' clocks may be. */
const CLOCKS_DIFFER_MS = SECOND
/** The time between two polls of a home that waits for motion, presence or a door. */
export const FAST_POLL_INTERVAL_MS = 2 * SECOND

/** The jobs that a record needs. `wakeAt` is undefined if the running job will queue the next one itself. */
interface Needs {
  wakeAt: number | undefined
  watched: string
}

/** Reads a job's id. A `.due` job runs the due work in one user's record, and a `.look` job polls their conditions. */
export function taskOf(jobId: string): { recordId: string; isPoll: boolean } {
  const [recordId = '', kind] = jobId.split('.')
  return { recordId, isPoll: kind === 'look' }
}

/**
 * Queues the jobs that the records need: for each user, one for the next due work and one for the next poll. No job is
 * ever removed. A job with nothing to do is harmless, but a record without a job would never run.
 */
export class ScheduleJobs {
  constructor(
    private readonly queue: Pick<JobQueue, 'add'>,
    readonly watchIntervalMs: number,
  ) {}

  needsOf(record: ScheduleRecord): Needs {
    return { wakeAt: wakeTimeOf(record), watched: watchedIds(record).join() }
  }

  /** Queues a changed record's jobs before the write. Gives a function that the caller must run after the write. */
  async addForChange(recordId: string, record: ScheduleRecord, before: Needs): Promise<() => Promise<void>> {
    const { wakeAt = Infinity, watched } = this.needsOf(record)
    const wakes = before.wakeAt !== undefined && wakeAt !== before.wakeAt && wakeAt < Infinity
    const polls = watched !== before.watched
    const fallbackAt = Math.max(wakeAt, now() + WRITE_MS)
    await Promise.all([wakes && this.wake(recordId, fallbackAt), polls && this.#pollSoon(recordId, record)])
    return async () => {
      // The first job may be too late, or may have run before a slow write arrived.
      const needsAnother = wakes && (fallbackAt > wakeAt || now() > fallbackAt - CLOCKS_DIFFER_MS)
      const adding = [
        needsAnother && this.wake(recordId, Math.max(wakeAt, now())),
        polls && this.#pollSoon(recordId, record),
      ]
      // The record is stored, so its request has succeeded. The sweep adds a job that fails here.
      await Promise.allSettled(adding.filter((one) => one !== false))
    }
  }

  /** Queues all that a record needs, in case a job was lost. A job that is there already stays the only one. */
  async repair(recordId: string, record: ScheduleRecord): Promise<void> {
    const { at, isReading } = nextPollTimes(record, now())
    const pollAt = Math.min(at, isReading ? this.nextTick(recordId, this.watchIntervalMs) : Infinity)
    await Promise.all([this.wake(recordId, wakeTimeOf(record)), this.poll(recordId, pollAt)])
  }

  /** A time that is far ahead is approached a day at a time, so that the spare jobs of cancelled schedules soon go. */
  async wake(recordId: string, time: number): Promise<void> {
    if (time < Infinity)
      await this.queue.add(`${recordId}.due`, time > now() + DAY ? this.nextTick(recordId, DAY) : time)
  }

  async poll(recordId: string, time: number): Promise<void> {
    if (time < Infinity) await this.queue.add(`${recordId}.look`, time)
  }

  /**
   * The next poll time. All replicas pick the same times for a user, so they add one job. Users differ, to spread load.
   */
  nextTick(recordId: string, intervalMs: number, after = now()): number {
    const phase = Buffer.from(recordId, 'base64url').readUInt32BE() % intervalMs
    return (Math.floor((after - phase) / intervalMs) + 1) * intervalMs + phase
  }

  #pollSoon(recordId: string, record: ScheduleRecord): Promise<void> {
    const { at, isReading } = nextPollTimes(record, now())
    const soon = this.nextTick(recordId, Math.min(this.watchIntervalMs, FAST_POLL_INTERVAL_MS))
    return this.poll(recordId, Math.min(at, isReading ? soon : Infinity))
  }
}
