// A busy home, and what its devices report in a day.
import type { DemoCloud } from '../src/demo/cloud.js'
import * as make from '../src/demo/device-templates.js'
import type { DemoUser } from '../src/demo/user.js'
import { activeStates, isStateReading, seriesOf, type Reading, type StateReading } from '../src/history/series.js'
import type { Period } from '../src/history/timeline/period.js'
import { addPoint, DAY_SECONDS, type Value } from '../src/history/timeline/track.js'

const MINUTES_A_DAY = 1440
const IDLE: Partial<Record<StateReading, string>> = { power: 'off', cover: 'closed', contact: 'closed', motion: 'none' }
/** How often one series changes in a day. */
const CHANGES_A_DAY: Partial<Record<Reading, number>> = {
  power: 16,
  cover: 6,
  contact: 60,
  motion: 200,
  lux: 300,
  temperatureC: 500,
  humidityPercent: 300,
  batteryPercent: 0.2,
}
/** How far a number can move in one change. */
const LARGEST_STEP: Partial<Record<Reading, number>> = { lux: 40, temperatureC: 0.2, humidityPercent: 1 }

/** Each room has ten devices, three of which are sensors. */
export function addBusyHome(cloud: DemoCloud, devices: number): DemoUser {
  const user = cloud.addUser()
  const house = user.addLocation()
  for (let room = 1; room <= devices / 10; room++) {
    house.addRoom(`Phòng ${room}`, [
      ...['Đèn trần', 'Đèn bàn'].map((label) => make.lamp(`${label} ${room}`)),
      make.wallSwitch(`Công tắc ${room}`, ['', '', '']),
      make.fan(`Quạt ${room}`),
      make.plug(`Ổ cắm ${room}`),
      make.ac(`Điều hoà ${room}`),
      make.curtain(`Rèm ${room}`),
      make.doorSensor(`Cảm biến cửa ${room}`, 90),
      make.motionSensor(`Cảm biến chuyển động ${room}`),
      make.climateSensor(`Cảm biến nhiệt ẩm ${room}`, 28, 70),
    ])
  }
  return user
}

let seed = 1
/** From 0 to 1, and the same in every run. */
function random(): number {
  seed = (seed * 48_271) % 2_147_483_647
  return seed / 2_147_483_647
}

function nextValue(reading: Reading, value: Value): Value {
  if (isStateReading(reading)) return value === activeStates[reading] ? IDLE[reading]! : activeStates[reading]
  const perUnit = reading === 'temperatureC' ? 10 : 1
  const step = Math.ceil(random() * (LARGEST_STEP[reading] ?? 1) * perUnit) * (random() < 0.5 ? -1 : 1)
  return Math.abs(Math.round(Number(value) * perUnit) + step) / perUnit
}

/** Adds the changes that a reading in each minute of a day would find, and gives their number. */
export function addBusyDay(period: Period): number {
  const start = period.until
  const series = [...period.series].map(([key, track]) => ({ reading: seriesOf(key).reading, track }))
  let changes = 0
  for (let minute = 0; minute < MINUTES_A_DAY; minute++) {
    // The cloud does not always answer equally fast, and uneven times compress less well.
    const at = start + minute * 60 + Math.floor(random() * 2)
    for (const { reading, track } of series) {
      if (random() * MINUTES_A_DAY >= CHANGES_A_DAY[reading]!) continue
      addPoint(track, at, nextValue(reading, track.at(-1)!.value))
      changes++
    }
  }
  period.until = start + DAY_SECONDS
  return changes
}
