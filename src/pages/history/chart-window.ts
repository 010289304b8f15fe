import { startOfDay, type Zone } from '../../base/home-time.js'
import { KEPT_DAYS } from '../../history/recording/recording.js'
import type { Window } from '../../history/query/window.js'
import { secondOf } from '../../history/timeline/track.js'

export const daysIn = { day: 1, week: 7, month: KEPT_DAYS } as const
export type Range = keyof typeof daysIn

/** The whole days that the page draws. `back` counts how many such ranges lie between them and today. */
export interface ChartWindow extends Window {
  range: Range
  back: number
}

/** Anything that is not understood means today. */
export function chartWindow(asked: { range: string; back: string }, now: number, zone: Zone): ChartWindow {
  const range = Object.hasOwn(daysIn, asked.range) ? (asked.range as Range) : 'day'
  const days = daysIn[range]
  const back = Math.max(0, Math.min(Math.trunc(Number(asked.back)) || 0, Math.ceil(KEPT_DAYS / days) - 1))
  const midnight = (daysLater: number): number => secondOf(startOfDay(now, zone, daysLater))
  return { range, back, zone, from: midnight(1 - (back + 1) * days), until: midnight(1 - back * days) }
}
