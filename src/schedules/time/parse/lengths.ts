import { homeTimeOf } from '../../../base/home-time.js'
import { DAY, durationInWords, HOUR, SECOND } from '../../../base/time-words.js'
import { readDay } from '../../../home/time/parse/day.js'
import { lengthOf } from '../../../home/time/parse/length.js'
import { refusing, type Refuse } from '../../../home/time/parse/refusal.js'
import { plainSpelling } from '../../../home/time/parse/spellings.js'
import type { Duration, StepTime } from '../ends-and-steps.js'
import { lengthWithoutHours, placeMoment, readAt, readDelay, refuseLength } from './moment.js'
import { readEndTime, readTimeOfDay, requireClockFor, type Present } from './time-of-day.js'

const LONGEST = { duration: 7 * DAY, for: 7 * DAY, transition: 12 * HOUR, random: 6 * HOUR }
const NOT_A_TIME = 'does not end at a time of day. To end on a reading of a device, use until in save_routine'
const UNTIL = /^(?:until|to) (.+)$/
const FOR = /\s(?:for|trong|suốt)\s/i

export function parseDuration(text: string, present: Present): Duration {
  const refuse = refusing('duration', text)
  const plain = plainSpelling(text)
  const end = UNTIL.exec(plain)?.[1]
  return end === undefined ? { ms: readLength(plain, LONGEST.duration, refuse) } : readUntil(end, present, refuse)
}

/** Whether a duration ends at a time of day, and so needs the home's zone. */
export function endsAtTimeOfDay(duration: string | undefined): boolean {
  return duration !== undefined && UNTIL.test(plainSpelling(duration))
}

/** In milliseconds. */
export function parseLength(argument: 'for' | 'transition' | 'random', text: string): number {
  const plain = plainSpelling(text).replace(/^(?:±|\+\/?-|until|over|for at least|at least) ?/, '')
  return readLength(plain, LONGEST[argument], refusing(argument, text))
}

/** Splits `motion=false for 2m` into the reading and how long it must have lasted. */
export function splitFor(state: string): { state: string; forMs?: number } {
  const match = FOR.exec(state)
  if (!match) return { state }
  return { state: state.slice(0, match.index), forMs: parseLength('for', state.slice(match.index + match[0].length)) }
}

export function parseStepTime(text: string, { clock }: Present): StepTime {
  const refuse = refusing("a step's at", text)
  const plain = plainSpelling(text)
  const delayMs = readDelay(plain, refuse) ?? lengthWithoutHours(plain)
  if (delayMs !== undefined) return delayMs <= LONGEST.duration ? { delayMs } : refuse('is more than 7 days later')
  refuseLength(plain, refuse)
  if (/^\d+$/.test(plain)) refuse('is a bare number, which could be a delay or a time of day')
  const { time } = readTimeOfDay(plain.replace(/^at /, ''), refuse)
  requireClockFor(time, clock)
  return { time }
}

function readLength(written: string, longest: number, refuse: Refuse): number {
  const plain = written.replace(/^(?:\+ ?|for )/, '')
  if (/^[\d.,]+$/.test(plain)) return refuse('has no unit')
  if (/^\d+:\d\d/.test(plain)) return refuse('could be hours and minutes, minutes and seconds, or a time of day')
  const length = lengthOf(plain) ?? refuse('is not a length of time')
  if (length < SECOND) return refuse('is shorter than 1 second')
  if (length > longest) return refuse(`is longer than ${durationInWords(longest)}`)
  return length
}

function readUntil(plain: string, present: Present, refuse: Refuse): Duration {
  const { now, clock } = present
  const day = readDay(plain, { today: homeTimeOf(now, clock.zone).date, direction: 1 }, refuse)
  if ((day.date ?? day.weekday) === undefined) {
    const until = readEndTime(day.rest, (cause) => refuse(cause === 'is not a time' ? NOT_A_TIME : cause))
    requireClockFor(until, clock)
    return { until }
  }

  const said = readAt(plain, present, refuse, true)
  if ('moments' in said && said.moments.length > 1) refuse('has more than one end')
  const { date, time } = homeTimeOf('instant' in said ? said.instant : now, clock.zone)
  const moment = 'instant' in said ? { date, time: { clock: time } } : said.moments[0]!
  const end = placeMoment(moment, present, refuse)
  return end.instant - now > LONGEST.duration ? refuse('is longer than 7 days') : { until: moment.time, date: end.date }
}
