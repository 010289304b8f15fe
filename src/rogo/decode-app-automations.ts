import type { Command } from './attributes.js'
import { asNumber, asText, asTuple } from './fields.js'
import type { CloudRecord } from './records.js'

// A field that cannot be read is undefined, and one that is optional too is 'unreadable': a guess would be told as fact.

export const MINUTES_A_DAY = 1440
const ENABLED_BY_MODE = [true, true, false]

export interface MakerSchedule {
  smartId?: string
  /** After midnight in UTC. */
  minute?: number
  /** In UTC, with Sunday as 0. */
  weekdays?: number[]
  enabled?: boolean
}

export interface MakerCondition {
  element?: number
  /** 1 any change, 2 equal, 3 one of, 4 between, 5 <, 6 <=, 7 >, 8 >=. */
  comparison?: number
  value?: Command
}

export type Pair = [number, number] | 'unreadable'

export interface MakerTrigger {
  smartId?: string
  deviceId?: string
  condition: MakerCondition
  secondCondition?: MakerCondition
  /** The first and last minute of the day in which it applies, apparently in local time. */
  hours?: Pair
  /** A kind (1 least gap, 2 hold or revert, 3 wait), and seconds. */
  timing?: Pair
}

export function decodeSchedule(raw: CloudRecord): MakerSchedule {
  const minute = asNumber(raw.time)
  const weekdays = asTuple(Array.isArray(raw.weekdays) ? raw.weekdays : [raw.weekdays])
  return {
    smartId: asText(raw.ownerId),
    minute: isUpTo(MINUTES_A_DAY - 1, minute) ? minute : undefined,
    weekdays: weekdays?.length && weekdays.every((day) => isUpTo(6, day)) ? weekdays : undefined,
    enabled: ENABLED_BY_MODE[asNumber(raw.mode) ?? -1],
  }
}

export function decodeTrigger(raw: CloudRecord): MakerTrigger {
  const hasSecond = Boolean(asNumber(raw.conditionExt)) || !isBlank(raw.valueExt)
  return {
    smartId: asText(raw.smartId),
    deviceId: asText(raw.devId),
    condition: decodeCondition(raw.elm, raw.condition, raw.value),
    secondCondition: hasSecond ? decodeCondition(raw.elmExt, raw.conditionExt, raw.valueExt) : undefined,
    hours: decodePair(raw.timeJob, MINUTES_A_DAY),
    timing: decodePair(raw.timeCfg, Infinity),
  }
}

function decodeCondition(element: unknown, comparison: unknown, value: unknown): MakerCondition {
  return { element: asNumber(element), comparison: asNumber(comparison), value: asTuple(value) }
}

function decodePair(value: unknown, most: number): Pair | undefined {
  if (isBlank(value)) return undefined
  const numbers = asTuple(value)
  const isPair = numbers?.length === 2 && numbers.every((number) => isUpTo(most, number))
  return isPair ? (numbers as [number, number]) : 'unreadable'
}

/** The API requires every field, so one that is not in use is expected to be empty or all zeroes. */
function isBlank(value: unknown): boolean {
  return !value || (asTuple(value)?.every((number) => number === 0) ?? false)
}

function isUpTo(most: number, number: number | undefined): boolean {
  return number !== undefined && Number.isInteger(number) && number >= 0 && number <= most
}
