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
/** State in the units that people use. */
export type Readings = Record<string, string | number | boolean | number[]>

/** Gives nothing for a value that it does not understand, which is then shown raw. */
type Decoder = (first: number, value: Command) => Readings | undefined

const coded =
  (key: string, codes: Codes): Decoder =>
  (first) => {
    const name = nameOfCode(codes, first)
    return name === undefined ? undefined : { [key]: name }
  }

const coverPosition = coded('cover', { ...coverCodes, moving: COVER_MOVING })
/** How a frost arrives is unknown, and may be as a huge number. */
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
  // A lamp that still glows must not read as 0, which means off.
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
  // Lamps that never had a colour report all zeroes, and they do not shine black.
  return value === 0 ? {} : { color: hexOfHsv([hue, saturation, value]) }
}

/** Each attribute's own value, whether it is reported by itself or as part of a combined one. */
export function valuesOf(state: ElementState | undefined): Map<number, Command> {
  const values = new Map<number, Command>()
  // The keys come in rising order, so one that outranks its parts comes after them.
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
