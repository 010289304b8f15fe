import { now } from '../base/clock.js'
import { homeTimeOf, type Zone } from '../base/home-time.js'
import { DAY, HOUR, MINUTE, SECOND, timeOfDayInWords } from '../base/time-words.js'
import type { Language } from './language.js'

export { zoneName } from '../home/time/home-clock.js'

/** Whom the words are for. */
export interface Reader {
  language: Language
  /** The home's time zone. */
  zone: Zone
}

const locales = { en: 'en-GB', vi: 'vi' }
const UNITS = Object.entries({ day: DAY, hour: HOUR, minute: MINUTE, second: SECOND })
/** A day that was a Sunday, counted from 1970. */
const SUNDAY = 3

/** `today, 21:30`, or `Sat 26 Dec 2026, 07:30`. */
export function momentInWords(instant: number, { language, zone }: Reader): string {
  const { date, time } = homeTimeOf(instant, zone)
  const daysAhead = date - homeTimeOf(now(), zone).date
  const day =
    Math.abs(daysAhead) <= 1
      ? new Intl.RelativeTimeFormat(language, { numeric: 'auto' }).format(daysAhead, 'day').toLowerCase()
      : dayInWords(date, language, { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' })
  return `${day}, ${timeOfDayInWords(time).slice(0, 5)}`
}

/** Day 0 is Sunday, which is named last. */
export function weekdaysInWords(days: readonly number[], language: Language): string {
  const ordered = [1, 2, 3, 4, 5, 6, 0].filter((day) => days.includes(day))
  const names = ordered.map((day) => dayInWords(SUNDAY + day, language, { weekday: 'long' }))
  return listInWords(names, language)
}

/** `one, two and three` */
export function listInWords(items: readonly string[], language: Language): string {
  return new Intl.ListFormat(locales[language]).format(items)
}

/** `2 hours 30 minutes` */
export function spanInWords(ms: number, language: Language): string {
  return UNITS.flatMap(([unit, length], index) => {
    const count = Math.floor((ms % (UNITS[index - 1]?.[1] ?? Infinity)) / length)
    return count > 0 ? count.toLocaleString(language, { style: 'unit', unit, unitDisplay: 'long' }) : []
  }).join(' ')
}

export function dayInWords(date: number, language: Language, parts: Intl.DateTimeFormatOptions): string {
  return new Date(date * DAY).toLocaleDateString(locales[language], { ...parts, timeZone: 'UTC' })
}
