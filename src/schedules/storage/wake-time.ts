import { dueTimesOf } from '../holds/due-ends.js'
import { expiryOfHoldsBefore } from '../holds/holds-for-undo.js'
import type { Run } from '../model/run.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { nextChangeOf } from '../routines/lifecycle.js'

/** When the record next has something to do. Infinity if it only waits for triggers or requests. */
export function wakeTimeOf(record: ScheduleRecord): number {
  if (record.moving) return 0
  const times = [
    ...dueTimesOf(record).values(),
    ...record.runs.map(nextTimeOf),
    ...record.routines.map(nextChangeOf),
    expiryOfHoldsBefore(record),
  ]
  return times.reduce((first, time) => Math.min(first, time))
}

/** A run sends its steps in order, so a step that is being sent holds up the rest. */
function nextTimeOf({ begun, start, steps, requested }: Run): number {
  const claims = steps.flatMap(({ claim }) => claim?.until ?? [])
  if (claims.length > 0) return Math.min(...claims)
  const dueAt = begun ? Math.min(...steps.map((step) => step.retryAt ?? step.dueAt)) : start.at
  return Math.max(dueAt, requested?.reservedUntil ?? 0)
}
