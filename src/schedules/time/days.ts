import { weekdayOf } from '../../base/home-time.js'
import { DAY } from '../../base/time-words.js'
import { isLunarDay } from '../../home/time/lunar.js'

/** The days on which a routine runs. Dates are days since 1970, and weekday 0 is Sunday. */
export type Days =
  | { kind: 'weekly' | 'monthly'; days: number[] }
  /** With `month`, once in a lunar year. */
  | { kind: 'lunar'; days: number[]; month?: number }
  | { kind: 'every'; count: number; from: number }

export const EVERY_DAY: Days = { kind: 'weekly', days: [0, 1, 2, 3, 4, 5, 6] }

export function isEveryDay(days: Days | undefined): boolean {
  return !days || (days.kind === 'weekly' && days.days.length === 7)
}

export function includesDate(days: Days | undefined, date: number): boolean {
  switch (days?.kind) {
    case undefined:
      return true
    case 'weekly':
      return days.days.includes(weekdayOf(date))
    case 'every':
      return date >= days.from && (date - days.from) % days.count === 0
    case 'lunar':
      return days.days.some((day) => isLunarDay(date, day, days.month))
    case 'monthly': {
      // Day 31 of a shorter month means its last day.
      const isLastDay = dayOfMonth(date + 1) === 1
      return days.days.some((day) => (isLastDay ? day >= dayOfMonth(date) : day === dayOfMonth(date)))
    }
  }
}

export const dayOfMonth = (date: number): number => new Date(date * DAY).getUTCDate()
