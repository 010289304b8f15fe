import { homeTimeOf, instantOf } from '../../base/home-time.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import { includesDate, isEveryDay } from './days.js'
import { instantAfter, instantOn } from './time-of-day.js'
import type { Between, Timetable } from './timetable.js'

/** The rarest repeat is a date in the lunar year, which has at most 385 days. */
const DAYS_SEARCHED = 400
const LONGEST_MONTH = 31

/** A span of time that includes `from`, and ends just before `to`. */
export interface Window {
  from: number
  to: number
}

/** The timetable's dates, from the day before `instant`, whose night may still last. */
export function* datesAround(timetable: Timetable, instant: number, { zone }: HomeClock): Generator<number> {
  const { days, firstDate = -Infinity, lastDate = Infinity } = timetable
  const first = Math.max(homeTimeOf(instant, zone).date - 1, firstDate, days?.kind === 'every' ? days.from : -Infinity)
  for (let date = first; date <= Math.min(first + DAYS_SEARCHED, lastDate); date++)
    if (includesDate(days, date)) yield date
}

/** The hours that begin on that date. Nothing if the sun leaves none between the two times. */
export function windowOn(date: number, between: Between | undefined, clock: HomeClock): Window | undefined {
  if (!between) return wholeDays(date, date, clock)
  const from = instantOn(date, between.from, clock)
  if (from === undefined) return undefined
  const to = instantAfter(from, between.from, between.to, clock)
  return to > from ? { from, to } : undefined
}

/**
 * When a trigger may fire, by its hours, its days, and its first and last date. This is the window that holds
 * `instant`, or else the next one. Nothing means that it will never fire again.
 */
export function activeWindow(timetable: Timetable, instant: number, clock: HomeClock): Window | undefined {
  const { days, between, firstDate = -Infinity, lastDate = Infinity } = timetable
  if (!between && isEveryDay(days)) {
    const window = wholeDays(firstDate, lastDate, clock)
    return window.to > instant ? window : undefined
  }
  for (const date of datesAround(timetable, instant, clock)) {
    const window = between ? windowOn(date, between, clock) : daysInARow(timetable, date, clock)
    if (window && window.to > instant) return window
  }
  return undefined
}

/** Saturday and Sunday are one window, so that the midnight between them changes nothing. */
function daysInARow(timetable: Timetable, date: number, clock: HomeClock): Window {
  const { days, firstDate = -Infinity, lastDate = Infinity } = timetable
  let [first, last] = [date, date]
  while (first > Math.max(firstDate, date - LONGEST_MONTH) && includesDate(days, first - 1)) first--
  while (last < Math.min(lastDate, date + LONGEST_MONTH) && includesDate(days, last + 1)) last++
  return wholeDays(first, last, clock)
}

function wholeDays(first: number, last: number, { zone }: HomeClock): Window {
  const startOf = (date: number): number => (Number.isFinite(date) ? instantOf({ date, time: 0 }, zone) : date)
  return { from: startOf(first), to: startOf(last + 1) }
}
