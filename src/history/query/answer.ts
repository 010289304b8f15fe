import type { Reading } from '../series.js'
import type { GapReason, NumberSummary } from '../timeline/track.js'

export interface HistoryQuestion {
  device?: string
  room?: string
  location?: string
  since?: string
  until?: string
}

/** Times inside an answer are on the home's clock, such as `2026-12-24 06:00`. */
export interface ChangeRow {
  at: string
  to: string
  /** The assistant or routine that made the change. */
  by?: string
  /** It happened at some time in the gap that ends at `at`. */
  inGap?: true
}

export interface SeriesRow extends Partial<NumberSummary> {
  device: string
  room?: string
  reading: Reading
  /** The state at `since`. */
  first?: string
  /** The time in each state, in words. For a number it has only the time that is `unknown`. */
  time?: Record<string, string>
  /** The same in seconds. */
  seconds?: Record<string, number>
  changeCount?: number
  changes?: ChangeRow[]
  byHour?: (NumberSummary & { at: string })[]
  byDay?: (NumberSummary & { at: string })[]
}

export interface GapRow {
  from: string
  until: string
  why: GapReason
  /** Absent where the whole home was not watched, or the answer has one device. */
  device?: string
}

export interface HistoryAnswer {
  recording: boolean
  since?: string
  until?: string
  readEvery?: string
  simulated?: true
  history: SeriesRow[]
  gapCount?: number
  gaps?: GapRow[]
  note: string
}

/** What a tool may know of its caller's history. */
export interface CallerHistory {
  answer(question: HistoryQuestion): Promise<HistoryAnswer>
}
