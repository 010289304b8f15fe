import { addPoint, NO_REPORT, NOT_WATCHED, sliceTrack, WATCHED, type Track } from './track.js'

/** What is known of one home from `from` up to `until`. Each track starts with the value at `from`. */
export interface Period {
  from: number
  until: number
  /** When the home was being read. While it was not, the values in `series` say nothing. */
  watched: Track
  /** By `seriesKey`. */
  series: Map<string, Track>
}

export function emptyPeriod(at: number): Period {
  return { from: at, until: at, watched: [], series: new Map() }
}

export function wasWatched({ watched }: Period): boolean {
  return watched.some(({ value }) => value === WATCHED)
}

export function slicePeriod(period: Period, start: number, end: number): Period {
  const [from, until] = [Math.max(start, period.from), Math.min(end, period.until)]
  const series = [...period.series].map(([key, track]) => [key, sliceTrack(track, from, until)] as const)
  return {
    from,
    until,
    watched: sliceTrack(period.watched, from, until),
    series: new Map(series.filter(([, track]) => track.length > 0)),
  }
}

/** Joins periods, oldest first. Where two overlap the later one counts, and the time between two was not watched. */
export function joinPeriods(periods: Period[]): Period {
  const joined = emptyPeriod(periods[0]!.from)
  for (const [index, period] of periods.entries()) {
    const end = Math.min(period.until, periods[index + 1]?.from ?? Infinity)
    if (end <= period.from) continue
    if (period.from > joined.until) addPoint(joined.watched, joined.until, NOT_WATCHED)
    append(joined.watched, period.watched, period.from, end, NOT_WATCHED)
    for (const key of new Set([...joined.series.keys(), ...period.series.keys()])) {
      const track = joined.series.get(key) ?? []
      append(track, period.series.get(key) ?? [], period.from, end, NO_REPORT)
      joined.series.set(key, track)
    }
    joined.until = end
  }
  return joined
}

/** Appends one period's points. If they do not start at `from`, `missing` ends the value of the period before. */
function append(track: Track, points: Track, from: number, until: number, missing: string): void {
  if (points[0]?.at !== from) addPoint(track, from, missing)
  for (const { at, value } of points) if (at < until) addPoint(track, at, value)
}
