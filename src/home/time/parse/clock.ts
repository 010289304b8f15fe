import { DAY, HOUR, MINUTE, SECOND } from '../../../base/time-words.js'
import type { Refuse } from './refusal.js'
import { singleSpaced } from './spellings.js'

/** The first and last hour of each part of the day. */
export const PARTS_OF_DAY: Record<string, [number, number]> = {
  am: [0, 11],
  pm: [12, 23],
  morning: [0, 11],
  midday: [10, 14],
  afternoon: [12, 18],
  evening: [17, 23],
  night: [18, 4],
}

const PART_OF_DAY = new RegExp(`(?<![a-z])(?:${Object.keys(PARTS_OF_DAY).join('|')})\\b`, 'g')
/** Forms that are on the 24-hour clock unless a part of the day is named. */
const WRITTEN_FORMS = [
  /^(?<hour>\d{1,2}):(?<minute>\d\d)(?::(?<second>\d\d)(?:\.\d+)?)?(?: ?h)?$/,
  /^(?<hour>\d{1,2})\.(?<minute>\d\d)$/,
  /^(?<hour>\d{1,2}) ?h(?: ?(?<minute>\d{1,2})(?: ?m)?)?$/,
  /^(?<hour>\d{1,2})h less (?<before>\d{1,2})(?: ?m)?$/,
]
/** Forms that need a part of the day, unless the hour is above 12. */
const SPOKEN_FORMS = [
  /^(?<hour>\d{1,2})(?: o'?clock| ?(?<minute>\d\d))?$/,
  /^(?<minute>\d{1,2})(?: m)? (?:past|after) (?<hour>\d{1,2})$/,
  /^(?<before>\d{1,2})(?: m)? (?:to|before) (?<hour>\d{1,2})$/,
]
/** `5h30` is how Vietnamese write a time, and nobody writes a length as `06h` or `21h`. */
const CLOCK_WITH_H = /^(?:\d{1,2} ?h ?\d{1,2}|(?:0\d?|1[3-9]|2[0-3]) ?h(?: ?\d\d ?m)?)$/
const OFFSET = /(?<=:\d\d(?:\.\d{1,9})?) ?(?:z|utc|gmt|(?:utc|gmt|(?=[+-]\d\d))([+-])(\d\d?)(?::?([0-5]\d))?)$/
const WIDEST_OFFSET_MINUTES = 14 * 60

interface ClockTime {
  /** Milliseconds since midnight. */
  time: number
  /** "Friday night at 1" is on Saturday, and "Friday midnight" is at either end of Friday. */
  isAfterMidnight: boolean
}

/** Whether a text that could also be a length of time, such as `5h30`, is meant as a time of day. */
export function isClockWithH(plain: string): boolean {
  return CLOCK_WITH_H.test(plain)
}

/** Reads `21:30`, `21h30`, `9:30 pm`, `evening 9` or `15 to 8 pm`, given in plain spelling. */
export function readClock(plain: string, refuse: Refuse): ClockTime {
  const spelled = plain
    .replace(/(?:12 |12:00 )?\bnoon\b|^midday$/, '12 pm')
    .replace(/(?:12 |12:00 )?\bmidnight\b/, '12 night')
  const parts: string[] = spelled.match(PART_OF_DAY) ?? []
  const digits = singleSpaced(spelled.replace(PART_OF_DAY, ''))
  if (digits === '') return refuse('has no time of day')

  const form = [...WRITTEN_FORMS, ...SPOKEN_FORMS].find((one) => one.test(digits)) ?? refuse('is not a time')
  const { hour: written = '', minute = 0, second = 0, before = 0 } = form.exec(digits)!.groups!
  if (Number(written) > 23 || [minute, second, before].some((count) => Number(count) > 59))
    return refuse('is no time that a clock shows')
  if (parts.length === 0 && SPOKEN_FORMS.includes(form) && Number(written) <= 12)
    return refuse('has an hour that could be AM or PM')

  const hour = possibleHours(written, parts).find((hour) => parts.every((part) => isIn(part, hour)))
  if (hour === undefined) return refuse('has an hour that does not fit its part of the day')
  const time = (DAY + hour * HOUR + (Number(minute) - Number(before)) * MINUTE + Number(second) * SECOND) % DAY
  return { time, isAfterMidnight: parts.includes('night') && time < 12 * HOUR }
}

/** Takes `Z` or `+07:00` off the end of a time. The offset is in minutes ahead of UTC. */
export function readOffset(plain: string, refuse: Refuse): { offset?: number; rest: string } {
  const match = OFFSET.exec(plain)
  if (!match) return { rest: plain }
  const [, sign, hours = 0, minutes = 0] = match
  const distance = Number(hours) * 60 + Number(minutes)
  if (distance > WIDEST_OFFSET_MINUTES) return refuse('has an offset that no time zone has')
  return { offset: sign === '-' ? -distance : distance, rest: plain.slice(0, match.index) }
}

function possibleHours(written: string, parts: string[]): number[] {
  const hour = Number(written)
  const paddedTo24Hours = written.startsWith('0') && !parts.includes('pm')
  const on24HourClock = parts.length === 0 || hour === 0 || hour > 12 || paddedTo24Hours
  return on24HourClock ? [hour] : [hour % 12, (hour % 12) + 12]
}

function isIn(part: string, hour: number): boolean {
  const [first, last] = PARTS_OF_DAY[part]!
  return first < last ? hour >= first && hour <= last : hour >= first || hour <= last
}
