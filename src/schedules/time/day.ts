import { DAY, WEEKDAYS } from '../../base/time-words.js'
import { MONTHS, weekdayOf } from '../../base/home-time.js'
import type { Refuse } from './refusal.js'
import { DAY_NAMES } from './spellings.js'

const DAYS_AHEAD = ['today', 'tomorrow', 'overmorrow']
const MONTH_NAMES = MONTHS.map((name) => name.toLowerCase())
const MONTH = `(?<month>${MONTH_NAMES.flatMap((name) => [name, name.slice(0, 3)]).join('|')})`
const DAY_OF_MONTH = '(?<day>\\d{1,2})(?:st|nd|rd|th)?'

const WEEKDAY = new RegExp(`\\b(?:this )?(${DAY_NAMES.join('|')})\\b`)
const DAY_AHEAD = new RegExp(`\\b(?:${DAYS_AHEAD.join('|')})\\b`)
const DATES = [
  /\b(?<year>\d{4})[-/](?<month>\d{1,2})[-/](?<day>\d{1,2})(?:t(?=\d)|\b)/,
  new RegExp(`(?<![\\d:])${DAY_OF_MONTH} ${MONTH} (?<year>\\d{4})\\b`),
  new RegExp(`\\b${MONTH} ${DAY_OF_MONTH} (?<year>\\d{4})\\b`),
]

export interface Day {
  /** Days since 1970. Absent when only a weekday, or no day, is named. */
  date?: number
  weekday?: number
  /** The text without the day. */
  rest: string
}

/** Finds the day in a text in plain spelling. */
export function readDay(plain: string, today: number, refuse: Refuse): Day {
  const { date, rest } = readDate(plain, today, refuse)
  const name = WEEKDAY.exec(rest)?.[1]
  const weekday = name === undefined ? undefined : DAY_NAMES.indexOf(name)
  if (date !== undefined && weekday !== undefined && weekday !== weekdayOf(date)) {
    return refuse(`names a ${WEEKDAYS[weekday]}, but that date is a ${WEEKDAYS[weekdayOf(date)]}`)
  }
  return { date, weekday, rest: rest.replace(WEEKDAY, '').replace(/ +/g, ' ').trim() }
}

function readDate(plain: string, today: number, refuse: Refuse): Day {
  const ahead = DAY_AHEAD.exec(plain)?.[0]
  if (ahead) return { date: today + DAYS_AHEAD.indexOf(ahead), rest: plain.replace(DAY_AHEAD, '') }

  const pattern = DATES.find((date) => date.test(plain))
  if (!pattern) {
    if (/\b\d{1,2}(?:\/\d|[-.]\d{1,2}[-.]\d)/.test(plain)) refuse('has a date whose day and month could be swapped')
    return { rest: plain }
  }
  const { year, month = '', day } = pattern.exec(plain)!.groups!
  const monthIndex = /\d/.test(month) ? Number(month) - 1 : MONTH_NAMES.findIndex((name) => name.startsWith(month))
  const midnight = new Date(Date.UTC(Number(year), monthIndex, Number(day)))
  if (midnight.getUTCMonth() !== monthIndex) return refuse('has a date that does not exist')
  return { date: midnight.getTime() / DAY, rest: plain.replace(pattern, '') }
}
