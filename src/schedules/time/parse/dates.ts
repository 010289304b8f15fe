import { homeTimeOf, instantOf } from '../../../base/home-time.js'
import { DAY } from '../../../base/time-words.js'
import { requireZone } from '../../../home/time/home-clock.js'
import { isClockWithH } from '../../../home/time/parse/clock.js'
import { dateOfWeekday, readDay } from '../../../home/time/parse/day.js'
import { lengthOf } from '../../../home/time/parse/length.js'
import { refusing, type Refuse } from '../../../home/time/parse/refusal.js'
import { plainSpelling } from '../../../home/time/parse/spellings.js'
import { placeMoment, readAt, readDelay, withinAYear } from './moment.js'
import type { Present } from './time-of-day.js'

/** The time that an AI model adds to a date when it writes ISO 8601. */
const START_OR_END_OF_DAY = /t(?:00:00|23:59)[\d:.]{0,10}(?:z|[+-][\d:]{2,5})?$/

/** In days since 1970. */
export function parseDate(argument: 'startDate' | 'endDate', text: string, { now, clock }: Present): number {
  const refuse = refusing(argument, text)
  requireZone(clock)
  const plain = plainSpelling(text).replace(/^(?:from|until|to) /, '')
  const today = homeTimeOf(now, clock.zone).date
  const delay = readDelay(plain, refuse)
  if (delay !== undefined) return delay <= 3650 * DAY ? today + Math.round(delay / DAY) : refuse('is too far ahead')
  return (
    readWholeDay(plain.replace(START_OR_END_OF_DAY, ''), today, today, refuse) ??
    refuse('is not a date without a time of day')
  )
}

/** The instant at which a paused routine resumes. A day without a time is the start of that day. */
export function parsePauseUntil(text: string, present: Present): number {
  const { now, clock } = present
  const refuse = refusing('pauseUntil', text)
  const plain = plainSpelling(text).replace(/^(?:until|to|for) /, '')
  const length = isClockWithH(plain) ? undefined : lengthOf(plain)
  if (length !== undefined) return withinAYear(now + length, present, refuse)

  const today = homeTimeOf(now, clock.zone).date
  // On a Monday, "until Monday" is the one that comes.
  const date = readWholeDay(plain, today, today + 1, refuse)
  if (date !== undefined) {
    requireZone(clock)
    return withinAYear(instantOf({ date, time: 0 }, clock.zone), present, refuse)
  }
  const said = readAt(plain, present, refuse)
  if ('instant' in said) return withinAYear(said.instant, present, refuse)
  return said.moments.length > 1 ? refuse('has several times') : placeMoment(said.moments[0]!, present, refuse).instant
}

/** A weekday is the first one from `firstWeekdayDate` on. Nothing if the text is more than a day. */
function readWholeDay(plain: string, today: number, firstWeekdayDate: number, refuse: Refuse): number | undefined {
  const { date, weekday, rest } = readDay(plain, { today, direction: 1 }, refuse)
  if (rest !== '') return undefined
  if (date !== undefined || weekday === undefined) return date
  return dateOfWeekday(weekday, { today: firstWeekdayDate, direction: 1 })
}
