import type { Period } from './period.js'
import { addPoint, isGap, NO_REPORT, NOT_WATCHED, sliceTrack, WATCHED } from './track.js'
import type { NumberSummary, Track, Value } from './track.js'

/** A stretch of time with one value. It has no length if the value changed again within the second. */
export interface Span {
  from: number
  until: number
  value: Value
}

/** One series from `from` up to `until`, without holes: what is not known is a span whose value is the reason. */
export function spansOf(period: Period, key: string, from: number, until: number): Span[] {
  const track = sliceTrack(withHomeGaps(period.series.get(key) ?? [], period), from, until)
  return track.map(({ at, value }, index) => ({ from: at, until: track[index + 1]?.at ?? until, value }))
}

/** A series whose value is `not_watched` before the period, after it, and whenever the home was not being read. */
function withHomeGaps(series: Track, { watched, until }: Period): Track {
  const track: Track = [{ at: -Infinity, value: NOT_WATCHED }]
  let next = 0
  let latest: Value = NO_REPORT
  for (const [index, { at, value }] of watched.entries()) {
    const end = watched[index + 1]?.at ?? until
    const isWatched = value === WATCHED
    if (!isWatched) addPoint(track, at, NOT_WATCHED)
    else if (series[next]?.at !== at) addPoint(track, at, latest)
    for (; next < series.length && series[next]!.at < end; next++) {
      latest = series[next]!.value
      if (isWatched) addPoint(track, series[next]!.at, latest)
    }
  }
  addPoint(track, until, NOT_WATCHED)
  return track
}

/** Cuts spans at each of the `edges`, which rise. Gives the pieces between each edge and the next. */
export function splitSpans(spans: Span[], edges: number[]): Span[][] {
  let first = 0
  return edges.slice(1).map((until, index) => {
    const from = edges[index]!
    while (first < spans.length && spans[first]!.from < from && spans[first]!.until <= from) first++
    const pieces: Span[] = []
    for (let next = first; next < spans.length && spans[next]!.from < until; next++) {
      const span = spans[next]!
      pieces.push({ from: Math.max(from, span.from), until: Math.min(until, span.until), value: span.value })
    }
    return pieces
  })
}

/** The seconds spent in each state. All gaps together are `unknown`. */
export function secondsByState(spans: Span[]): Record<string, number> {
  const totals: Record<string, number> = {}
  for (const { from, until, value } of spans) {
    const state = isGap(value) ? 'unknown' : (value as string)
    totals[state] = (totals[state] ?? 0) + until - from
  }
  return totals
}

/** The mean weighs each number by how long it lasted, and leaves gaps out. Gives nothing if no number is known. */
export function summarise(spans: Span[]): NumberSummary | undefined {
  let [lowest, highest, sum, seconds] = [Infinity, -Infinity, 0, 0]
  for (const { from, until, value } of spans) {
    if (typeof value === 'string') continue
    const part = typeof value === 'number' ? { lowest: value, mean: value, highest: value } : value
    lowest = Math.min(lowest, part.lowest)
    highest = Math.max(highest, part.highest)
    sum += part.mean * (until - from)
    seconds += until - from
  }
  return seconds > 0 ? { lowest, mean: Math.round((sum / seconds) * 10) / 10, highest } : undefined
}
