import { daysInWords, MINUTE, SECOND, WEEKDAYS } from '../../base/time-words.js'
import { homeTimeOf, instantOf, timeInWords, weekdayOf, type HomeTime } from '../../base/home-time.js'
import { readMoment } from './moment.js'
import { refusing, type Refuse } from './refusal.js'

const EVERY_DAY = [0, 1, 2, 3, 4, 5, 6]
const PRESENT_MINUTE = 'is the present minute: to act now, leave at out, and for a later day, name its date'

/** The instant that `at` names. A time without a date is its next occurrence. */
export function parseAt(text: string, now: number, offsetMinutes: number): number {
  const refuse = refusing('at', text)
  const checked = (instant: number): number => withinTheComingYear(instant, now, offsetMinutes, refuse)
  const moment = readMoment(text, now, offsetMinutes, refuse)
  if ('delay' in moment) {
    return moment.delay < SECOND ? refuse('is not later: to act now, leave at out') : checked(now + moment.delay)
  }

  const { date, weekday, time } = moment
  if (date !== undefined) return checked(instantOf({ date, time }, offsetMinutes))
  const days = weekday === undefined ? EVERY_DAY : [weekday]
  const start = { date: homeTimeOf(now, offsetMinutes).date, time }
  const beforeThisMinute = now - (now % MINUTE) - 1
  const instant = firstAfter(beforeThisMinute, start, days, offsetMinutes)
  return instant > now ? instant : refuse(PRESENT_MINUTE)
}

/** The first run of an `at` that repeats on `days`. A day in `at` is the day to begin on. */
export function firstRun(atText: string, days: readonly number[], now: number, offsetMinutes: number): number {
  const refuse = refusing('at', atText)
  const moment = readMoment(atText, now, offsetMinutes, refuse)
  if ('delay' in moment) return refuse('is a delay, and repeat needs a time of day')

  const today = homeTimeOf(now, offsetMinutes).date
  const { date = today, time } = moment
  if (date < today) return refuse(inThePast(now, offsetMinutes))
  const namedDay = moment.date === undefined ? moment.weekday : weekdayOf(date)
  if (namedDay !== undefined && !days.includes(namedDay)) {
    return refuse(`is on a ${WEEKDAYS[namedDay]}, but repeat says ${daysInWords(days)}: give the time of day alone`)
  }
  // When today's time has passed, the next of the days is meant, even if today was named by its weekday.
  const beginsOnWeekday = moment.date === undefined && namedDay !== undefined
  const start = { date: beginsOnWeekday ? today + ((namedDay - weekdayOf(today) + 7) % 7) : date, time }
  return withinTheComingYear(firstAfter(now, start, days, offsetMinutes), now, offsetMinutes, refuse)
}

/** The run after `lastDue`, at the same time of day. Runs that `now` has passed are skipped. */
export function nextRun(lastDue: number, days: readonly number[], now: number, offsetMinutes: number): number {
  const after = Math.max(lastDue, now)
  const start = { date: homeTimeOf(after, offsetMinutes).date, time: homeTimeOf(lastDue, offsetMinutes).time }
  return firstAfter(after, start, days, offsetMinutes)
}

function firstAfter(after: number, start: HomeTime, days: readonly number[], offsetMinutes: number): number {
  for (let date = start.date; date <= start.date + 7; date++) {
    const instant = instantOf({ date, time: start.time }, offsetMinutes)
    if (instant > after && days.includes(weekdayOf(date))) return instant
  }
  throw new RangeError('A schedule that repeats needs a day of the week')
}

function withinTheComingYear(instant: number, now: number, offsetMinutes: number, refuse: Refuse): number {
  const inAYear = new Date(now).setUTCFullYear(new Date(now).getUTCFullYear() + 1)
  if (instant <= now) return refuse(inThePast(now, offsetMinutes))
  if (instant > inAYear) return refuse(`is more than a year ahead: ${timeAtHome(now, offsetMinutes)}`)
  return instant
}

const timeAtHome = (now: number, offset: number): string => `in this home it is ${timeInWords(now, offset)}`
const inThePast = (now: number, offset: number): string => `is in the past: ${timeAtHome(now, offset)}`
