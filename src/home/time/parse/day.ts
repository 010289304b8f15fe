import { MONTHS, weekdayOf } from '../../../base/home-time.js'
import { DAY, WEEKDAYS } from '../../../base/time-words.js'
import { isLunarDay } from '../lunar.js'
import type { Refuse } from './refusal.js'
import { DAY_NAMES, singleSpaced } from './spellings.js'

const DAYS_FROM_TODAY: Record<string, number> = {
  ereyesterday: -2,
  yesterday: -1,
  today: 0,
  tomorrow: 1,
  overmorrow: 2,
}
const MONTH_NAMES = MONTHS.map((name) => name.toLowerCase())
const MONTH = `(?<month>sept|${MONTH_NAMES.flatMap((name) => [name, name.slice(0, 3)]).join('|')})`
const DAY_OF_MONTH = '(?<day>\\d{1,2})(?:st|nd|rd|th)?'
const YEAR = '(?: (?<year>\\d{4}))?'
const LONGEST_LUNAR_YEAR = 385
const YEARS = { first: 1970, last: 2999 }

const WEEKDAY = new RegExp(`\\b(?:this )?(${DAY_NAMES.join('|')})\\b`)
const NEAR_DAY = new RegExp(`\\b(?:${Object.keys(DAYS_FROM_TODAY).join('|')})\\b`)
const DATES = [
  /\b(?<year>\d{4})[-/](?<month>\d{1,2})[-/](?<day>\d{1,2})(?:t(?=\d)|\b)/,
  new RegExp(`(?<![\\d:])(?<day>\\d{1,2}) month (?<month>\\d{1,2})${YEAR}\\b`),
  new RegExp(`(?<![\\d:.h])${DAY_OF_MONTH} (?:of )?${MONTH}${YEAR}\\b`),
  new RegExp(`\\b${MONTH} ${DAY_OF_MONTH}${YEAR}\\b(?!:)`),
  /\b(?<one>\d{1,2})[-/.](?<other>\d{1,2})[-/.](?<year>\d{4})\b/,
  /\b(?<one>\d{1,2})\/(?<other>\d{1,2})\b(?!\/)/,
]

/** Where to search for a weekday or a date without a year: forward or backward from today. */
interface Search {
  today: number
  direction: 1 | -1
}

export interface Day {
  /** Days since 1970. Absent when only a weekday, or no day, is named. */
  date?: number
  weekday?: number
  /** The text without the day. */
  rest: string
}

/** Finds the day in a text in plain spelling. */
export function readDay(plain: string, search: Search, refuse: Refuse): Day {
  const { date, rest } = readDate(singleSpaced(plain.replace(/\b(?:at|on|solar)\b|,(?!\d)/g, ' ')), search, refuse)
  const name = WEEKDAY.exec(rest)?.[1]
  const weekday = name === undefined ? undefined : DAY_NAMES.indexOf(name)
  if (date !== undefined && weekday !== undefined && weekday !== weekdayOf(date)) {
    return refuse(`names a ${WEEKDAYS[weekday]}, but that date is a ${WEEKDAYS[weekdayOf(date)]}`)
  }
  return { date, weekday, rest: singleSpaced(rest.replace(WEEKDAY, '')) }
}

/** The nearest date that is that weekday, which may be today. */
export function dateOfWeekday(weekday: number, { today, direction }: Search): number {
  return today + direction * ((direction * (weekday - weekdayOf(today)) + 7) % 7)
}

function readDate(plain: string, search: Search, refuse: Refuse): Day {
  const near = NEAR_DAY.exec(plain)?.[0]
  if (near) return { date: search.today + DAYS_FROM_TODAY[near]!, rest: plain.replace(NEAR_DAY, '') }

  const pattern = DATES.find((date) => date.test(plain))
  if (!pattern) return { rest: plain }
  const written = pattern.exec(plain)!.groups!
  const { day, month } = dayAndMonth(written, refuse)
  const year = written.year === undefined ? undefined : Number(written.year)
  const rest = plain.replace(pattern, '')
  const date = rest.includes('lunar')
    ? lunarDate(day, month, year, search, refuse)
    : solarDate(day, month, year, search)
  return { date: date ?? refuse('has a date that does not exist'), rest: rest.replaceAll('lunar', '') }
}

function dayAndMonth(written: Partial<Record<string, string>>, refuse: Refuse): { day: number; month: number } {
  const { day, month, one, other } = written
  if (month !== undefined) {
    const number = /\d/.test(month) ? Number(month) : MONTH_NAMES.findIndex((name) => name.startsWith(month)) + 1
    return { day: Number(day), month: number }
  }
  const [larger, smaller] = [Math.max(Number(one), Number(other)), Math.min(Number(one), Number(other))]
  if (larger <= 12 && larger !== smaller) refuse('has a date whose day and month could be swapped')
  return { day: larger, month: smaller }
}

function solarDate(day: number, month: number, year: number | undefined, search: Search): number | undefined {
  const { today, direction } = search
  const thisYear = new Date(today * DAY).getUTCFullYear()
  return (year === undefined ? [thisYear, thisYear + direction] : [year])
    .filter((one) => one >= YEARS.first && one <= YEARS.last)
    .map((one) => new Date(Date.UTC(one, month - 1, day)))
    .filter((midnight) => midnight.getUTCMonth() === month - 1)
    .map((midnight) => midnight.getTime() / DAY)
    .find((date) => year !== undefined || (date - today) * direction >= 0)
}

function lunarDate(
  day: number,
  month: number,
  year: number | undefined,
  { today, direction }: Search,
  refuse: Refuse,
): number | undefined {
  if (year !== undefined) refuse('has a lunar date with a year: leave the year out, and the nearest one is meant')
  const dates = Array.from({ length: LONGEST_LUNAR_YEAR }, (_, step) => today + step * direction)
  return day > 30 ? undefined : dates.find((date) => isLunarDay(date, day, month))
}
