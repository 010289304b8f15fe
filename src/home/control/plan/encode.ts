import { valuesOf } from '../../../rogo/attributes-readings.js'
import {
  Attr,
  attributes,
  COVER_MOVING,
  coverCodes,
  fanSpeedCodes,
  irKeyCodes,
  lockCodes,
  modeCodes,
  powerCodes,
  swingCodes,
  type Codes,
  type Command,
} from '../../../rogo/attributes.js'
import type { AttributeValues } from '../../../rogo/records.js'
import type { Element } from '../../devices/elements.js'
import { can, carrierOf, dimsByColor, usesKeys } from '../../devices/abilities.js'
import { changesIn, type Change, type Changes } from './changes.js'
import type { Refusal } from '../order.js'

type Current = ReadonlyMap<number, Command>

const codes: Partial<Record<Change, Codes>> = {
  power: powerCodes,
  mode: modeCodes,
  fanSpeed: fanSpeedCodes,
  swing: swingCodes,
  cover: coverCodes,
  lock: lockCodes,
  irKey: irKeyCodes,
}
const MIN_BRIGHTNESS = 10
const MAX_BRIGHTNESS = 1000

export function takesChange(element: Element, change: Change, { color }: Changes): boolean {
  if (change === 'brightnessChange') return can(element, 'brightness')
  if (change === 'temperatureChange') return can(element, 'temperature')
  if (change === 'coverPercent') return can(element, 'cover')
  return can(element, change) || (change === 'color' && color?.kelvin !== undefined && can(element, 'kelvin'))
}

/** The commands for those of the changes that the element takes, in the order to send them. */
export function encode(element: Element, changes: Changes, state: AttributeValues | undefined): Command[] | Refusal {
  const current = currentOf(element, state)
  const commands: Command[] = []
  for (const change of changesIn(changes).filter((one) => takesChange(element, one, changes))) {
    const command = commandFor(element, change, changes, current)
    if ('reason' in command) return command
    commands.push(command)
  }
  const own = dimsByColor(element) ? throughColor(commands, current) : commands
  return 'reason' in own ? own : combine(element, own, current)
}

/** A note for a relative change, such as "brighter", if the device is at its limit already. */
export function limitReached(
  element: Element,
  changes: Changes,
  state: AttributeValues | undefined,
): string | undefined {
  const current = currentOf(element, state)
  for (const change of ['brightnessChange', 'temperatureChange'] as const) {
    const amount = changes[change]
    if (!amount || !takesChange(element, change, changes)) continue
    const command = commandFor(element, change, changes, current)
    if ('reason' in command) continue
    const [attr = 0, level] = command
    if (level === current.get(attr)?.[1])
      return `Its ${attributes.get(attr)!.name} is at its ${amount > 0 ? 'upper' : 'lower'} limit.`
  }
  return undefined
}

function currentOf(element: Element, state: AttributeValues | undefined): Current {
  const current = valuesOf(state)
  const level = current.get(Attr.color)?.[3]
  return dimsByColor(element) && level ? current.set(Attr.brightness, [Attr.brightness, level]) : current
}

/** For a lamp that dims through its colour. Both are one command, so the part that is not asked keeps its value. */
function throughColor(commands: Command[], current: Current): Command[] | Refusal {
  const [level, color] = [Attr.brightness, Attr.color].map((attr) => commands.find(([id]) => id === attr))
  if (!level && !color) return commands
  const [, hue, saturation, value] = color ?? current.get(Attr.color) ?? []
  if (hue === undefined || saturation === undefined)
    return {
      status: 'failed',
      reason: 'It dims through its color, which is not known. Give color too, in control_home.',
      forNow: true,
    }
  const others = commands.filter((command) => command !== level && command !== color)
  return [...others, [Attr.color, hue, saturation, (level ?? current.get(Attr.brightness))?.[1] ?? value!]]
}

function commandFor(element: Element, change: Change, changes: Changes, current: Current): Command | Refusal {
  const { min, max } = element.temperatures
  switch (change) {
    case 'brightness':
      return [Attr.brightness, Math.round(changes.brightness! * 10)]
    case 'brightnessChange':
      return shifted(
        current,
        Attr.brightness,
        Math.round(changes.brightnessChange! * 10),
        MIN_BRIGHTNESS,
        MAX_BRIGHTNESS,
      )
    case 'kelvin':
      return [Attr.kelvin, changes.kelvin!]
    case 'color': {
      const { kelvin, hsv } = changes.color!
      return kelvin !== undefined && can(element, 'kelvin') ? [Attr.kelvin, kelvin] : [Attr.color, ...hsv]
    }
    case 'temperature':
      if (changes.temperature! >= min && changes.temperature! <= max) return [Attr.temperature, changes.temperature!]
      return { status: 'unsupported', reason: `temperature must be ${min}–${max} °C.`, badValue: true }
    case 'temperatureChange':
      return shifted(current, Attr.temperature, changes.temperatureChange!, min, max)
    case 'coverPercent':
      return [Attr.cover, COVER_MOVING, changes.coverPercent!]
    default:
      if (usesKeys(element, Attr[change])) return keyFor(changes[change]!)
      return [Attr[change], codes[change]![changes[change]!]!]
  }
}

function shifted(current: Current, attr: number, by: number, min: number, max: number): Command | Refusal {
  const level = current.get(attr)?.[1]
  if (level !== undefined) return [attr, Math.min(max, Math.max(min, level + by))]
  const { name } = attributes.get(attr)!
  return { status: 'failed', reason: `Its ${name} is not known. Give ${name} itself.`, forNow: true }
}

function keyFor(setting: string): Command | Refusal {
  const key = irKeyCodes[setting === 'normal' ? 'medium' : setting]
  return key === undefined
    ? { status: 'unsupported', reason: 'Its fanSpeed is low, normal or high.', badValue: true }
    : [Attr.irKey, key]
}

/**
 * Builds combined commands for an element that needs them. The parts that are not asked keep their present values, and
 * are never guessed.
 */
export function combine(element: Element, commands: Command[], current: Current): Command[] | Refusal {
  const combined: Command[] = []
  for (const command of commands) {
    const carrier = carrierOf(element, command[0]!)!
    const parts = attributes.get(carrier)!.parts ?? []
    const values = parts.map((part) => (commands.find(([attr]) => attr === part) ?? current.get(part))?.[1])
    const unknown = parts.filter((_, index) => values[index] === undefined).map((part) => attributes.get(part)!.name)
    if (unknown.length > 0)
      return {
        status: 'failed',
        reason: `It takes its settings together. In control_home, also give ${unknown.join(', ')}.`,
      }
    if (parts.length === 0) combined.push(command)
    else if (!combined.some(([attr]) => attr === carrier)) combined.push([carrier, ...(values as number[])])
  }
  return combined
}
