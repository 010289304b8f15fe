import { GatewayError } from '../../base/errors.js'
import type * as Rogo from '../../rogo/attributes.js'
import { irKeyCodes } from '../../rogo/attributes.js'
import { parseColor, type Color } from './colors.js'

/** What a person asks for, in plain units. */
export interface AskedChanges {
  power?: keyof typeof Rogo.powerCodes
  brightness?: number
  brightnessChange?: number
  kelvin?: number
  color?: string
  temperature?: number
  temperatureChange?: number
  mode?: keyof typeof Rogo.modeCodes
  fanSpeed?: keyof typeof Rogo.fanSpeedCodes
  swing?: keyof typeof Rogo.swingCodes
  cover?: keyof typeof Rogo.coverCodes
  lock?: keyof typeof Rogo.lockCodes
  irKey?: string
}

export type Changes = Omit<AskedChanges, 'color'> & { color?: Color }
export type Change = keyof Changes

export const LIGHT_CHANGES: readonly Change[] = ['brightness', 'brightnessChange', 'kelvin', 'color']
export const CLIMATE_CHANGES: readonly Change[] = ['mode', 'temperature', 'temperatureChange', 'fanSpeed', 'swing']
/** In the order in which they are sent. */
const ALL_CHANGES: readonly Change[] = [
  'power',
  'kelvin',
  'color',
  'brightness',
  'brightnessChange',
  ...CLIMATE_CHANGES,
  'lock',
  'cover',
  'irKey',
]
const RIVALS: [Change, Change][] = [
  ['brightness', 'brightnessChange'],
  ['temperature', 'temperatureChange'],
  ['kelvin', 'color'],
]

export function changesIn(changes: Changes | AskedChanges): Change[] {
  return ALL_CHANGES.filter((change) => changes[change] !== undefined)
}

/** The change, if any, that has no effect unless the device is on. */
export function changeThatNeedsPower(changes: Changes): Change | undefined {
  return (['brightness', 'kelvin', 'color', 'mode'] as const).find((change) => changes[change])
}

export function parseChanges({ color, irKey, ...rest }: AskedChanges): Changes {
  const changes = {
    ...rest,
    color: color === undefined ? undefined : parseColor(color),
    irKey: irKey && parseKey(irKey),
  }
  const problem = contradictionIn(changes)
  if (problem) throw new GatewayError('invalid_arguments', `Nothing was sent. ${problem}`)
  return changes
}

/** A key of a remote control, by its name in any spelling. Never by its code: "12" means a channel, and code 12 is off. */
function parseKey(text: string): string {
  const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '')
  const keys = Object.keys(irKeyCodes)
  const key = keys.find((name) => plain(name) === plain(text))
  if (key) return key
  const cure = `irKey is one of: ${keys.join(', ')}. For a channel number, send one digit in each call.`
  throw new GatewayError('invalid_arguments', `Nothing was sent. ${cure}`)
}

function contradictionIn(changes: Changes): string | undefined {
  const given = changesIn(changes)
  if (given.length === 0) return `Give at least one change: ${ALL_CHANGES.join(', ')}.`
  const rivals = RIVALS.find((pair) => pair.every((change) => given.includes(change)))
  if (rivals) return `Give ${rivals.join(' or ')}, not both.`
  if (changes.brightness === 0 && changes.power === 'on')
    return 'brightness 0 means off, but power is "on". Give one of them.'
  const lit = changeThatNeedsPower(changes) ?? (changes.brightnessChange ? 'brightnessChange' : undefined)
  const off = changes.power === 'off' || (changes.brightness === 0 && lit !== 'mode')
  return off && lit ? `${lit} needs the device on, but the call also switches it off. Make two calls.` : undefined
}
