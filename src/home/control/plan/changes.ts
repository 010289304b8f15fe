import type * as Rogo from '../../../rogo/attributes.js'
import { irKeyCodes } from '../../../rogo/attributes.js'
import type { ApplianceType } from '../../devices/classification.js'
import { invalid } from '../../answers/error-messages.js'
import { parseColor, type Color } from './colors.js'

/** The changes that a person asks for, in plain units. */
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
  coverPercent?: number
  lock?: keyof typeof Rogo.lockCodes
  irKey?: string
}

export type Changes = Omit<AskedChanges, 'color'> & { color?: Color }
export type Change = keyof Changes

export const LIGHT_CHANGES: readonly Change[] = ['brightness', 'brightnessChange', 'kelvin', 'color']
export const CLIMATE_CHANGES: readonly Change[] = ['mode', 'temperature', 'temperatureChange', 'fanSpeed', 'swing']
/** All changes, in the order in which they are sent. */
const ALL_CHANGES: readonly Change[] = [
  'power',
  'kelvin',
  'color',
  'brightness',
  'brightnessChange',
  ...CLIMATE_CHANGES,
  'lock',
  'cover',
  'coverPercent',
  'irKey',
]
/** These changes have no effect unless the device is on. */
export const NEED_POWER: readonly Change[] = ['brightness', 'kelvin', 'color', 'mode']
/** The changes that suit each type, besides power. A type that is not listed may take any change. */
const CHANGES_BY_TYPE: Partial<Record<ApplianceType, readonly Change[]>> = {
  light: [...LIGHT_CHANGES, 'irKey'],
  fan: [...CLIMATE_CHANGES, 'irKey'],
  ac: [...CLIMATE_CHANGES, 'irKey'],
  tv: ['irKey'],
  curtain: ['cover', 'coverPercent', 'irKey'],
}
export const FILLED_IN =
  'Give only the changes that the user asked for. If you must fill in every argument, use control_device_simple.'
const FIRST_CHOICES: Changes = { mode: 'auto', fanSpeed: 'auto', swing: 'auto', cover: 'close', lock: 'lock' }
const TOO_MANY_FIRSTS = 3
const EXCLUSIVE_PAIRS: [Change, Change][] = [
  ['brightness', 'brightnessChange'],
  ['temperature', 'temperatureChange'],
  ['kelvin', 'color'],
  ['cover', 'coverPercent'],
]

export function changesIn(changes: Changes | AskedChanges): Change[] {
  return ALL_CHANGES.filter((change) => changes[change] !== undefined)
}

export function only(some: readonly Change[], changes: Changes): Changes {
  return Object.fromEntries(some.map((change) => [change, changes[change]]))
}

export function parseChanges({ color, irKey, ...rest }: AskedChanges, type?: ApplianceType): Changes {
  const changes = {
    ...rest,
    ...coverOf(rest),
    color: color === undefined ? undefined : parseColor(color),
    irKey: irKey && parseKey(irKey),
  }
  const problem = fillingIn(changes, type) ?? contradictionIn(changes)
  if (problem) throw invalid(problem)
  return changes
}

/**
 * Joins `cover` and `coverPercent` where they mean one change: "open, to 40 percent", or "close, 0" from `get_home`.
 */
function coverOf({ cover, coverPercent }: AskedChanges): Pick<Changes, 'cover' | 'coverPercent'> {
  if (cover === undefined || coverPercent === undefined) return { cover, coverPercent }
  const isEnd = (cover === 'close' && coverPercent === 0) || (cover === 'open' && coverPercent === 100)
  if (isEnd) return { cover, coverPercent: undefined }
  return cover === 'open' && coverPercent > 0 ? { cover: undefined, coverPercent } : { cover, coverPercent }
}

/** Some AI models fill each optional argument with its first choice. No user means all of those at once. */
function fillingIn(changes: Changes, type: ApplianceType | undefined): string | undefined {
  const firsts = changesIn(changes).filter((change) => changes[change] === FIRST_CHOICES[change])
  const reachesDoors = changes.cover !== undefined || changes.lock !== undefined
  if (firsts.length >= TOO_MANY_FIRSTS && reachesDoors)
    return `${firsts.join(', ')} each have their first choice, which looks filled in. ${FILLED_IN}`

  const suitable = (type && CHANGES_BY_TYPE[type]) ?? ALL_CHANGES
  const foreign = changesIn(changes).filter((change) => change !== 'power' && !suitable.includes(change))
  return foreign.length > 0 ? `A ${type} does not take ${foreign.join(' or ')}. ${FILLED_IN}` : undefined
}

/** Finds a remote control's key by its name. A code is refused: a user's "12" is a channel, but code 12 is off. */
function parseKey(text: string): string {
  const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '')
  const keys = Object.keys(irKeyCodes)
  const key = keys.find((name) => plain(name) === plain(text))
  if (key) return key
  throw invalid(`irKey is one of: ${keys.join(', ')}. For a channel number, send one digit in each call.`)
}

function contradictionIn(changes: Changes): string | undefined {
  const given = changesIn(changes)
  if (given.length === 0)
    return `Give at least one change: ${ALL_CHANGES.join(', ')}. To switch off, give power: "off".`
  const exclusive = EXCLUSIVE_PAIRS.find((pair) => pair.every((change) => given.includes(change)))
  if (exclusive) return `Give ${exclusive.join(' or ')}, not both.`
  if (changes.brightness === 0 && changes.power === 'on')
    return 'brightness 0 means off, but power is "on". Give one of them.'
  const lit = [...NEED_POWER, 'brightnessChange' as const].find((change) => changes[change])
  const off = changes.power === 'off' || (changes.brightness === 0 && lit !== 'mode')
  return off && lit
    ? `${lit} needs the device on, but the call also switches it off. Make two calls. ${FILLED_IN}`
    : undefined
}
