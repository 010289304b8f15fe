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
  /** Since when it is not among the home's devices. */
  missingSince?: number
  /** The householder has had this notice, and gets no second one until the device has recovered. */
  told?: Partial<Record<'offline' | 'low_battery', true>>
}

/** The history of one home while it is switched on. Earlier hours are filed in a record for each day. */
export interface Recording extends Owner {
  /** Random, and new each time that history is switched on. */
  id: string
  /** For a project that is known only by its key. */
  apiKey?: string
  locationId: string
  startedAt: number
  /** All that lies before this time was made up for the demo home. */
  simulatedUntil?: number
  /** `interrupted` says that a read has failed since. */
  lastReading?: { at: number; source: ReadingSource; interrupted?: true }
  /** The first day whose numbers are not thinned yet. */
  firstFullDay: number
  /** The present hour. It names every series of the home that any day has. */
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

/** When triggers stop reading a home, almost two intervals can pass before history's own job reads it. */
export function longestStepMs(intervalMs: number): number {
  return 2 * intervalMs + 2000
}

/** Whether a reading at this time follows the last one closely enough for the time between to count as watched. */
export function followsOn({ lastReading }: Recording, at: number, intervalMs: number): boolean {
  return lastReading !== undefined && !lastReading.interrupted && at - lastReading.at <= longestStepMs(intervalMs)
}
