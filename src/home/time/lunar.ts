import { createRequire } from 'node:module'
import type * as Astronomy from 'astronomy-engine'
import { homeTimeOf, instantOf } from '../../base/home-time.js'
import { DAY } from '../../base/time-words.js'

/** The Vietnamese calendar is reckoned at UTC+7 wherever the home is. China's is at UTC+8, and sometimes a day later. */
const VIETNAM = 7 * 60
const DEGREES_BETWEEN_TERMS = 30

interface LunarDate {
  day: number
  month: number
  /** The second month with that number, in a year of thirteen. */
  isLeapMonth: boolean
  daysInMonth: number
}

interface LunarMonth extends Omit<LunarDate, 'day'> {
  firstDate: number
}

/** The library is large, and most gateways never need it. */
const astronomy = (): typeof Astronomy => createRequire(import.meta.url)('astronomy-engine') as typeof Astronomy
const monthsByYear = new Map<number, LunarMonth[]>()

/** `date` is in days since 1970. */
export function lunarDateOf(date: number): LunarDate {
  const year = new Date(date * DAY).getUTCFullYear()
  const months = [...monthsUpToSolstice(year), ...monthsUpToSolstice(year + 1)]
  const { firstDate, ...month } = months.findLast(({ firstDate }) => firstDate <= date)!
  return { ...month, day: date - firstDate + 1 }
}

/** Day 30 of a month of 29 days means its last day. A date with a month is never in the leap month. */
export function isLunarDay(date: number, day: number, month?: number): boolean {
  const lunar = lunarDateOf(date)
  const isInMonth = month === undefined || (lunar.month === month && !lunar.isLeapMonth)
  return isInMonth && lunar.day === Math.min(day, lunar.daysInMonth)
}

/**
 * Month 11 is the one that holds the winter solstice. If 13 months lie from one month 11 up to the next, the first of
 * them in which the sun enters no new major term is the leap month.
 */
function monthsUpToSolstice(year: number): LunarMonth[] {
  const known = monthsByYear.get(year)
  if (known) return known
  const [solstice, nextSolstice] = [winterSolstice(year - 1), winterSolstice(year)]
  const moons = newMoons(solstice - 31, nextSolstice)
  const starts = moons.slice(moons.findLastIndex((date) => date <= solstice))
  const spans = starts.slice(1).map((next, index) => ({ firstDate: starts[index]!, next }))
  const leap = spans.length === 13 ? spans.findIndex((span) => termOn(span.firstDate) === termOn(span.next)) : Infinity
  const months = spans.map(({ firstDate, next }, index) => ({
    firstDate,
    daysInMonth: next - firstDate,
    month: ((10 + index - (index >= leap ? 1 : 0)) % 12) + 1,
    isLeapMonth: index === leap,
  }))
  monthsByYear.set(year, months)
  return months
}

function newMoons(firstDate: number, lastDate: number): number[] {
  const after = (date: number): number => dateOf(astronomy().SearchMoonPhase(0, midnightOf(date), 35)!)
  const dates = []
  for (let date = after(firstDate); date <= lastDate; date = after(date + 1)) dates.push(date)
  return dates
}

const winterSolstice = (year: number): number => dateOf(astronomy().Seasons(year).dec_solstice)
const termOn = (date: number): number =>
  Math.floor(astronomy().SunPosition(midnightOf(date)).elon / DEGREES_BETWEEN_TERMS)
const dateOf = (time: Astronomy.AstroTime): number => homeTimeOf(time.date.getTime(), VIETNAM).date
const midnightOf = (date: number): Date => new Date(instantOf({ date, time: 0 }, VIETNAM))
