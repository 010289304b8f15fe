// What the schedules of one step still call. It goes when they have become routines.
import { homeTimeOf } from '../../base/home-time.js'
import { invalid } from '../../home/answers/error-messages.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import { nextRun as next, parseDuration as duration, parseTimetable, timetableOfRelease } from './index.js'
import { parseRepeat as repeat } from './parse/repeat.js'

const clockAt = (zone: number): HomeClock => ({ zone, source: 'profile' })
const unsupported = (): never => {
  throw invalid('That kind of time is not supported here yet.')
}

export function parseAt(at: string, now: number, offset: number): number {
  return next(parseTimetable({ at }, { now, clock: clockAt(offset) }), now, clockAt(offset))!.at
}

export function firstRun(at: string, days: number[], now: number, offset: number): number {
  const names = days.map((day) => ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'][day]).join()
  return next(parseTimetable({ at, repeat: names }, { now, clock: clockAt(offset) }), now, clockAt(offset))!.at
}

export function nextRun(lastDue: number, days: number[], now: number, offset: number): number {
  const timetable = { ...timetableOfRelease(lastDue, days, offset), firstDate: homeTimeOf(lastDue, offset).date }
  return next(timetable, Math.max(lastDue, now), clockAt(offset))!.at
}

export function parseDuration(text: string): number {
  const parsed = duration(text, { now: Date.now(), clock: clockAt(0) })
  return 'ms' in parsed ? parsed.ms : unsupported()
}

export function parseRepeat(text: string): number[] {
  const { days, everyMs } = repeat(text)
  return days?.kind === 'weekly' && !everyMs ? days.days : unsupported()
}
