import type { History } from '../../history/history.js'
import { keysOf, seriesIn } from '../../history/query/device-series.js'
import { edgesBetween } from '../../history/query/edges.js'
import { oldestKept } from '../../history/query/window.js'
import type { Recording } from '../../history/recording/recording.js'
import { spansOf } from '../../history/timeline/spans.js'
import { DAY_SECONDS, HOUR_SECONDS, secondOf } from '../../history/timeline/track.js'
import type { Appliance } from '../../home/devices/appliances.js'
import type { Layout } from '../../home/inventory/layout.js'
import type { Language } from '../language.js'
import { pageOf } from '../paging.js'
import { zoneName } from '../times-in-words.js'
import type { ChartWindow } from './chart-window.js'
import type { HomeCharts } from './history-page.js'
import { isDrawn, roomChart, type Canvas, type TimeAxis } from './room-chart.js'
import { rounded, timeScale, type TimeScale } from './shapes.js'
import { Wording } from './wording.js'

const ROOMS_A_PAGE = 8
/** A room with more appliances is split over several cards. */
const APPLIANCES_A_ROOM = 25
const LINE_STEPS = { day: HOUR_SECONDS / 4, week: HOUR_SECONDS, month: 4 * HOUR_SECONDS }

export interface ChartRequest {
  recording: Recording
  layout: Layout
  window: ChartWindow
  page: string
  language: Language
}

/** Draws the rooms of one home. Import it only when it is needed, since it loads the chart libraries. */
export async function drawHome(history: History, request: ChartRequest): Promise<HomeCharts> {
  const { recording, layout, window, page, language } = request
  const rooms = pageOf(roomsOf(layout, recording), page, ROOMS_A_PAGE)
  const keys = keysOf(rooms.items.flatMap(({ appliances }) => appliances))
  const { from, until } = history.recordedPart(recording, window)
  const period = await history.read(recording, from, until, keys)

  const words = new Wording(language, window.zone)
  const isDay = window.range === 'day'
  const isThinned = from < recording.firstFullDay * DAY_SECONDS
  const canvas: Canvas = {
    x: timeScale(window.from, window.until),
    step: Math.max(LINE_STEPS[window.range], isThinned ? HOUR_SECONDS : 0),
    edges: edgesBetween(from, until, isDay ? 'hour' : 'day', window.zone),
    labelOfRow: (second) => (isDay ? words.clock(second) : words.date(second, 'long')),
    words,
  }
  const charts = rooms.items.map(({ name, appliances }) => {
    const series = seriesIn(period, appliances).filter(isDrawn)
    return roomChart(
      name,
      series.map((one) => ({ ...one, spans: spansOf(period, one.key, from, until) })),
      canvas,
    )
  })

  const moment = (instant: number): string =>
    `${words.date(secondOf(instant), 'long')}, ${words.clock(secondOf(instant))}`
  const { startedAt, simulatedUntil = 0, lastReading } = recording
  return {
    range: window.range,
    back: window.back,
    title: titleOf(window, words),
    hasEarlier: window.from > Math.max(secondOf(startedAt), oldestKept(lastReading?.at ?? startedAt) + DAY_SECONDS),
    axis: { ...axisOf(window, canvas.x, words), now: rounded(canvas.x(until)) },
    rooms: { ...rooms, items: charts.filter(({ table }) => table.columns.length > 0) },
    simulatedUntil: from < secondOf(simulatedUntil) ? moment(simulatedUntil) : undefined,
    recordedSince: moment(startedAt),
    zone: zoneName(window.zone),
  }
}

/** The rooms that have something recorded, in the order of the maker's app. Devices in no room come last. */
function roomsOf(layout: Layout, { locationId, hour }: Recording): { name: string; appliances: Appliance[] }[] {
  const here = layout.appliances.filter(
    (one) => one.device.locationId === locationId && seriesIn(hour, [one]).length > 0,
  )
  const names = new Set([...layout.rooms.map(({ name }) => name), ''])
  return [...names].flatMap((name) => {
    const appliances = here.filter(({ room }) => room === name)
    return Array.from({ length: Math.ceil(appliances.length / APPLIANCES_A_ROOM) }, (_, part) => ({
      name,
      appliances: appliances.slice(part * APPLIANCES_A_ROOM, (part + 1) * APPLIANCES_A_ROOM),
    }))
  })
}

function titleOf({ range, back, from, until }: ChartWindow, words: Wording): string {
  if (range !== 'day') return `${words.date(from, 'short')} – ${words.date(until - 1, 'short')}`
  return [words.text.today, words.text.yesterday][back] ?? words.date(from, 'long')
}

/** A day is marked every six hours, a week by its days, and a month every seven days up to today. */
function axisOf({ range, from, until, zone }: ChartWindow, x: TimeScale, words: Wording): Omit<TimeAxis, 'now'> {
  const starts = edgesBetween(from, until, range === 'day' ? 'hour' : 'day', zone).slice(0, -1)
  const marks = {
    day: starts.filter((second) => /^(00|06|12|18)/.test(words.clock(second))),
    week: starts,
    month: starts.filter((_, index) => (starts.length - index) % 7 === 0),
  }[range]
  const labelOf = (second: number): TimeAxis['labels'][number] => {
    if (range === 'week')
      return { x: rounded(x(second + DAY_SECONDS / 2)), text: words.date(second, 'weekday'), anchor: 'middle' }
    const text = range === 'day' ? words.clock(second) : words.date(second, 'short')
    return { x: rounded(x(second)), text, anchor: second === from ? 'start' : 'middle' }
  }
  const midnight = range === 'day' ? [{ x: 100, text: '24:00', anchor: 'end' as const }] : []
  return {
    lines: marks.filter((second) => second > from).map((second) => rounded(x(second))),
    labels: [...marks.map(labelOf), ...midnight],
  }
}
