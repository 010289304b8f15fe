import { changesIn } from '../../history/query/changes.js'
import type { DeviceSeries } from '../../history/query/device-series.js'
import { activeStates, isStateReading, type StateReading } from '../../history/series.js'
import { secondsByState, splitSpans, summarise, type Span } from '../../history/timeline/spans.js'
import { isGap } from '../../history/timeline/track.js'
import { boxesOf, curveOf, pathOf, type Box, type Curve, type TimeScale } from './shapes.js'
import type { LineReading, Wording } from './wording.js'

/** The least that a line's scale covers, so that a wobble of 0.2 °C does not fill the chart. */
const LEAST_RANGE: Record<LineReading, number> = { temperatureC: 4, humidityPercent: 15 }

export interface TimeAxis {
  /** Where the grid has a line, in percent of the width. */
  lines: number[]
  labels: { x: number; text: string; anchor: 'start' | 'middle' | 'end' }[]
  /** Where the present is. What lies beyond stays empty. */
  now: number
}

interface Drawn {
  name: string
  reading: string
  summary: string
  gaps: Box[]
}

export interface RoomChart {
  name: string
  lines: (Drawn & { device: string; curve?: Omit<Curve, 'ticks'>; ticks: { y: number; text: string }[] })[]
  bars: (Drawn & { path: string; isIdle: boolean })[]
  /** The same as text: a column for each line and bar, and a row for each hour or day. */
  table: { columns: string[]; rows: { time: string; cells: string[] }[] }
}

export interface Canvas {
  x: TimeScale
  /** The seconds between two points of a line. */
  step: number
  /** Where the table's rows start, and where the last one ends. */
  edges: number[]
  labelOfRow: (second: number) => string
  words: Wording
}

export type SeriesSpans = DeviceSeries & { spans: Span[] }
type Line = SeriesSpans & { reading: LineReading }
type Bar = SeriesSpans & { reading: StateReading }

const isLine = (series: SeriesSpans): series is Line => series.reading in LEAST_RANGE
const isBar = (series: SeriesSpans): series is Bar => isStateReading(series.reading)

export function isDrawn({ reading }: DeviceSeries): boolean {
  return reading in LEAST_RANGE || isStateReading(reading)
}

export function roomChart(name: string, series: SeriesSpans[], canvas: Canvas): RoomChart {
  const [lines, bars] = [series.filter(isLine), series.filter(isBar)]
  return {
    name,
    lines: lines.map((line) => drawLine(line, canvas)),
    bars: bars.map((bar) => drawBar(bar, canvas)),
    table: tableOf(lines, bars, canvas),
  }
}

function gapsOf(spans: Span[], x: TimeScale): Box[] {
  return boxesOf(
    spans.filter(({ from, until, value }) => isGap(value) && until > from),
    x,
  )
}

function drawLine({ appliance, reading, spans }: Line, { x, step, words }: Canvas): RoomChart['lines'][number] {
  const overall = summarise(spans)
  const curve = curveOf(spans, step, LEAST_RANGE[reading], x)
  const unit = reading === 'temperatureC' ? '°' : '%'
  return {
    name: words.text.readings[reading],
    device: appliance.name,
    reading,
    summary: overall ? words.range(overall, reading) : words.text.unknown,
    gaps: gapsOf(spans, x),
    curve,
    ticks: curve?.ticks.map(({ y, value }) => ({ y, text: words.number(value) + unit })) ?? [],
  }
}

/** A lamp is summed up by how long it was on, and a door or a sensor by how often something happened. */
function drawBar({ appliance, reading, spans }: Bar, { x, words }: Canvas): RoomChart['bars'][number] {
  const { text } = words
  const active = spans.filter(({ value }) => value === activeStates[reading])
  const times = changesIn(spans).filter(({ to }) => to === activeStates[reading]).length
  const isCounted = times > 0 && (appliance.door || ['contact', 'motion', 'smoke'].includes(reading))
  const summaryOf = (): string => {
    if (spans.every(({ value }) => isGap(value))) return text.unknown
    if (active.length === 0) return text.neverSeen(text.states[reading])
    const total = `${text.states[reading]} ${words.duration(secondsByState(active)[activeStates[reading]]!)}`
    return isCounted ? `${total} · ${text.times(times)}` : total
  }
  return {
    name: appliance.name,
    reading,
    summary: summaryOf(),
    gaps: gapsOf(spans, x),
    path: pathOf(boxesOf(active, x)),
    isIdle: active.length === 0,
  }
}

function tableOf(lines: Line[], bars: Bar[], { edges, labelOfRow, words }: Canvas): RoomChart['table'] {
  const { text } = words
  const cellsOf = (spans: Span[], describe: (pieces: Span[]) => string): string[] =>
    splitSpans(spans, edges).map((pieces) => {
      if (pieces.every(({ value }) => isGap(value))) return text.unknown
      const { unknown } = secondsByState(pieces.filter(({ value }) => isGap(value)))
      return unknown ? `${describe(pieces)}; ${text.unknownFor(words.duration(unknown))}` : describe(pieces)
    })
  const columns = [
    ...lines.map(({ appliance, reading, spans }) => ({
      title: `${appliance.name}: ${text.readings[reading]}`,
      cells: cellsOf(spans, (pieces) => {
        const summary = summarise(pieces)
        return summary ? words.range(summary, reading) : text.unknown
      }),
    })),
    ...bars.map(({ appliance, reading, spans }) => ({
      title: `${appliance.name}: ${text.states[reading]}`,
      cells: cellsOf(spans, (pieces) => words.duration(secondsByState(pieces)[activeStates[reading]] ?? 0)),
    })),
  ]
  return {
    columns: columns.map(({ title }) => title),
    rows: edges
      .slice(0, -1)
      .map((edge, row) => ({ time: labelOfRow(edge), cells: columns.map(({ cells }) => cells[row]!) })),
  }
}
