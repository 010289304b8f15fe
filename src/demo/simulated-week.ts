import { DAY, HOUR, MINUTE } from '../base/time-words.js'
import { stableId } from './ids.js'
import type { DemoUser } from './user.js'

/** The demo home is in Hanoi. */
const ZONE_OFFSET = 7 * HOUR
const CLIMATE_STEP = 10 * MINUTE

/** The simulated past of one reading of a device. The names are those that history uses. */
export interface SimulatedSeries {
  uuid: string
  element: number
  reading: 'power' | 'cover' | 'lock' | 'contact' | 'motion' | 'smoke' | 'temperatureC' | 'humidityPercent'
  /** Oldest first. A value holds until the next. */
  values: { at: number; value: string | number }[]
}

interface Habit {
  device: string
  /** Needed when two devices have that label. */
  room?: string
  element?: number
  reading: keyof typeof STATES
  /** Each time in the day, as the hour at which it starts and the minutes that it lasts. */
  times: [hour: number, minutes: number][]
}

const STATES = {
  power: ['on', 'off'],
  cover: ['open', 'closed'],
  lock: ['unlocked', 'locked'],
  contact: ['open', 'closed'],
  motion: ['detected', 'none'],
  smoke: ['detected', 'none'],
} as const

const comingsAndGoings = (minutes: number): Habit['times'] => [7.3, 11.8, 13.2, 17.7].map((hour) => [hour, minutes])
const passingBy = [6.2, 6.8, 7.3, 11.8, 13.2, 17.7, 18.5, 19.4, 20.6, 22].map((hour): [number, number] => [hour, 6])

// prettier-ignore
const HABITS: Habit[] = [
  { device: 'Đèn trần', reading: 'power', times: [[6, 70], [18, 260]] },
  { device: 'Đèn LED dây', reading: 'power', times: [[20, 130]] },
  { device: 'Đèn cây', reading: 'power', times: [[21.5, 60]] },
  { device: 'Quạt trần', room: 'Phòng khách', reading: 'power', times: [[6.2, 60], [17.8, 100]] },
  { device: 'Điều hoà phòng khách', reading: 'power', times: [[11.8, 85], [19.3, 180]] },
  { device: 'Rèm cửa', reading: 'cover', times: [[6.5, 660]] },
  { device: 'Ổ cắm wifi', reading: 'power', times: [[0, 2000]] },
  { device: 'Đèn ngủ', reading: 'power', times: [[5.8, 20], [22.4, 35]] },
  { device: 'Điều hoà phòng ngủ', reading: 'power', times: [[22.5, 380]] },
  { device: 'Đèn bếp', reading: 'power', times: [[6.1, 45], [17.9, 110]] },
  { device: 'Tủ lạnh', reading: 'power', times: [[0, 2000]] },
  { device: 'Báo khói', reading: 'smoke', times: [] },
  { device: 'Đèn bàn', reading: 'power', times: [[19.8, 140]] },
  { device: 'Khoá cửa chính', reading: 'lock', times: comingsAndGoings(5) },
  { device: 'Cảm biến cửa', reading: 'contact', times: comingsAndGoings(2) },
  { device: 'Cảm biến chuyển động', reading: 'motion', times: passingBy },
  { device: 'Công tắc sân', reading: 'power', times: [[18.1, 290]] },
  { device: 'Công tắc sân', element: 2, reading: 'power', times: [[6, 30]] },
  { device: 'Cổng', reading: 'cover', times: comingsAndGoings(3) },
  { device: 'Đèn vườn', reading: 'power', times: [[18.3, 240]] },
]

/** A family's days in the demo home, between two times. The same day always gives the same values. */
export function simulateWeek(user: DemoUser, from: number, until: number): SimulatedSeries[] {
  const states = HABITS.map(({ device, room, element = 1, reading, times }): SimulatedSeries => {
    const { uuid, connection } = user.device(device, room)
    const values = statesOf(reading, activeTimes(times, from, until), from)
    // The garden lamp is offline today, so its past ends with a gap.
    const lastSeen = connection === 'offline' ? until - 1.5 * DAY : until
    const gap = lastSeen < until ? [{ at: lastSeen, value: 'offline' }] : []
    return { uuid, element, reading, values: [...values.filter(({ at }) => at < lastSeen), ...gap] }
  })
  return [...states, ...climateOf(user, from, until)]
}

/** A number from -1 to 1 that depends only on the arguments. */
function scatter(...seeds: number[]): number {
  return parseInt(stableId(...seeds).slice(0, 4), 16) / 0x8000 - 1
}

/**
 * The periods in which a device is active. Habits with the same hour get the same random shift, so the lock opens with
 * the door.
 */
function activeTimes(times: Habit['times'], from: number, until: number): [start: number, end: number][] {
  const active: [number, number][] = []
  for (let day = Math.floor(from / DAY) - 1; day * DAY - ZONE_OFFSET < until; day++) {
    for (const [hour, minutes] of times) {
      const start = day * DAY - ZONE_OFFSET + hour * HOUR + Math.round(10 * scatter(day, hour)) * MINUTE
      active.push([start, start + Math.round(minutes * (1 + 0.2 * scatter(day, minutes))) * MINUTE])
    }
  }
  return active
}

function statesOf(reading: Habit['reading'], active: [number, number][], from: number): SimulatedSeries['values'] {
  const [busy, idle] = STATES[reading]
  const moments = [from, ...active.flat().filter((at) => at > from)].sort((a, b) => a - b)
  return moments.map((at) => ({ at, value: active.some(([start, end]) => start <= at && at < end) ? busy : idle }))
}

/**
 * Temperature and humidity, warmest in the afternoon and dampest at dawn. Both curves end at the sensor's current
 * value.
 */
function climateOf(user: DemoUser, from: number, until: number): SimulatedSeries[] {
  const sensor = user.device('Cảm biến nhiệt ẩm')
  const [tenths = 0, humidity = 0] = sensor.get(50) ?? []
  const wave = (at: number, period: number): number => Math.cos((2 * Math.PI * at) / period)
  const warmthAt = (at: number): number =>
    2 * wave(at + ZONE_OFFSET - 15 * HOUR, DAY) + 0.9 * wave(at, 4.6 * DAY) + 0.2 * wave(at, 5.3 * HOUR)
  const curve = (valueOf: (warmth: number) => number): SimulatedSeries['values'] =>
    Array.from({ length: Math.ceil((until - from) / CLIMATE_STEP) }, (_, step) => {
      const at = from + step * CLIMATE_STEP
      return { at, value: valueOf(warmthAt(at) - warmthAt(until)) }
    })
  const place = { uuid: sensor.uuid, element: 1 }
  return [
    { ...place, reading: 'temperatureC', values: curve((warmth) => Math.round(tenths + 10 * warmth) / 10) },
    { ...place, reading: 'humidityPercent', values: curve((warmth) => Math.round(humidity - 3.5 * warmth)) },
  ]
}
