import { offsetAt } from '../../base/home-time.js'
import { durationInWords, MINUTE, SECOND } from '../../base/time-words.js'
import type { DeviceChange } from '../../home/activity/device-changes.js'
import { isStateReading } from '../series.js'
import type { Period } from '../timeline/period.js'
import { secondsByState, spansOf, splitSpans, summarise, type Span } from '../timeline/spans.js'
import { HOUR_SECONDS, isGap, NOT_WATCHED, type GapReason } from '../timeline/track.js'
import type { ChangeRow, GapRow, SeriesRow } from './answer.js'
import { changesIn, withCauses, type Change } from './changes.js'
import type { DeviceSeries } from './device-series.js'
import { edgesBetween } from './edges.js'
import type { Window } from './window.js'

/** A longer window is answered by day. Yesterday and today together have 49 hours when the clocks go back. */
const LONGEST_BY_HOUR = 49 * HOUR_SECONDS
/** An answer lists only the newest changes of a series, and at most this many. */
const MAX_CHANGES = 150

export function isByHour({ from, until }: Window): boolean {
  return until - from <= LONGEST_BY_HOUR
}

/** One series within a window. A number has no `changes`. */
export interface Timeline extends DeviceSeries {
  spans: Span[]
  changeCount: number
  /** The newest ones, which an answer may list. */
  changes: Change[]
}

export function timelineOf(period: Period, series: DeviceSeries, { from, until }: Window): Timeline {
  // The second before the window is read too, so that a change in the window's first second is found.
  const wider = spansOf(period, series.key, from - 1, until)
  const changes = isStateReading(series.reading) ? changesIn(wider).filter(({ at }) => at >= from) : []
  const spans = splitSpans(wider, [from, until])[0]!
  return { ...series, spans, changeCount: changes.length, changes: changes.slice(-MAX_CHANGES) }
}

/** Turns timelines into the rows of an answer. */
export class Rows {
  readonly #edges: number[]
  readonly #gaps = new Map<string, Span & { value: GapReason; device?: string }>()

  constructor(
    private readonly window: Window,
    private readonly causes: { commands: DeviceChange[]; stepMs: number },
  ) {
    this.#edges = edgesBetween(window.from, window.until, isByHour(window) ? 'hour' : 'day', window.zone)
  }

  of(timeline: Timeline): SeriesRow {
    const { appliance, reading, spans } = timeline
    this.#noteGaps(spans, appliance.name)

    const names = { device: appliance.name, room: appliance.room || undefined, reading }
    if (isStateReading(reading)) return { ...names, ...this.#states(timeline) }
    const { unknown } = secondsByState(spans.filter(({ value }) => isGap(value)))
    const overall = { ...names, ...summarise(spans), ...(unknown && totalsOf({ unknown })) }
    // A battery changes too slowly to be worth a list.
    return reading === 'batteryPercent' ? overall : { ...overall, ...this.#steps(spans) }
  }

  /** The gaps of all rows so far: how many there are, and the longest ones in the order of time. */
  gaps(limit: number, withDevices: boolean): { gapCount: number; gaps: GapRow[] } {
    const longest = [...this.#gaps.values()].sort((a, b) => b.until - b.from - (a.until - a.from)).slice(0, limit)
    const gaps = longest
      .sort((a, b) => a.from - b.from)
      .map(({ from, until, value, device }) => ({
        from: this.#timeOf(from),
        until: this.#timeOf(until),
        why: value,
        device: withDevices ? device : undefined,
      }))
    return { gapCount: this.#gaps.size, gaps }
  }

  #states({ key, spans, changeCount, changes }: Timeline): Partial<SeriesRow> {
    const { commands, stepMs } = this.causes
    const { value: first } = spans[0]!
    return {
      first: isGap(first) ? 'unknown' : (first as string),
      ...totalsOf(secondsByState(spans)),
      changeCount,
      changes: withCauses(key, changes, commands, stepMs).map((change) => this.#changeRow(change)),
    }
  }

  #changeRow({ at, to, gapFrom, cause }: Change): ChangeRow {
    return { at: this.#timeOf(at), to, by: cause && authorOf(cause), inGap: gapFrom === undefined ? undefined : true }
  }

  #steps(spans: Span[]): Pick<SeriesRow, 'byHour' | 'byDay'> {
    const byHour = isByHour(this.window)
    const steps = splitSpans(spans, this.#edges).flatMap((pieces, index) => {
      const summary = summarise(pieces)
      const at = this.#timeOf(this.#edges[index]!).slice(0, byHour ? 16 : 10)
      return summary ? [{ at, ...summary }] : []
    })
    return byHour ? { byHour: steps } : { byDay: steps }
  }

  /** Collects the gaps of a row. A gap that several series share is listed once. */
  #noteGaps(spans: Span[], name: string): void {
    for (const { from, until, value } of spans) {
      if (!isGap(value) || until === from) continue
      const device = value === NOT_WATCHED ? undefined : name
      this.#gaps.set(`${from} ${until} ${value} ${device}`, { from, until, value, device })
    }
  }

  /** `2026-12-24 06:00:00` on the home's clock. An answer that goes by day leaves the seconds out. */
  #timeOf(second: number): string {
    const instant = second * SECOND
    return new Date(instant + offsetAt(instant, this.window.zone) * MINUTE)
      .toISOString()
      .slice(0, isByHour(this.window) ? 19 : 16)
      .replace('T', ' ')
  }
}

function totalsOf(seconds: Record<string, number>): Pick<SeriesRow, 'time' | 'seconds'> {
  const inWords = (total: number): string =>
    durationInWords((total < 600 ? total : Math.round(total / 60) * 60) * SECOND)
  const time = Object.entries(seconds).map(([state, total]) => [state, inWords(total)] as const)
  return { time: Object.fromEntries(time), seconds }
}

function authorOf({ by, client, routine }: DeviceChange): string {
  if (by === 'routine') return `schedule ${routine?.name ?? routine?.id ?? ''}`.trim()
  return by === 'assistant' ? (client ?? 'an assistant') : `the ${by}`
}
