import type { Choices } from '../home/choices/choices.js'
import type { Readings } from '../rogo/attributes-readings.js'

/** The readings that history keeps as states, each with the state in which something is going on. */
export const activeStates = {
  power: 'on',
  cover: 'open',
  lock: 'unlocked',
  contact: 'open',
  motion: 'detected',
  presence: 'detected',
  smoke: 'detected',
} as const

/** The readings that history keeps as numbers. A setting, such as a lamp's brightness, is not kept. */
export const numberReadings = ['temperatureC', 'humidityPercent', 'lux', 'batteryPercent'] as const

export type StateReading = keyof typeof activeStates
export type NumberReading = (typeof numberReadings)[number]
export type Reading = StateReading | NumberReading

export const recordedReadings = [...(Object.keys(activeStates) as StateReading[]), ...numberReadings]

/** One reading of one element of a device, over time. */
export interface Series {
  uuid: string
  element: number
  reading: Reading
}

/** The cloud's words for commands, as the states that they lead to. */
const STATE_NAMES: Record<string, string> = {
  true: 'detected',
  false: 'none',
  close: 'closed',
  stop: 'stopped',
  lock: 'locked',
  unlock: 'unlocked',
}

export function stateNameOf(word: string | boolean): string {
  return STATE_NAMES[`${word}`] ?? `${word}`
}

export function isStateReading(reading: Reading): reading is StateReading {
  return reading in activeStates
}

export function seriesKey({ uuid, element, reading }: Series): string {
  return `${uuid}:${element}:${reading}`
}

export function seriesOf(key: string): Series {
  const parts = key.split(':')
  const [element, reading] = parts.splice(-2)
  return { uuid: parts.join(':'), element: Number(element), reading: reading as Reading }
}

export function isHidden(key: string, choices: Choices): boolean {
  const { uuid, element } = seriesOf(key)
  return [uuid, `${uuid}:${element}`].some((address) => choices.get(address)?.access === 'hidden')
}

/** What history keeps of one reading, if the element reports it. */
export function valueOf(readings: Readings, reading: Reading): string | number | undefined {
  const { [reading]: value, coverPercent } = readings
  if (typeof value === 'number') return Math.round(value * 10) / 10
  if (reading === 'cover' && value === 'stop' && coverPercent !== undefined)
    return coverPercent === 0 ? 'closed' : 'open'
  return typeof value === 'string' || typeof value === 'boolean' ? stateNameOf(value) : undefined
}
