import { homeTimeOf, instantOf, timeInWords, weekdayOf } from '../../../base/home-time.js'
import { MINUTE, SECOND } from '../../../base/time-words.js'
import { isClockWithH, readClock, readOffset } from '../../../home/time/parse/clock.js'
import { readDay, type Day } from '../../../home/time/parse/day.js'
import { lengthOf } from '../../../home/time/parse/length.js'
import type { Refuse } from '../../../home/time/parse/refusal.js'
import { instantOn, type TimeOfDay } from '../time-of-day.js'
import { readTimeOfDay, requireClockFor, type Present } from './time-of-day.js'

const DELAY = /^(?:\+ ?|in |after )(.+?)(?: later)?$|^(.+) (?:later|after)$/
const SEPARATOR = /,(?! ?\d{4}(?: |$))|[;&]| and |(?<=:\d\d) (?=\d{1,2}:\d\d)/
const MAX_TIMES = 12
const NOT_LATER = 'is not later: to act now, leave at out'
const PRESENT_MINUTE = 'is the present minute: to act now, leave at out, and for a later day, name its date'

/** Texts that name no single time, and why. */
const UNCLEAR: [RegExp, string][] = [
  [/^$/, 'is not a time'],
  [/^now$/, NOT_LATER],
  [/^\d+(?:\.\d)?$/, 'is a bare number, which could be a delay or a time of day'],
  [/\bnext\b/, 'could be in this week or in the one after: give the weekday alone, or the date'],
  [/\b(?:yesterday|ereyesterday|ago|last)\b/, 'is in the past'],
  [/\b(?:every|daily|weekdays|weekends|weekly|monthly)\b/, 'says how often: give that part as repeat'],
]

/** A time of day in the home, and as much of the day as was said. */
export interface Moment extends Omit<Day, 'rest'> {
  time: TimeOfDay
}

/** The meaning of an `at`, before it is placed in the calendar. */
type Said = { instant: number; isDelay: boolean } | { moments: Moment[] }

/** The length of `+20m`, `in 20 m` or `20 m later`. Nothing if the text is not written as a delay. */
export function readDelay(plain: string, refuse: Refuse): number | undefined {
  const [, afterMark, beforeMark] = DELAY.exec(plain) ?? []
  const delay = afterMark ?? beforeMark
  if (delay === undefined || /sunrise|sunset/.test(delay)) return undefined
  return lengthOf(delay) ?? refuse('is not a delay with a unit')
}

/** No time of day is written without hours, so a bare `20m` can only be a delay. */
export function lengthWithoutHours(plain: string): number | undefined {
  return /\d ?h/.test(plain) ? undefined : lengthOf(plain)
}

/** `mustBeClock` is for where a delay makes no sense, so that the bare `3h` is a time of day. */
export function readAt(plain: string, { now, clock }: Present, refuse: Refuse, mustBeClock = false): Said {
  const delay = readDelay(plain, refuse) ?? (mustBeClock ? undefined : lengthWithoutHours(plain))
  if (delay !== undefined) return delay < SECOND ? refuse(NOT_LATER) : { instant: now + delay, isDelay: true }
  for (const [pattern, cause] of UNCLEAR) if (pattern.test(plain)) refuse(cause)
  if (!mustBeClock) refuseLength(plain, refuse)

  const days = splitIntoTimes(plain, homeTimeOf(now, clock.zone).date, refuse)
  const { offset, rest } = readOffset(days[0]!.rest, refuse)
  if (offset !== undefined) {
    const { date } = days[0]!
    if (date === undefined || !/\b\d{4}[-/ ]/.test(plain.replace(',', ' ')))
      return refuse('has a time zone but no date')
    if (days.length > 1) return refuse('has several times with a time zone: leave the zone out')
    return { instant: instantOf({ date, time: readClock(rest, refuse).time }, offset), isDelay: false }
  }

  const moments = days.map(({ date, weekday, rest }): Moment => {
    const { time, isAfterMidnight } = readTimeOfDay(rest, refuse)
    requireClockFor(time, clock)
    if (!isAfterMidnight || (date ?? weekday) === undefined) return { time, date, weekday }
    if (plain.includes('today')) return { time }
    return refuse('could be early on that day or on the next: name the day on which the clock shows it')
  })
  return { moments }
}

/** Refuses a length such as `3h`, unless it is how a time of day is written. */
export function refuseLength(plain: string, refuse: Refuse): void {
  if (lengthOf(plain) === undefined || isClockWithH(plain)) return
  refuse('could be a delay, a duration or a time of day: start a delay with +, and write a time with a colon')
}

/** The date and instant of a moment that happens once. A time without a date is its next occurrence. */
export function placeMoment(moment: Moment, present: Present, refuse: Refuse): { date: number; instant: number } {
  const { now, clock } = present
  const { time, weekday } = moment
  const today = homeTimeOf(now, clock.zone).date
  const thisMinute = now - (now % MINUTE)
  const dates = moment.date === undefined ? [0, 1, 2, 3, 4, 5, 6, 7].map((later) => today + later) : [moment.date]
  for (const date of dates) {
    const instant = instantOn(date, time, clock)
    if (instant === undefined || (weekday !== undefined && weekday !== weekdayOf(date))) continue
    if (moment.date !== undefined) return { date, instant: withinAYear(instant, present, refuse) }
    if (instant >= thisMinute) return instant > now ? { date, instant } : refuse(PRESENT_MINUTE)
  }
  return refuse('does not happen then: the sun does not rise and set where this home is')
}

export function withinAYear(instant: number, present: Present, refuse: Refuse): number {
  const inAYear = new Date(present.now).setUTCFullYear(new Date(present.now).getUTCFullYear() + 1)
  if (instant <= present.now) return refuse(`is in the past: ${timeAtHome(present)}`)
  if (instant > inAYear) return refuse(`is more than a year ahead: ${timeAtHome(present)}`)
  return instant
}

export const timeAtHome = ({ now, clock }: Present): string => `in this home it is ${timeInWords(now, clock.zone)}`

/**
 * Splits `tomorrow 6:00, 18:00` into times with their days. A time takes the last day before it, or else the first day.
 */
function splitIntoTimes(plain: string, today: number, refuse: Refuse): Day[] {
  const read = (text: string): Day => readDay(text, { today, direction: 1 }, refuse)
  const texts = plain.split(SEPARATOR)
  if (texts.length > MAX_TIMES) refuse(`has more than ${MAX_TIMES} times: use repeat, as in "every 1h"`)
  const pieces = texts.map(read)
  const hasTime = ({ rest }: Day): boolean => /\d|sunrise|sunset|noon|midnight/.test(rest)
  // In "Saturday, 7:30" the comma does not separate two times.
  if (pieces.filter(hasTime).length <= 1) return [read(texts.join(' '))]

  const hasDay = ({ date, weekday }: Day): boolean => (date ?? weekday) !== undefined
  if (pieces.some((piece, index) => !hasTime(piece) && (!hasDay(piece) || (index > 0 && !hasTime(pieces[index - 1]!)))))
    refuse('is not a list of times')
  return pieces.flatMap((piece, index) => {
    const day = pieces.slice(0, index + 1).findLast(hasDay) ?? pieces.find(hasDay)
    return hasTime(piece) ? [{ ...day, rest: piece.rest }] : []
  })
}
