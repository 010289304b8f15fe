import type { Caller } from '../../base/caller.js'
import type { Owner } from '../../home/owner.js'
import { emptyPeriod, type Period } from '../timeline/period.js'
import { dayOf, secondOf } from '../timeline/track.js'

export const KEPT_DAYS = 30

/** What the recorder remembers of a device from one reading to the next. Times are in milliseconds. */
export interface DeviceNotes {
  /** The newest `updatedAt` that the cloud has given. */
  updatedAt?: number
  offlineSince?: number
  /** Since when the cloud has not listed the device in this home. */
  missingSince?: number
  /** The householder has had this notice, and gets no second one until the device has recovered. */
  told?: Partial<Record<'offline' | 'low_battery', true>>
}

/** The history of one home while it is switched on. Earlier hours are filed in a record for each day. */
export interface Recording extends Owner {
  /** Random, and new each time that history is switched on. */
  id: string
  /** Set only for a project that is not configured, and so is known only by its key. */
  apiKey?: string
  locationId: string
  startedAt: number
  /** All that lies before this time was made up for the demo home. */
  simulatedUntil?: number
  /** `interrupted` means that a read failed after this one, so the time until the next reading is a gap. */
  lastReading?: { at: number; source: ReadingSource; interrupted?: true }
  /** The first day whose numbers are not thinned yet. */
  firstFullDay: number
  /** The present hour. It has every series of the home, even one whose last value is in an earlier day. */
  hour: Period
  devices: Record<string, DeviceNotes>
}

/** Whether history read the home itself, or was handed what was read for a trigger. */
export type ReadingSource = 'own' | 'trigger'

export function newRecording(
  id: string,
  { project, userId }: Pick<Caller, 'project' | 'userId'>,
  locationId: string,
  startedAt: number,
): Recording {
  const second = secondOf(startedAt)
  return {
    id,
    projectId: project.id,
    userId,
    apiKey: project.configured ? undefined : project.apiKey,
    locationId,
    startedAt,
    firstFullDay: dayOf(second),
    hour: emptyPeriod(second),
    devices: {},
  }
}

/**
 * The longest time between two readings that is not a gap. It is two intervals, because almost that long can pass
 * between a trigger's last reading and the next one by history's own job.
 */
export function longestStepMs(intervalMs: number): number {
  return 2 * intervalMs + 2000
}

/** Whether a reading at this time follows the last one closely enough for the time between to count as watched. */
export function followsOn({ lastReading }: Recording, at: number, intervalMs: number): boolean {
  return lastReading !== undefined && !lastReading.interrupted && at - lastReading.at <= longestStepMs(intervalMs)
}
