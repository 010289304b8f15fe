import { DAY, MINUTE } from '../../../base/time-words.js'
import { lengthOf } from '../../../home/time/parse/length.js'
import { refusing, type Refuse } from '../../../home/time/parse/refusal.js'
import { DAY_NAMES, plainSpelling, singleSpaced } from '../../../home/time/parse/spellings.js'
import { EVERY_DAY, type Days } from '../days.js'

const DAY_SETS = new Map([
  ['daily', [0, 1, 2, 3, 4, 5, 6]],
  ['weekdays', [1, 2, 3, 4, 5]],
  ['weekends', [0, 6]],
])
const FILLERS = ['', 'every', 'on', 'at', 'and', 'from', 'only', 'of', 'd', 'weekly', 'monthly', 'lunar', 'solar']
const LONGEST_INTERVAL_DAYS = 365
const NOT_UNDERSTOOD = 'does not name days of the week or of the month, or an interval'

/** A parsed `repeat`. */
export interface Repeat {
  days?: Days
  /** `every 1h` */
  everyMs?: number
  /** `every 2 days` and `weekly`, which are counted from the first run. */
  everyDays?: number
  /** `monthly` without a day, which is then that of the first run. */
  monthly?: true
}

/** AI models also write "once" or "none" into `repeat` when they mean no repeat. */
export const meansOnce = (text: string): boolean => plainSpelling(text) === 'once'
export const meansAlways = (text: string): boolean => /^(?:always|every time)$/.test(plainSpelling(text))

export function parseRepeat(text: string): Repeat {
  const refuse = refusing('repeat', text)
  const plain = plainSpelling(text)
  if (plain === 'weekly') return { everyDays: 7 }
  if (plain === 'monthly') return { monthly: true }
  const interval = readInterval(plain)
  if (!interval) return { days: readDays(plain, refuse) }

  const { length, rest } = interval
  if (length < MINUTE) return refuse('is more often than once a minute')
  if (length > LONGEST_INTERVAL_DAYS * DAY) return refuse('is less often than once a year')
  if (length % DAY !== 0) return { everyMs: length, days: rest === '' ? undefined : readDays(rest, refuse) }
  if (rest !== '') return refuse('has both a number of days and certain days: name the first day in at or startDate')
  return length === DAY ? { days: EVERY_DAY } : { everyDays: length / DAY }
}

/** Takes the length off the start of `every 2 h weekdays`. */
function readInterval(plain: string): { length: number; rest: string } | undefined {
  if (!plain.startsWith('every ')) return undefined
  const words = plain.split(' ').slice(1)
  for (let count = words.length; count > 0; count--) {
    const length = lengthOf(words.slice(0, count).join(' '))
    if (length !== undefined) return { length, rest: words.slice(count).join(' ') }
  }
  return undefined
}

function readDays(plain: string, refuse: Refuse): Days {
  if (/\b(?:lunar|monthly)\b/.test(plain)) return readDaysOfMonth(plain, refuse)
  const [wanted = '', excepted, ...more] = plain.split('except')
  if (more.length > 0) return refuse(NOT_UNDERSTOOD)
  const without = excepted === undefined ? [] : readWeekdays(excepted, refuse)
  const days = readWeekdays(wanted || (excepted ? 'daily' : ''), refuse).filter((day) => !without.includes(day))
  return days.length > 0 ? { kind: 'weekly', days } : refuse('leaves no day')
}

function readDaysOfMonth(plain: string, refuse: Refuse): Days {
  const isLunar = plain.includes('lunar') && !plain.includes('solar')
  const [yearly = '', month] = (isLunar && / month (\d{1,2})\b/.exec(plain)) || []
  const written = wordsOf(plain.replace(yearly, '')).map((word) => /^(\d{1,2})(?:st|nd|rd|th)?$/.exec(word)?.[1])
  if (written.length === 0 || written.includes(undefined)) return refuse('does not name days of the month')
  const days = sorted(written.map(Number))
  const lastDay = isLunar ? 30 : 31
  if (days.some((day) => day < 1 || day > lastDay)) return refuse(`has a day that is not from 1 to ${lastDay}`)
  if (month === undefined) return { kind: isLunar ? 'lunar' : 'monthly', days }
  if (Number(month) < 1 || Number(month) > 12) return refuse('has a month that is not from 1 to 12')
  return { kind: 'lunar', days, month: Number(month) }
}

function readWeekdays(plain: string, refuse: Refuse): number[] {
  const words = wordsOf(singleSpaced(plain).replace(/ ?- ?| to /g, '-'))
  const sets = words.map((word) => DAY_SETS.get(word) ?? daysInRange(word))
  if (sets.length === 0 || !sets.every((days) => days !== undefined)) return refuse(NOT_UNDERSTOOD)
  if (words.length > 1 && words.includes('daily')) return refuse('names both every day and certain days')
  return sorted(sets.flat())
}

/** One day, or a range that may run past Sunday, such as `friday-monday`. */
function daysInRange(range: string): number[] | undefined {
  const ends = range.split('-').map((name) => DAY_NAMES.indexOf(name))
  // From a day to itself could be that day or the whole week.
  if (ends.includes(-1) || ends.length > 2 || ends[0] === ends[1]) return undefined
  const [first = 0, last = first] = ends
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, step) => (first + step) % 7)
}

const wordsOf = (plain: string): string[] => plain.split(/[ ,;/&]/).filter((word) => !FILLERS.includes(word))
const sorted = (days: number[]): number[] => [...new Set(days)].sort((one, other) => one - other)
