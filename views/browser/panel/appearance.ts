import {
  AirVent,
  AlarmSmoke,
  Blinds,
  Cpu,
  DoorClosed,
  DoorOpen,
  Fan,
  Fence,
  Lightbulb,
  Lock,
  LockOpen,
  Plug,
  Radar,
  Thermometer,
  ToggleLeft,
  Tv,
  type IconNode,
} from 'lucide'
import { colourInWords } from './lamp-colour.js'
import type { Row, State } from './rows.js'
import { text } from './texts.js'

const typeIcons: Record<string, IconNode> = {
  light: Lightbulb,
  switch: ToggleLeft,
  plug: Plug,
  fan: Fan,
  ac: AirVent,
  curtain: Blinds,
  gate: Fence,
  lock: Lock,
  tv: Tv,
  sensor: Radar,
}

export function iconOf({ type, state }: Row): IconNode {
  if (state.lock === 'unlock') return LockOpen
  if (type === 'sensor' && state.contact) return state.contact === 'open' ? DoorOpen : DoorClosed
  if (type === 'sensor' && state.smoke !== undefined) return AlarmSmoke
  if (type === 'sensor' && state.temperatureC !== undefined) return Thermometer
  return typeIcons[type] ?? Cpu
}

/** Whether the device is known to be on or open. An infrared one never is. */
export function isActive({ state, infrared }: Row): boolean {
  const open = state.cover === 'open' || isPartlyOpen(state) || state.lock === 'unlock' || state.contact === 'open'
  return !infrared && (state.power === 'on' || open)
}

function isPartlyOpen({ coverPercent = 0 }: State): boolean {
  return coverPercent > 0 && coverPercent < 100
}

/** The reported state in words. It never shows what has only been asked for. */
export function summaryOf(row: Row, isCurrent: boolean): string {
  const { type, state, infrared, online, can, access } = row
  const on = state.power !== 'off'
  const number = (value: number | undefined, unit: string): string | undefined =>
    value === undefined ? undefined : value.toLocaleString(document.documentElement.lang) + unit
  const flag = (key: 'motion' | 'smoke' | 'presence'): string | undefined =>
    state[key] === undefined ? undefined : text.detections[key][state[key] ? 1 : 0]
  // For a cover that stands partly open, "Open" or "Closed" would only tell which way it last moved.
  const cover = isPartlyOpen(state) && state.cover !== 'moving' ? undefined : state.cover
  const speeds: Record<string, string | undefined> = text.fanSpeeds
  const shouldReport = can !== undefined || access === 'view' || type === 'sensor'

  const facts = [
    ...[state.power, cover, state.lock, state.contact].map((value) => value && text.states[value]),
    on && number(state.brightness, '%'),
    colourInWords(row),
    on && number(state.temperature, '°C'),
    on && type === 'fan' && speeds[state.fanSpeed ?? '']?.toLowerCase(),
    isPartlyOpen(state) && text.percentOpen(state.coverPercent ?? 0),
    flag('smoke'),
    flag('motion'),
    flag('presence'),
    number(state.temperatureC, '°C'),
    state.humidityPercent !== undefined && text.humidity(state.humidityPercent),
    number(state.lux, ' lux'),
    state.batteryPercent !== undefined && text.battery(state.batteryPercent),
  ].filter(Boolean)

  if (facts.length === 0) return infrared ? text.infrared : online && !shouldReport ? text.online : text.noState
  const prefix = infrared ? `${text.lastSent}: ` : isCurrent ? '' : `${text.lastSeen}: `
  // A line breaks between facts, never within one.
  return prefix + facts.map((fact) => String(fact).replaceAll(' ', '\u00a0')).join(' · ')
}
