// History counts time in whole seconds since 1970, and its days and hours are those of UTC.
export const HOUR_SECONDS = 3600
export const DAY_SECONDS = 24 * HOUR_SECONDS

export const secondOf = (milliseconds: number): number => Math.floor(milliseconds / 1000)
export const startOfHour = (second: number): number => second - (second % HOUR_SECONDS)
export const dayOf = (second: number): number => Math.floor(second / DAY_SECONDS)

/** The home was read, but gave no value that can be trusted. */
export const NO_REPORT = 'no_report'
export const OFFLINE = 'offline'
export const NOT_WATCHED = 'not_watched'
export const WATCHED = 'watched'

export const gapReasons = [NOT_WATCHED, OFFLINE, NO_REPORT] as const
export type GapReason = (typeof gapReasons)[number]

export interface NumberSummary {
  lowest: number
  mean: number
  highest: number
}

/** A state, a reason for a gap, a number, or the numbers of one hour after thinning. */
export type Value = string | number | NumberSummary

/** A value that holds from its time until the next point. */
export interface Point {
  at: number
  value: Value
}

/** The changes of one series, oldest first. Several may fall in one second. */
export type Track = Point[]

export function isGap(value: Value): value is GapReason {
  return value === NOT_WATCHED || value === OFFLINE || value === NO_REPORT
}

/** Adds a point, unless the track has that value already. */
export function addPoint(track: Track, at: number, value: Value): void {
  const last = track.at(-1)
  if (!last || !isSameValue(last.value, value)) track.push({ at, value })
}

function isSameValue(one: Value, other: Value): boolean {
  if (typeof one !== 'object' || typeof other !== 'object') return one === other
  return one.lowest === other.lowest && one.mean === other.mean && one.highest === other.highest
}

/** The part of a track from `from` up to `until`. It starts with the value that held just before, if there was one. */
export function sliceTrack(track: Track, from: number, until: number): Track {
  const inside = track.filter(({ at }) => at >= from && at < until)
  const before = track.findLast(({ at }) => at < from)
  return before && inside[0]?.at !== from ? [{ at: from, value: before.value }, ...inside] : inside
}
