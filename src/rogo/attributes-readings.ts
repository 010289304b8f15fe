import { unpack } from './attributes-commands.js'
import {
  allFanSpeedCodes,
  allSwingCodes,
  Attr,
  attributes,
  COVER_MOVING,
  coverCodes,
  lockCodes,
  modeCodes,
  nameOfCode,
  onlineCodes,
  powerCodes,
  type Codes,
  type Command,
} from './attributes.js'
import { hexOfHsv } from './attributes-color.js'

/** One element's state: `[attribute, ...values]` by attribute id. */
export type ElementState = Readonly<Record<string, Command>>
/** A device's state in the units that people use. */
export type Readings = Record<string, string | number | boolean | number[]>

/** Decodes one attribute. It returns undefined for a value that it does not understand, which is then shown raw. */
type Decoder = (first: number, value: Command) => Readings | undefined

const coded =
  (key: string, codes: Codes): Decoder =>
  (first) => {
    const name = nameOfCode(codes, first)
    return name === undefined ? undefined : { [key]: name }
  }

const coverPosition = coded('cover', { ...coverCodes, moving: COVER_MOVING })
/**
 * The range of believable temperatures. Rogo does not say how it encodes one below zero, which may arrive as a huge
 * number.
 */
const BELIEVABLE_TENTHS = { min: -500, max: 1500 }

const decoders = new Map<number, Decoder>([
  [Attr.power, coded('power', powerCodes)],
  [Attr.cover, decodeCover],
  [Attr.lock, coded('lock', lockCodes)],
  [Attr.battery, (batteryPercent) => ({ batteryPercent })],
  [Attr.mode, coded('mode', modeCodes)],
  [Attr.swing, coded('swing', allSwingCodes)],
  [Attr.fanSpeed, coded('fanSpeed', allFanSpeedCodes)],
  [Attr.temperature, (temperature) => ({ temperature })],
  // A very dim lamp is shown as 1%, because 0 would mean that it is off.
  [Attr.brightness, (tenths) => ({ brightness: tenths > 0 ? Math.max(1, Math.round(tenths / 10)) : 0 })],
  [Attr.kelvin, (kelvin) => ({ kelvin })],
  [Attr.color, decodeColor],
  [Attr.humidity, (humidityPercent) => ({ humidityPercent })],
  [Attr.measuredTemperature, decodeTemperature],
  [Attr.contact, coded('contact', { closed: 0, open: 1 })],
  [Attr.motion, (detected) => ({ motion: detected === 1 })],
  [Attr.lux, (lux) => ({ lux })],
  [Attr.smoke, (level) => ({ smoke: level !== 0 })],
  [Attr.presence, (level) => ({ presence: level !== 0 })],
  [Attr.irKey, () => ({})],
  [Attr.online, coded('connection', onlineCodes)],
  [Attr.buttonLock, coded('buttonLock', powerCodes)],
])

function decodeCover(first: number, value: Command): Readings | undefined {
  const position = coverPosition(first, value)
  return position && value[2] !== undefined ? { ...position, coverPercent: value[2] } : position
}

function decodeTemperature(tenths: number): Readings | undefined {
  return tenths >= BELIEVABLE_TENTHS.min && tenths <= BELIEVABLE_TENTHS.max ? { temperatureC: tenths / 10 } : undefined
}

function decodeColor(hue: number, [, , saturation, value]: Command): Readings | undefined {
  if (saturation === undefined || value === undefined) return undefined
  // A lamp that was never given a colour reports all zeroes. That means "no colour", and not black.
  return value === 0 ? {} : { color: hexOfHsv([hue, saturation, value]) }
}

/** The value of each attribute. It splits combined attributes into their parts. */
export function valuesOf(state: ElementState | undefined): Map<number, Command> {
  const values = new Map<number, Command>()
  // Numeric keys come in rising order. So a combined attribute comes after its parts, and can overwrite them.
  for (const key in state) {
    const value = state[key]!
    const { parts, outranksParts } = attributes.get(Number(key)) ?? {}
    if (!parts) values.set(Number(key), value)
    else for (const part of unpack(value)) if (outranksParts || !values.has(part[0]!)) values.set(part[0]!, part)
  }
  return values
}

export function readingsOf(state: ElementState | undefined): Readings {
  const readings: Readings = {}
  for (const [id, value] of valuesOf(state)) {
    const decoded = value[1] === undefined ? undefined : decoders.get(id)?.(value[1], value)
    Object.assign(readings, decoded ?? { [`attr${id}`]: value.slice(1) })
  }
  return readings
}
