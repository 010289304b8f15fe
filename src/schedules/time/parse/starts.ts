import { dateInWords, homeTimeOf, instantOf, weekdayOf } from '../../../base/home-time.js'
import { WEEKDAYS } from '../../../base/time-words.js'
import { invalid } from '../../../home/answers/error-messages.js'
import { dateOfWeekday } from '../../../home/time/parse/day.js'
import { refusing, type Refuse } from '../../../home/time/parse/refusal.js'
import { plainSpelling } from '../../../home/time/parse/spellings.js'
import { dayOfMonth, includesDate, type Days } from '../days.js'
import { repeatInWords } from '../in-words.js'
import { nextRun } from '../next-run.js'
import type { Starts, Timetable } from '../timetable.js'
import { placeMoment, readAt, timeAtHome, withinAYear, type Moment } from './moment.js'
import type { Repeat } from './repeat.js'
import type { Present } from './time-of-day.js'

/** `at` without `repeat`. */
export function onceAt(at: string, { firstDate, lastDate }: Timetable, present: Present): Timetable {
  const refuse = refusing('at', at)
  const said = readAt(plainSpelling(at), present, refuse)
  if (lastDate !== undefined && lastDate !== firstDate)
    throw invalid('endDate is the last day of a routine that repeats. Add repeat, such as "daily".')
  const namesDay = 'instant' in said || said.moments.some(({ date, weekday }) => (date ?? weekday) !== undefined)
  if (firstDate !== undefined && namesDay) refuse('says the day, and so does startDate: give it in one of them')
  if ('instant' in said) return { starts: { kind: 'instant', at: withinAYear(said.instant, present, refuse) } }

  const moments = distinct(said.moments).map((moment) => ({
    date: placeMoment({ ...moment, date: moment.date ?? firstDate }, present, refuse).date,
    time: moment.time,
  }))
  return { starts: { kind: 'once', moments }, firstDate: undefined, lastDate: undefined }
}

/** Times of day on the days of `repeat`. A day in `at` is the day to begin on. */
export function repeatingAt(at: string, repeat: Repeat, limits: Timetable, present: Present): Timetable {
  const { now, clock } = present
  const refuse = refusing('at', at)
  const moments = momentsToRepeat(at, present, refuse)
  const starts: Starts = { kind: 'times', times: distinct(moments.map(({ time }) => time)) }
  const today = homeTimeOf(now, clock.zone).date
  const named = namedDate(moments, Math.max(today, limits.firstDate ?? today), refuse)
  if (named !== undefined && named < today) refuse(`is in the past: ${timeAtHome(present)}`)

  const firstDate = named !== undefined && named > Math.max(today, limits.firstDate ?? today) ? named : limits.firstDate
  const firstRun = nextRun({ starts, firstDate }, now, clock)?.at ?? now
  const days = daysFrom(repeat, named ?? firstDate ?? homeTimeOf(firstRun, clock.zone).date)
  if (named !== undefined && !includesDate(days, named)) {
    const day = days?.kind === 'weekly' ? `a ${WEEKDAYS[weekdayOf(named)]}` : dateInWords(named)
    refuse(`is on ${day}, but repeat says ${repeatInWords(days)}: give the time of day alone`)
  }
  if (named !== undefined && named > today)
    withinAYear(instantOf({ date: named, time: 0 }, clock.zone), present, refuse)
  return { starts, days, firstDate }
}

/**
 * Reads an interval such as `every 1h`. It counts from `at`, or else from each start of `between`, or else from now.
 */
export function atAnInterval(
  at: string | undefined,
  { everyMs, days }: Repeat & { everyMs: number },
  { between, firstDate }: Timetable,
  present: Present,
): Timetable {
  const from = (instant?: number): Timetable => ({ starts: { kind: 'interval', everyMs, from: instant }, days })
  if (at === undefined) return from(between ? undefined : present.now + everyMs)

  const refuse = refusing('at', at)
  const said = readAt(plainSpelling(at), present, refuse)
  // An interval may count from a time in the past, so that a routine can be saved again as it was listed.
  if ('instant' in said)
    return from(said.instant <= present.now ? said.instant : withinAYear(said.instant, present, refuse))
  const [moment, ...more] = said.moments as [Moment, ...Moment[]]
  if (more.length > 0) refuse('has several times, and an interval starts at one')
  if (between && JSON.stringify(between.from) === JSON.stringify(moment.time) && moment.date === undefined)
    return from()
  const isAhead = firstDate !== undefined && firstDate > homeTimeOf(present.now, present.clock.zone).date
  return from(
    placeMoment({ ...moment, date: moment.date ?? (isAhead ? firstDate : undefined) }, present, refuse).instant,
  )
}

/** `every 2 days` counts from `firstDate`, and a bare `weekly` or `monthly` takes its day from it. */
export function daysFrom({ days, everyDays, monthly }: Repeat, firstDate: number): Days | undefined {
  if (monthly) return { kind: 'monthly', days: [dayOfMonth(firstDate)] }
  if (everyDays === 7) return { kind: 'weekly', days: [weekdayOf(firstDate)] }
  return everyDays === undefined ? days : { kind: 'every', count: everyDays, from: firstDate }
}

function momentsToRepeat(at: string, present: Present, refuse: Refuse): Moment[] {
  const plain = plainSpelling(at)
  const said = readAt(plain, present, refuse, /^\d{1,2} ?h$/.test(plain))
  if ('moments' in said) return said.moments
  if (said.isDelay) return refuse('is a delay, and repeat needs a time of day')
  const { date, time } = homeTimeOf(said.instant, present.clock.zone)
  return [{ date, time: { clock: time } }]
}

function namedDate(moments: Moment[], today: number, refuse: Refuse): number | undefined {
  const [date, ...others] = distinct(
    moments.map(({ date, weekday }) =>
      weekday === undefined ? date : (date ?? dateOfWeekday(weekday, { today, direction: 1 })),
    ),
  )
  return others.length > 0 ? refuse('names several days: give the times of day alone, and the days in repeat') : date
}

function distinct<Value>(values: Value[]): Value[] {
  return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()]
}
