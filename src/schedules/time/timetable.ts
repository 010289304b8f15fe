import { homeTimeOf } from '../../base/home-time.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import type { Days } from './days.js'
import type { TimeOfDay } from './time-of-day.js'

export interface Between {
  from: TimeOfDay
  to: TimeOfDay
}

export type Starts =
  /** A delay, or a time with its own offset. No change of zone moves it. */
  | { kind: 'instant'; at: number }
  | { kind: 'once'; moments: { date: number; time: TimeOfDay }[] }
  | { kind: 'times'; times: TimeOfDay[] }
  /** Without `from`, the interval counts from each start of `between`. */
  | { kind: 'interval'; everyMs: number; from?: number }

/** All that a routine says about the calendar. Dates are days since 1970. */
export interface Timetable {
  /** Absent for a trigger, and for a routine that runs on request. */
  starts?: Starts
  days?: Days
  between?: Between
  firstDate?: number
  lastDate?: number
  /** The seed fixes each run's shift, so that every replica agrees on it. No run is moved to before `since`. */
  random?: { ms: number; seed: number; since: number }
  /** `repeat` said that a trigger fires one time. */
  once?: true
  /** The offset with which an earlier release set the times. It applies until the householder chooses a zone. */
  fixedZone?: number
}

/** One start of a routine or of a step. */
export interface Occurrence {
  at: number
  /** The start before `random` moved it. */
  plannedAt: number
  /** The time of day that gave this start. */
  time?: TimeOfDay
  /** A condition or a request caused this start, so nobody has checked that it comes before its end. */
  triggered?: boolean
}

export function repeats({ starts }: Timetable): boolean {
  return starts?.kind === 'times' || starts?.kind === 'interval'
}

/** Whether a timetable depends on the home's zone. */
export function needsZone({ starts, days, between, firstDate, lastDate }: Timetable): boolean {
  const hasTimeOfDay = starts?.kind === 'once' || starts?.kind === 'times'
  return hasTimeOfDay || (days ?? between ?? firstDate ?? lastDate) !== undefined
}

export function clockFor({ fixedZone }: Timetable, clock: HomeClock): HomeClock {
  return fixedZone === undefined || clock.source === 'householder' ? clock : { ...clock, zone: fixedZone }
}

/** The timetable of a schedule that release 8935d65 stored. It keeps the same instants. */
export function timetableOfRelease(runsAt: number, days: number[] | undefined, offsetMinutes: number): Timetable {
  if (!days) return { starts: { kind: 'instant', at: runsAt } }
  const { date, time } = homeTimeOf(runsAt, offsetMinutes)
  return {
    starts: { kind: 'times', times: [{ clock: time }] },
    days: { kind: 'weekly', days },
    firstDate: date,
    fixedZone: offsetMinutes,
  }
}

/** Whether two requests ask for the same times. Their first instants may be `toleranceMs` apart. */
export function sameTimetable(one: Timetable, other: Timetable, toleranceMs: number): boolean {
  const outline = ({ starts, days, between, firstDate, lastDate, random, once }: Timetable): string =>
    JSON.stringify([
      { ...starts, at: undefined, from: undefined },
      days,
      between,
      firstDate,
      lastDate,
      random?.ms,
      once,
    ])
  const firstInstant = ({ starts }: Timetable): number =>
    (starts?.kind === 'instant' ? starts.at : starts?.kind === 'interval' && starts.from) || 0
  return outline(one) === outline(other) && Math.abs(firstInstant(one) - firstInstant(other)) <= toleranceMs
}
