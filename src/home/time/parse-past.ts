import { homeTimeOf, instantOf, timeInWords, type Zone } from '../../base/home-time.js'
import { DAY, HOUR } from '../../base/time-words.js'
import { isClockWithH, PARTS_OF_DAY, readClock, readOffset } from './parse/clock.js'
import { dateOfWeekday, readDay } from './parse/day.js'
import { lengthOf } from './parse/length.js'
import { refusing, type Refuse } from './parse/refusal.js'
import { plainSpelling } from './parse/spellings.js'

/** A single moment has the same start and end. */
type Period = [start: number, end: number]

const MONDAY = 1
const END_OF_NIGHT = 30 * HOUR
const AGO = /^(?:- ?|(?:for |in )?(?:last|past) |for )| (?:ago|before)$/g

/**
 * The instant that `since` or `until` names. A whole day, week or month gives its start for `since` and its end for
 * `until`. No result is later than `now`.
 */
export function parsePast(argument: 'since' | 'until', text: string, now: number, zone: Zone): number {
  const refuse = refusing(argument, text)
  const plain = plainSpelling(text).replace(/^(?:since|from|until) /, '')
  const [start, end] = calendarPeriod(plain, now, zone) ?? timeAgo(plain, now) ?? dayAndTime(plain, now, zone, refuse)
  if (argument === 'until') return Math.min(end, now)
  return start <= now ? start : refuse(`is in the future: in this home it is ${timeInWords(now, zone)}`)
}

function calendarPeriod(plain: string, now: number, zone: Zone): Period | undefined {
  const [, which, unit] = /^(this|last) (w|month)$/.exec(plain) ?? []
  if (!unit) return undefined
  const today = homeTimeOf(now, zone).date
  const day = new Date(today * DAY)
  const firstDate = (later: number): number =>
    unit === 'w'
      ? dateOfWeekday(MONDAY, { today, direction: -1 }) + 7 * later
      : Date.UTC(day.getUTCFullYear(), day.getUTCMonth() + later) / DAY
  const startOf = (later: number): number => instantOf({ date: firstDate(later), time: 0 }, zone)
  return which === 'this' ? [startOf(0), startOf(1)] : [startOf(-1), startOf(0)]
}

function timeAgo(plain: string, now: number): Period | undefined {
  if (plain === 'now') return [now, now]
  // Looking back, a bare 20h is 20 hours, and only 20h00 is a time of day.
  if (isClockWithH(plain) && !plain.endsWith('h')) return undefined
  const written = plain.replace(AGO, '').replace(/^(?=(?:hours|d|w|month)$)/, '1 ')
  const months = /^(\d{1,3}) ?month$/.exec(written)?.[1]
  const length = months === undefined ? lengthOf(written) : Number(months) * 30 * DAY
  if (length === undefined) return undefined
  const instant = Math.max(0, now - length)
  return [instant, instant]
}

function dayAndTime(plain: string, now: number, zone: Zone, refuse: Refuse): Period {
  if (plain === '' || /^\d+$/.test(plain)) return refuse('is not a time, a day, or a length of time with a unit')
  const today = homeTimeOf(now, zone).date
  const search = { today: plain.startsWith('last ') ? today - 1 : today, direction: -1 } as const
  const day = readDay(plain.replace(/^last /, ''), search, refuse)
  const named = day.date ?? (day.weekday === undefined ? undefined : dateOfWeekday(day.weekday, search))
  const { offset, rest } = readOffset(day.rest, refuse)
  const at = (date: number, time: number): number => instantOf({ date, time }, offset ?? zone)

  if (named !== undefined && rest === '') return [at(named, 0), at(named, DAY)]
  if (named !== undefined && Object.hasOwn(PARTS_OF_DAY, rest)) {
    const [first, last] = PARTS_OF_DAY[rest]!
    return [at(named, first * HOUR), at(named, first < last ? (last + 1) * HOUR : END_OF_NIGHT)]
  }

  const { time, isAfterMidnight } = readClock(rest, refuse)
  const lastShown = at(today, time) <= now ? today : today - 1
  // "Last night at 2" was early today.
  const date = named === undefined ? lastShown : named + (isAfterMidnight && named < today ? 1 : 0)
  return [at(date, time), at(date, time)]
}
