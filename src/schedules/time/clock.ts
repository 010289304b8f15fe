import { HOUR, MINUTE, SECOND } from '../../base/time-words.js'
import type { Refuse } from './refusal.js'

/** The first and last hour of each part of the day. */
const PARTS_OF_DAY: Record<string, [number, number]> = {
  am: [0, 11],
  pm: [12, 23],
  morning: [0, 11],
  midday: [10, 14],
  afternoon: [12, 18],
  evening: [17, 23],
  night: [18, 4],
}

const PART_OF_DAY = new RegExp(`(?<![a-z])(?:${Object.keys(PARTS_OF_DAY).join('|')})\\b`, 'g')
const WITH_COLON = /^(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?$/
const WITH_H = /^(\d{1,2}) ?h(?: ?(\d\d)(?: ?m)?)?$/
const HOUR_ALONE = /^(\d{1,2})(?: o'?clock)?$/

export interface Clock {
  /** Milliseconds since midnight. */
  time: number
  /** "Friday night at 1" is on Saturday, and "Friday midnight" is at either end of Friday. */
  smallHoursOfNight: boolean
}

/** Reads `21:30`, `21h30`, `9:30 pm` or `evening 9`, given in plain spelling. */
export function readClock(plain: string, refuse: Refuse): Clock {
  const spelled = plain.replace(/(?:12 |12:00 )?\bnoon\b/, '12 pm').replace(/(?:12 |12:00 )?\bmidnight\b/, '12 night')
  const dependencies: string[] = spelled.match(PART_OF_DAY) ?? []
  const digits = spelled.replace(PART_OF_DAY, '').trim()
  if (digits === '') return refuse('has no time of day')
  if (dependencies.length === 0 && HOUR_ALONE.test(digits)) return refuse('has an hour that could be AM or PM')

  const match = WITH_COLON.exec(digits) ?? WITH_H.exec(digits) ?? HOUR_ALONE.exec(digits) ?? refuse('is not a time')
  const [, written = '', minute = 0, second = 0] = match
  if (Number(written) > 23 || Number(minute) > 59 || Number(second) > 59) return refuse('is no time that a clock shows')

  const hour = possibleHours(written, dependencies).find((hour) => dependencies.every((part) => isIn(part, hour)))
  if (hour === undefined) return refuse('has an hour that does not fit its part of the day')
  return {
    time: hour * HOUR + Number(minute) * MINUTE + Number(second) * SECOND,
    smallHoursOfNight: dependencies.includes('night') && hour < 12,
  }
}

function possibleHours(written: string, dependencies: string[]): number[] {
  const hour = Number(written)
  const paddedTo24Hours = written.startsWith('0') && !dependencies.includes('pm')
  const on24HourClock = dependencies.length === 0 || hour === 0 || hour > 12 || paddedTo24Hours
  return on24HourClock ? [hour] : [hour % 12, (hour % 12) + 12]
}

function isIn(part: string, hour: number): boolean {
  const [first, last] = PARTS_OF_DAY[part]!
  return first < last ? hour >= first && hour <= last : hour >= first || hour <= last
}
