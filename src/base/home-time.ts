import { DAY, MINUTE, timeOfDayInWords, WEEKDAYS } from './time-words.js'

export const MONTHS = 'January February March April May June July August September October November December'.split(' ')

/** What the home's calendar and clock show: days since 1970, and milliseconds since midnight. */
export interface HomeTime {
  date: number
  time: number
}

export function homeTimeOf(instant: number, offsetMinutes: number): HomeTime {
  const shifted = instant + Math.round(offsetMinutes) * MINUTE
  const date = Math.floor(shifted / DAY)
  return { date, time: shifted - date * DAY }
}

export function instantOf({ date, time }: HomeTime, offsetMinutes: number): number {
  return date * DAY + time - Math.round(offsetMinutes) * MINUTE
}

export function weekdayOf(date: number): number {
  return new Date(date * DAY).getUTCDay()
}

/** `2026-12-24T06:00:00+07:00` */
export function isoAt(instant: number, offsetMinutes: number): string {
  const { date, time } = homeTimeOf(instant, offsetMinutes)
  const offset = Math.round(offsetMinutes)
  const zone = (offset < 0 ? '-' : '+') + timeOfDayInWords(Math.abs(offset) * MINUTE)
  return new Date(date * DAY + time).toISOString().slice(0, 19) + zone
}

/** `Thursday 24 December 2026, 06:00`, with seconds only when there are some. */
export function timeInWords(instant: number, offsetMinutes: number): string {
  const { date, time } = homeTimeOf(instant, offsetMinutes)
  const day = new Date(date * DAY)
  const words = [WEEKDAYS[day.getUTCDay()], day.getUTCDate(), MONTHS[day.getUTCMonth()], day.getUTCFullYear()]
  return `${words.join(' ')}, ${timeOfDayInWords(time)}`
}

/** `06:00` */
export function clockTime(instant: number, offsetMinutes: number): string {
  return timeOfDayInWords(homeTimeOf(instant, offsetMinutes).time).slice(0, 5)
}
