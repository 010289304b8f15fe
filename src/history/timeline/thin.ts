import { isStateReading, seriesOf } from '../series.js'
import type { Period } from './period.js'
import { spansOf, splitSpans, summarise } from './spans.js'
import { addPoint, HOUR_SECONDS, NO_REPORT, NOT_WATCHED, startOfHour, type Track } from './track.js'

/** Replaces each hour's numbers by their lowest, mean and highest. States and gaps stay exact. */
export function thin(period: Period): Period {
  const series = [...period.series].map(
    ([key, track]) => [key, isStateReading(seriesOf(key).reading) ? track : hourly(period, key)] as const,
  )
  return { ...period, series: new Map(series) }
}

function hourly(period: Period, key: string): Track {
  const { from, until } = period
  const edges = [from]
  for (let hour = startOfHour(from) + HOUR_SECONDS; hour < until; hour += HOUR_SECONDS) edges.push(hour)

  const track: Track = []
  for (const pieces of splitSpans(spansOf(period, key, from, until), [...edges, until])) {
    const summary = summarise(pieces) ?? NO_REPORT
    // `period.watched` already says when the home was not read, so the series does not repeat those gaps.
    for (const piece of pieces.filter(({ value }) => value !== NOT_WATCHED))
      addPoint(track, piece.from, typeof piece.value === 'string' ? piece.value : summary)
  }
  return track
}
