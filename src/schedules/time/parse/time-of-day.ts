import { HOUR } from '../../../base/time-words.js'
import { requirePlace, requireZone, type HomeClock } from '../../../home/time/home-clock.js'
import { readClock } from '../../../home/time/parse/clock.js'
import { lengthOf } from '../../../home/time/parse/length.js'
import type { Refuse } from '../../../home/time/parse/refusal.js'
import { singleSpaced } from '../../../home/time/parse/spellings.js'
import type { SunTime, TimeOfDay } from '../time-of-day.js'

const SUN = /\b(?:sunrise|sunset)\b/
const WIDEST_SUN_OFFSET = 6 * HOUR
const DIRECTION = /[+-]|\b(?:after|before|plus|minus)\b/
const EARLIER = ['-', 'before', 'minus']

/** When and where a text is read. */
export interface Present {
  now: number
  clock: HomeClock
}

interface ReadTime {
  time: TimeOfDay
  isAfterMidnight?: boolean
}

/** Reads a clock time, `sunset+30m` or `30 m before sunrise`, given in plain spelling. */
export function readTimeOfDay(plain: string, refuse: Refuse): ReadTime {
  const sun = SUN.exec(plain)?.[0] as SunTime['sun'] | undefined
  if (!sun) {
    const { time, isAfterMidnight } = readClock(plain, refuse)
    return { time: { clock: time }, isAfterMidnight }
  }
  const rest = singleSpaced(plain.replace(SUN, '').replace(/\b(?:morning|evening|night)\b/, ''))
  if (rest === '' || rest === 'after') return { time: { sun, offsetMs: 0 } }
  const direction = DIRECTION.exec(rest)?.[0]
  const length = lengthOf(singleSpaced(rest.replace(DIRECTION, '')))
  if (direction === undefined || length === undefined) return refuse(`does not say how long before or after ${sun}`)
  if (length > WIDEST_SUN_OFFSET) return refuse(`is more than 6 hours from ${sun}`)
  return { time: { sun, offsetMs: EARLIER.includes(direction) ? 0 - length : length } }
}

/** The end of a span may be written as 24:00. */
export function readEndTime(plain: string, refuse: Refuse): TimeOfDay {
  return readTimeOfDay(plain.replace(/^24(?::00| ?h(?:00)?)$/, '00:00'), refuse).time
}

/** Refuses a time that this home's clock cannot tell. */
export function requireClockFor(time: TimeOfDay, clock: HomeClock): void {
  requireZone(clock)
  if ('sun' in time) requirePlace(clock)
}
