import { limits } from '../limits.js'
import type { Condition, ConditionState, Routine } from '../model/routine.js'
import type { Run } from '../model/run.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { activeWindow } from '../time/index.js'
import type { Window } from '../time/windows.js'

/** A person may be waiting in the dark for these readings, so their homes are polled more often. */
const FAST_POLL_READINGS = ['motion', 'presence', 'contact']
const ALWAYS: Window = { from: 0, to: Infinity }

/** A routine's `when`, and those of its `if` that must have lasted. The others are read only as it is about to run. */
export function watchedConditions(routine: Routine): Condition[] {
  return [...(routine.when ?? []), ...(routine.if ?? []).filter(({ forMs }) => forMs)]
}

export function watchedRoutines({ routines, moving }: ScheduleRecord): Routine[] {
  const isActive = ({ pause, finishedAt }: Routine): boolean => !moving && !pause && finishedAt === undefined
  return routines.filter((routine) => isActive(routine) && watchedConditions(routine).length > 0)
}

export function runsWithUntil({ runs, moving }: ScheduleRecord): Run[] {
  return runs.filter(({ until }) => until && !moving)
}

/** A list that changes whenever there is something new to watch, or a trigger's hours have moved. */
export function watchedIds(record: ScheduleRecord): string[] {
  const routines = watchedRoutines(record).map(({ id, savedAt, clock }) => `${id} ${savedAt} ${JSON.stringify(clock)}`)
  return [...routines, ...runsWithUntil(record).map(({ id }) => id)]
}

/** The hours in which a routine is watched: those that hold `time`, or else the next. Nothing if there are none left. */
export function hoursOf({ timetable, clock, when }: Routine, time: number): Window | undefined {
  const window = when || timetable.between ? activeWindow(timetable, time, clock) : ALWAYS
  // A window without a beginning starts at -Infinity, which JSON cannot hold.
  return window && { from: Math.max(window.from, 0), to: window.to }
}

/** The hours that hold `time`. Hours that have just ended still count for a condition that has lasted until their end. */
export function presentHours(routine: Routine, time: number): Window | undefined {
  const lastedAt = Math.min(...lastingTimes(watchedConditions(routine), routine.watched))
  const hasJustLasted = lastedAt <= time && time - lastedAt < limits.latenessMs
  const isOpenAt = (moment: number): Window | undefined => {
    const hours = hoursOf(routine, moment)
    return hours && hours.from <= moment ? hours : undefined
  }
  return isOpenAt(time) ?? (hasJustLasted ? isOpenAt(lastedAt - 1) : undefined)
}

/** The conditions whose devices must be read at `time`. */
export function conditionsToRead(record: ScheduleRecord, time: number): Condition[] {
  const inHours = watchedRoutines(record).filter((routine) => presentHours(routine, time))
  return [...inHours.flatMap(watchedConditions), ...runsWithUntil(record).flatMap(({ until }) => until!.conditions)]
}

interface PollTimes {
  /** Some device is to be read at every interval. */
  isReading: boolean
  /** Some condition waits for motion, presence or a door. */
  needsFastPolls: boolean
  /** The next poll that is needed apart from the interval: hours begin, a condition has lasted, or a cooldown ends. */
  at: number
}

export function nextPollTimes(record: ScheduleRecord, time: number): PollTimes {
  const routines = watchedRoutines(record)
  const moments = [
    ...routines.flatMap((routine) => [
      // A routine without hours left needs one more poll, which finishes it.
      hoursOf(routine, time)?.from ?? (routine.when ? time + limits.cooldownMs : Infinity),
      ...lastingTimes(watchedConditions(routine), routine.watched),
      routine.trigger?.waitsUntil ?? Infinity,
    ]),
    ...runsWithUntil(record).flatMap(({ until }) => lastingTimes(until!.conditions, until!.watched)),
  ]
  const conditions = conditionsToRead(record, time)
  return {
    isReading: conditions.length > 0,
    needsFastPolls: needsFastPolls(conditions),
    at: Math.min(...moments.filter((moment) => moment > time)),
  }
}

export function needsFastPolls(conditions: readonly Condition[]): boolean {
  return conditions.some(({ reading }) => FAST_POLL_READINGS.includes(reading))
}

/** When each condition will have lasted long enough. Infinity for one that is not being counted. */
export function lastingTimes(conditions: Condition[], states: ConditionState[] = []): number[] {
  return conditions.map(({ forMs = 0 }, index) => (states[index]?.since ?? Infinity) + forMs)
}
