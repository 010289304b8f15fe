import type { Command } from './attributes.js'
import { asNumber, asText, asTuple } from './fields.js'
import type { CloudRecord } from './records.js'

// These decoders never guess, because the user would be told the guess as a fact. A required field that cannot be read
// becomes undefined. An optional one becomes 'unreadable', since undefined means that it is absent.

export const MINUTES_A_DAY = 1440
const ENABLED_BY_MODE = [true, true, false]

export interface MakerSchedule {
  smartId?: string
  /** Minutes after midnight, in UTC. */
  minute?: number
  /** The weekdays in UTC, where 0 is Sunday. */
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
  /** The first and the last minute of the day in which the trigger applies. They seem to be in local time. */
  hours?: Pair
  /**
   * The kind of timing, and its seconds. Kind 1 is the shortest gap between runs, 2 is "hold or revert", and 3 is a
   * wait.
   */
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

/** Whether a field is unused. The API requires every field, so an unused one should be empty or all zeroes. */
function isBlank(value: unknown): boolean {
  return !value || (asTuple(value)?.every((number) => number === 0) ?? false)
}

function isUpTo(most: number, number: number | undefined): boolean {
  return number !== undefined && Number.isInteger(number) && number >= 0 && number <= most
}
