import { readClock } from './clock.js'
import { readDay } from './day.js'
import { lengthOf } from './duration.js'
import { homeTimeOf, instantOf } from '../../base/home-time.js'
import type { Refuse } from './refusal.js'
import { plainSpelling } from './spellings.js'

const DELAY = /^(?:\+ ?|in )(.+?)(?: later)?$|^(.+) later$/
/** Written as nobody writes a delay: `21h30` and `06h30`, but not `2h30`. */
const PLAINLY_A_CLOCK = /^(?:0\d|1[3-9]|2[0-3]) ?h ?\d\d$/
const ZONE = /(?<=:\d\d(?:\.\d+)?) ?(?:z|utc|gmt|(?:utc|gmt|(?=[+-]\d\d))([+-])(\d\d?)(?::?([0-5]\d))?)$/
const FILLERS = /\b(?:at|on)\b|,/g
const WIDEST_OFFSET_MINUTES = 14 * 60

/** A time of day in the home, and as much of the day as was said. */
export interface Moment {
  time: number
  date?: number
  weekday?: number
}

/** What an `at` says, before it is placed in the calendar. */
export function readMoment(text: string, now: number, offset: number, refuse: Refuse): Moment | { delay: number } {
  const plain = plainSpelling(text)
  const [, afterMark, beforeMark] = DELAY.exec(plain) ?? []
  const delay = afterMark ?? beforeMark
  if (delay) return { delay: lengthOf(delay) ?? refuse('is not a delay with a unit') }

  const words = plain.replace(FILLERS, ' ').replace(/ +/g, ' ').trim()
  refuseUnclear(words, refuse)
  const today = homeTimeOf(now, offset).date
  const { date, weekday, rest } = readDay(words, today, refuse)
  const { time, smallHoursOfNight } = readClock(rest.replace(ZONE, ''), refuse)

  const zone = zoneOf(rest, refuse)
  if (zone !== undefined) {
    if (date === undefined || !/\d{4}/.test(words.replace(ZONE, ''))) return refuse('has a time zone but no date')
    return homeTimeOf(instantOf({ date, time }, zone), offset)
  }
  if (smallHoursOfNight && words.includes('today')) return { time }
  if (smallHoursOfNight && (date ?? weekday) !== undefined) {
    return refuse('could be early on that day or on the next: name the day on which the clock shows it')
  }
  return { time, date, weekday }
}

function refuseUnclear(words: string, refuse: Refuse): void {
  if (words === '') refuse('is not a time')
  if (words === 'now') refuse('is not later: to act now, leave at out')
  if (/^[\d.]+$/.test(words)) refuse('is a bare number, which could be a delay or a time of day')
  if (/\bnext\b/.test(words)) refuse('could be in this week or in the one after: give the weekday alone, or the date')
  if (/\b(?:yesterday|ago|last)\b/.test(words)) refuse('is in the past')
  if (lengthOf(words) !== undefined && !PLAINLY_A_CLOCK.test(words)) {
    refuse('could be a delay, a duration or a time of day: start a delay with +, and write a time with a colon')
  }
}

/** In minutes ahead of UTC. */
function zoneOf(clock: string, refuse: Refuse): number | undefined {
  const match = ZONE.exec(clock)
  if (!match) return undefined
  const [, sign, hours = 0, minutes = 0] = match
  const distance = Number(hours) * 60 + Number(minutes)
  if (distance > WIDEST_OFFSET_MINUTES) return refuse('has an offset that no time zone has')
  return sign === '-' ? -distance : distance
}
