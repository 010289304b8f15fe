import { GatewayError } from '../../base/errors.js'
import { limits } from '../limits.js'
import { partsOf } from '../model/routine-queries.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { isPending, schedulesIn } from '../model/schedule.js'
import { watchedConditions } from '../triggers/what-to-watch.js'

/**
 * Throws if a record that has just gained a schedule is over a limit. `replaced` schedules will go, and do not count.
 */
export function requireWithinLimits(record: ScheduleRecord, replaced = 0): void {
  const pending = schedulesIn(record).filter(isPending)
  const routines = pending.flatMap(({ routine }) => routine ?? [])
  const counts: [count: number, limit: number, what: string][] = [
    [pending.length - replaced, limits.schedules, 'pending schedules'],
    [routines.filter((routine) => watchedConditions(routine).length > 0).length, limits.triggers, 'triggers'],
    [routines.flatMap(partsOf).length, limits.targets, 'devices in all schedules together'],
  ]
  const [, limit, what] = counts.find(([count, most]) => count > most) ?? []
  const advice = 'Cancel one first: see list_schedules, or the account page.'
  if (what) throw new GatewayError('too_large', `Nothing was sent. A user may have ${limit} ${what}. ${advice}`)
}

/** Finished routines are kept only to be read, so the oldest make room. */
export function dropOldestFinished(record: ScheduleRecord): void {
  const finished = schedulesIn(record)
    .filter((schedule) => !isPending(schedule))
    .map(({ routine }) => routine!)
    .sort((one, other) => other.finishedAt! - one.finishedAt!)
  const excess = finished.slice(limits.finished)
  record.routines = record.routines.filter((routine) => !excess.includes(routine))
}
