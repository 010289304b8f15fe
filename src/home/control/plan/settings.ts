import { unpack } from '../../../rogo/attributes-commands.js'
import { readingsOf, valuesOf } from '../../../rogo/attributes-readings.js'
import {
  Attr,
  COVER_MOVING,
  coverCodes,
  irKeyCodes,
  POWER_TOGGLE,
  powerCodes,
  type Command,
} from '../../../rogo/attributes.js'
import type { ElementStates } from '../../../rogo/records.js'

/** One command for one element. An element's commands are sent in order. */
export interface ElementCommand {
  element: number
  command: Command
  /** The values that the command should produce, if the command does not show them. A toggle is an example. */
  aims?: Command[]
}

/** One attribute of one element that a command sets. */
export interface Setting {
  uuid: string
  element: number
  set: Command
  /** The value before the command. Absent if it was not known. */
  was?: Command
  /** The device was named, and did not just come with its room. */
  named?: boolean
}

const powerByKey = new Map<number | undefined, number>([
  [irKeyCodes.on, powerCodes.on],
  [irKeyCodes.off, powerCodes.off],
])
const END_PERCENT = new Map<number | undefined, number>([
  [coverCodes.close, 0],
  [coverCodes.open, 100],
])

/** The values that a command should produce, one for each attribute. Most keys of a remote control have none. */
export function aimsOf({ command, aims }: ElementCommand): Command[] {
  if (aims) return aims
  if (command[0] !== Attr.irKey) return unpack(command)
  const power = powerByKey.get(command[1])
  return power === undefined ? [] : [[Attr.power, power]]
}

/** Wraps a raw command. A toggle aims at the opposite power, if the present power is known. */
export function rawElementCommand(element: number, command: Command, state: ElementStates | undefined): ElementCommand {
  if (command[0] !== Attr.power || command[1] !== POWER_TOGGLE) return { element, command }
  const { power } = readingsOf(state?.[element])
  const aims = power === undefined ? [] : [[Attr.power, power === 'on' ? powerCodes.off : powerCodes.on]]
  return { element, command, aims }
}

/** The settings that some commands change. If several commands set one attribute, the last one counts. */
export function settingsOf(
  uuid: string,
  commands: readonly ElementCommand[],
  state: ElementStates | undefined,
): Setting[] {
  const settings = commands.flatMap((one) =>
    aimsOf(one).map((set) => ({
      uuid,
      element: one.element,
      set,
      was: valuesOf(state?.[one.element]).get(set[0]!),
    })),
  )
  return [...new Map(settings.map((setting) => [slotOf(setting), setting])).values()]
}

/** A slot is one attribute of one element, such as the brightness of a lamp. */
export function slotOf({ uuid, element, set }: Pick<Setting, 'uuid' | 'element' | 'set'>): string {
  return `${uuid}:${element}:${set[0]}`
}

export function switchesOff([attr, value]: Command): boolean {
  return attr === Attr.power && value === powerCodes.off
}

export function switchesOn([attr, value]: Command): boolean {
  return attr === Attr.power && value === powerCodes.on
}

/** A level, a colour or a mode has an effect only while the device is on. */
export function needsPower([attr]: Command): boolean {
  return attr === Attr.brightness || attr === Attr.kelvin || attr === Attr.color || attr === Attr.mode
}

/** Whether a reported value is the one that was aimed at. A state may say more than the command did. */
export function hasValue(value: Command | undefined, aim: Command): boolean {
  if (aim[0] === Attr.cover) return value !== undefined && coverHasValue(value, aim)
  return aim.every((number, index) => value?.[index] === number)
}

/** A gate that reports "close" at 60 percent is not shut, and only a percentage shows a position. */
function coverHasValue([, motion, percent]: Command, [, aimedMotion, aimedPercent]: Command): boolean {
  if (aimedMotion === COVER_MOVING) return percent === aimedPercent
  const end = END_PERCENT.get(aimedMotion)
  return motion === aimedMotion && (end === undefined || percent === undefined || percent === end)
}
