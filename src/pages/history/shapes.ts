import { scaleLinear, type ScaleLinear } from 'd3-scale'
import { area, curveMonotoneX, line } from 'd3-shape'
import { splitSpans, summarise, type Span } from '../../history/timeline/spans.js'
import { isGap, type NumberSummary } from '../../history/timeline/track.js'

/** Shapes are drawn in a box of 100 by 100, which the browser stretches. So each number is a percentage too. */
const SIZE = 100
/** The least width of a box, which is one pixel on a phone. A door that was open for a minute must still be seen. */
const NARROWEST = 0.35
const VALUE_TICKS = 3

export type TimeScale = ScaleLinear<number, number>

export interface Box {
  x: number
  width: number
}

export interface Curve {
  /** The mean. */
  line: string
  /** From the lowest to the highest. */
  band: string
  ticks: { y: number; value: number }[]
}

type CurvePoint = NumberSummary & { at: number }

export const rounded = (value: number): number => Math.round(value * 100) / 100

export function timeScale(from: number, until: number): TimeScale {
  return scaleLinear([from, until], [0, SIZE])
}

/** One box for each span, and one for several that would touch. */
export function boxesOf(spans: Span[], x: TimeScale): Box[] {
  const boxes: { left: number; right: number }[] = []
  for (const { from, until } of spans) {
    const left = Math.min(x(from), SIZE - NARROWEST)
    const right = Math.max(x(until), left + NARROWEST)
    const last = boxes.at(-1)
    if (last && left <= last.right) last.right = right
    else boxes.push({ left, right })
  }
  return boxes.map(({ left, right }) => ({ x: rounded(left), width: rounded(right - left) }))
}

/** Many boxes as one path, which is a fraction of the size of as many rectangles. */
export function pathOf(boxes: Box[]): string {
  return boxes.map(({ x, width }) => `M${x} 0h${width}v${SIZE}h-${width}z`).join('')
}

/** A line with one point for each `step` seconds, which stops at every gap. `leastRange` keeps a steady value flat. */
export function curveOf(spans: Span[], step: number, leastRange: number, x: TimeScale): Curve | undefined {
  const overall = summarise(spans)
  if (!overall) return undefined
  const margin = Math.max(0, leastRange - (overall.highest - overall.lowest)) / 2
  const y = scaleLinear([overall.lowest - margin, overall.highest + margin], [SIZE, 0]).nice(VALUE_TICKS)

  const drawLine = line<CurvePoint>(
    ({ at }) => x(at),
    ({ mean }) => y(mean),
  )
  const drawBand = area<CurvePoint>(
    ({ at }) => x(at),
    ({ lowest }) => y(lowest),
    ({ highest }) => y(highest),
  )
  const runs = knownRuns(spans).map((run) => pointsOf(run, step))
  return {
    line: runs.map((points) => drawLine.curve(curveMonotoneX).digits(2)(points)).join(''),
    band: runs.map((points) => drawBand.curve(curveMonotoneX).digits(2)(points)).join(''),
    ticks: y.ticks(VALUE_TICKS).map((value) => ({ y: rounded(y(value)), value })),
  }
}

/** The stretches between gaps. */
function knownRuns(spans: Span[]): Span[][] {
  const runs: Span[][] = [[]]
  for (const span of spans) {
    if (isGap(span.value)) runs.push([])
    else runs.at(-1)!.push(span)
  }
  return runs.filter((run) => run.length > 0 && run.at(-1)!.until > run[0]!.from)
}

/** A point in the middle of each step, and one at each end, so that the line covers all the time that is known. */
function pointsOf(run: Span[], step: number): CurvePoint[] {
  const [from, until] = [run[0]!.from, run.at(-1)!.until]
  const edges = [from]
  for (let edge = from - (from % step) + step; edge < until; edge += step) edges.push(edge)
  edges.push(until)
  const points = splitSpans(run, edges).map((pieces, index) => ({
    ...summarise(pieces)!,
    at: (edges[index]! + edges[index + 1]!) / 2,
  }))
  return [{ ...points[0]!, at: from }, ...points, { ...points.at(-1)!, at: until }]
}
