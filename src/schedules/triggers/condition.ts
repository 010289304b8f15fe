import { mention, type Appliance } from '../../home/devices/appliances.js'
import { isAirConditioner } from '../../home/devices/abilities.js'
import { invalid, quote } from '../../home/answers/error-messages.js'
import type { Readings } from '../../rogo/attributes-readings.js'
import { Attr, attributes } from '../../rogo/attributes.js'
import type { Comparison, ReadingValue as Value } from '../model/routine.js'

type Operator = Comparison['operator']

const comparisons = {
  '=': (now: Value, value: Value) => now === value,
  '!=': (now: Value, value: Value) => now !== value,
  '>': (now: Value, value: Value) => now > value,
  '>=': (now: Value, value: Value) => now >= value,
  '<': (now: Value, value: Value) => now < value,
  '<=': (now: Value, value: Value) => now <= value,
}

const YES_OR_NO = [true, false]
/** Each reading's attribute, and its values unless it is a number. */
const readings: Record<string, [attr: number, values?: readonly Value[]]> = {
  power: [Attr.power, ['on', 'off']],
  contact: [Attr.contact, ['open', 'closed']],
  lock: [Attr.lock, ['lock', 'unlock']],
  cover: [Attr.cover, ['open', 'close', 'stop', 'moving']],
  mode: [Attr.mode, ['auto', 'cool', 'dry', 'heat', 'fan']],
  fanSpeed: [Attr.fanSpeed, ['auto', 'low', 'normal', 'high', 'max']],
  motion: [Attr.motion, YES_OR_NO],
  presence: [Attr.presence, YES_OR_NO],
  smoke: [Attr.smoke, YES_OR_NO],
  temperatureC: [Attr.measuredTemperature],
  humidityPercent: [Attr.humidity],
  batteryPercent: [Attr.battery],
  lux: [Attr.lux],
  brightness: [Attr.brightness],
  kelvin: [Attr.kelvin],
  temperature: [Attr.temperature],
  coverPercent: [Attr.cover],
}
/** The reading that a name means if the device has no reading with exactly that name. */
const otherNames: Record<string, string> = {
  temperature: 'temperatureC',
  humidity: 'humidityPercent',
  battery: 'batteryPercent',
  illuminance: 'lux',
  motion: 'presence',
  presence: 'motion',
  door: 'contact',
}
/** Other words for a value. The first that the reading has is meant. */
const synonyms: Record<string, Value[]> = {
  opened: ['open'],
  closed: ['close'],
  close: ['closed'],
  locked: ['lock'],
  unlocked: ['unlock'],
  detected: [true],
  yes: [true],
  on: [true],
  no: [false],
  off: [false],
  clear: [false],
}
const READING = /^"?([a-z]+)"?/i
const SIGN = /^(?:[<>!=]=?|[:≥≤])/
/** No reading has more digits. A longer number could not be stored. */
const NUMBER = /^(-?\d{1,6}(?:\.\d{1,6})?) ?(?:°? ?c|°|%|k|lux)?$/
const OTHER_SIGNS: Record<string, Operator> = { '==': '=', ':': '=', '≥': '>=', '≤': '<=' }
const SEVERAL = 'save_routine takes several conditions.'
const EXAMPLES = 'such as "contact=open", "motion=true" or "temperatureC > 30"'

/** `now` are the device's present readings, which may hold more than its record lists. */
export function parseComparison(written: string, source: Appliance, now: Readings): Comparison {
  if (source.infrared) throw invalid(`${mention(source)} is infrared and reports nothing, so no condition can use it.`)
  const [start = '', name = ''] = READING.exec(written.trim()) ?? []
  const rest = written.trim().slice(start.length).trim()
  const [sign = rest === '' ? '=' : ''] = SIGN.exec(rest) ?? []
  const text = rest === '' ? 'true' : rest.slice(sign.length).replace(/["']/g, '')
  const operator = OTHER_SIGNS[sign] ?? sign
  if (!name || !Object.hasOwn(comparisons, operator) || /[<>=]/.test(text))
    throw invalid(`${quote(written)} is not one reading and a value, ${EXAMPLES}. ${SEVERAL}`)

  const own = Object.keys(readings).filter((reading) => reading in now || lists(source, reading))
  const asked = name.toLowerCase()
  const reading =
    own.find((one) => one.toLowerCase() === asked) ??
    own.find((one) => Object.hasOwn(otherNames, asked) && otherNames[asked] === one)
  if (!reading) {
    const advice = 'get_home with type "sensor" shows the sensors and their readings.'
    throw invalid(`${mention(source)} has no reading ${quote(name)}. It has: ${own.join(', ') || 'none'}. ${advice}`)
  }
  return { reading, operator: operator as Operator, value: valueFor(reading, operator, text.trim().toLowerCase()) }
}

function lists({ elements }: Appliance, reading: string): boolean {
  const [attr] = readings[reading]!
  const carries = (listed: number): boolean =>
    listed === attr || (attributes.get(listed)?.parts?.includes(attr) ?? false)
  return elements.some((element) => element.attrs.some(carries) && (attr !== Attr.mode || isAirConditioner(element)))
}

function valueFor(reading: string, operator: string, text: string): Value {
  const [, values] = readings[reading]!
  if (!values) {
    const number = NUMBER.exec(text)?.[1]
    if (number === undefined) throw invalid(`${reading} is a number of at most 6 digits, as in "${reading} > 30".`)
    return Number(number)
  }
  const value =
    values.find((one) => String(one) === text) ??
    values.find((one) => Object.hasOwn(synonyms, text) && synonyms[text]!.includes(one))
  if (value !== undefined && (operator === '=' || operator === '!=')) return value
  throw invalid(`Write the condition as one of: ${values.map((one) => `${reading}=${one}`).join(', ')}.`)
}

/** Undefined while the device does not report that reading. */
export function isMet({ reading, operator, value }: Comparison, state: Readings | undefined): boolean | undefined {
  const now = state?.[reading]
  return now === undefined || Array.isArray(now) ? undefined : comparisons[operator](now, value)
}

export function comparisonInWords({ reading, operator, value }: Comparison): string {
  return `${reading} ${operator} ${value}`
}
