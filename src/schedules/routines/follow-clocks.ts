import { isDeepStrictEqual } from 'node:util'
import { now } from '../../base/clock.js'
import { homeTimeOf, instantOf, offsetAt, type Zone } from '../../base/home-time.js'
import { MINUTE } from '../../base/time-words.js'
import type { Home } from '../../home/home.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import type { Dependencies } from '../dependencies.js'
import type { Routine } from '../model/routine.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { instantOn, type TimeOfDay } from '../time/time-of-day.js'
import { clockFor, needsZone } from '../time/timetable.js'
import { addNextRun, nextRunOf, noteOutcome } from './lifecycle.js'
import { timeOfDayOf } from '../time/ends-and-steps.js'

type LocationId = string | undefined

/** A clock as a routine stores it. */
export function storedClock({ zone, source, place }: HomeClock): HomeClock {
  return { zone, source, ...(place && { place }) }
}

/** Moves the pending times of the homes whose zone or place has changed: six o'clock stays six o'clock. */
export async function followClocks(
  { scheduleStore }: Dependencies,
  home: Home,
  record: ScheduleRecord,
): Promise<ScheduleRecord> {
  const holds = record.holds.filter(({ endsBy }) => endsBy)
  const locationIds = [...new Set([...record.routines, ...holds].map(({ locationId }) => locationId))]
  const clocks = await Promise.all(
    locationIds.map(async (id) => [id, storedClock(await home.clock('recent', id))] as const),
  )
  const known = new Map<LocationId, HomeClock>(clocks.filter(([, { source }]) => source !== 'unknown'))
  const time = now()
  const differs = ({ locationId, clock }: Routine): boolean => !isDeepStrictEqual(known.get(locationId) ?? clock, clock)
  const moves = holds.some(({ locationId, endsBy, endsAt, zone }) => {
    const clock = known.get(locationId)
    return clock && movedTo(clock, endsBy!, endsAt, zone) !== endsAt
  })
  if (!moves && !record.routines.some(differs)) return record

  const updated = await scheduleStore.update(record, (stored) => {
    for (const routine of stored.routines.filter(differs))
      moveRoutine(stored, routine, known.get(routine.locationId)!, time)
    for (const hold of stored.holds.filter(({ endsBy, tries }) => endsBy && !tries)) {
      const clock = known.get(hold.locationId)
      if (clock) Object.assign(hold, { endsAt: movedTo(clock, hold.endsBy!, hold.endsAt, hold.zone), zone: clock.zone })
    }
  })
  return updated.record
}

function moveRoutine(record: ScheduleRecord, routine: Routine, clock: HomeClock, time: number): void {
  const { timetable } = routine
  const before = clockFor(timetable, routine.clock)
  // A time that an earlier release set follows the profile's offset, as it did there, but no default of the operator.
  if (timetable.fixedZone !== undefined && clock.source === 'profile') timetable.fixedZone = clock.zone as number
  routine.clock = clock
  const after = clockFor(timetable, clock)

  for (const { steps } of record.runs.filter(({ routineId, begun }) => routineId === routine.id && begun))
    for (const step of steps.filter(({ start, claim, fade }) => start.at > time && !claim && !fade)) {
      const timeOfDay = timeOfDayOf(routine.steps[step.index]!.at)
      if (!timeOfDay) continue
      step.dueAt = Math.max(movedTo(after, timeOfDay, step.start.at, before.zone), time)
      step.start = { ...step.start, at: step.dueAt, plannedAt: step.dueAt }
    }

  const next = nextRunOf(record, routine)
  if (!next || next.start.at <= time) return
  record.runs = record.runs.filter((run) => run !== next)
  // A run that has happened today must not happen again because the clock now shows an earlier time.
  const shift = (offsetAt(time, before.zone) - offsetAt(time, after.zone)) * MINUTE
  const lastRunAt = needsZone(timetable) ? (routine.lastRuns[0]?.at ?? -Infinity) + shift : -Infinity
  addNextRun(record, routine, Math.max(time, lastRunAt))
  if (routine.finishedAt !== undefined) noteOutcome(routine, next, 'missed')
}

/** The same occurrence of a time of day, by another clock. `sunset+7h` belongs to the date before its own. */
function movedTo(clock: HomeClock, time: TimeOfDay, instant: number, formerZone: Zone): number {
  const shown = homeTimeOf(instant, formerZone)
  const distance = (other: number): number => Math.abs(other - instantOf(shown, clock.zone))
  const nearby = [-1, 0, 1].flatMap((days) => instantOn(shown.date + days, time, clock) ?? [])
  return nearby.sort((one, other) => distance(one) - distance(other))[0] ?? instant
}
