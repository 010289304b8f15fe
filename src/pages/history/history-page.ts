import type { AccountFrame } from '../account-frame.js'
import type { Paged } from '../paging.js'
import type { Range } from './chart-window.js'
import type { RoomChart, TimeAxis } from './room-chart.js'

export interface HomeChoice {
  id: string
  /** Absent for a recorded home that the cloud does not list, or while the cloud cannot be reached. */
  name?: string
  isRecorded: boolean
}

/** All that is drawn of one home. */
export interface HomeCharts {
  range: Range
  back: number
  /** The days that are drawn, in words. */
  title: string
  hasEarlier: boolean
  axis: TimeAxis
  rooms: Paged<RoomChart>
  /** When the demo home's simulated past ends, in words. Absent if none of the days that are drawn is simulated. */
  simulatedUntil?: string
  recordedSince: string
  zone: string
}

export interface HistoryPage extends AccountFrame {
  homes: HomeChoice[]
  /** The home that the page shows. */
  home?: HomeChoice
  isCloudAway: boolean
  /** How often a recorded home is read, in words. */
  interval: string
  charts?: HomeCharts
  /** The page's address, with some fields of its query changed. */
  urlOf: (changes: { location?: string; range?: Range; back?: number; page?: number }) => string
}
