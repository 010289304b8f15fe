import { durationInWords, MINUTE, SECOND, timeOfDayInWords } from '../../base/time-words.js'
import { readingsOf } from '../../rogo/attributes-readings.js'
import { attributes } from '../../rogo/attributes.js'
import { MINUTES_A_DAY, type MakerCondition, type MakerTrigger, type Pair } from '../../rogo/decode-app-automations.js'

/** Gives a device's name, or undefined if the answer must not mention the device. */
export type NameOfDevice = (uuid: string, element: number) => string | undefined

const ANY_CHANGE = 1
const EQUAL = 2
const SIGNS: Record<number, string> = { 5: '<', 6: '<=', 7: '>', 8: '>=' }
const TIMINGS: Record<number, string> = { 1: 'a least gap between runs', 2: 'a hold or switch-back time', 3: 'a wait' }

/** Such as `Cửa chính reports contact=open (from 22:00 to 06:00)`. */
export function triggerInWords(trigger: MakerTrigger, nameOfDevice: NameOfDevice): string {
  const inWords = (condition: MakerCondition): string => {
    if (trigger.deviceId === undefined || condition.element === undefined) return 'an unreadable condition is met'
    const name = nameOfDevice(trigger.deviceId, condition.element)
    if (name === undefined) return 'a device meets a condition'
    const reading = readingInWords(condition)
    return reading ? `${name} reports ${reading}` : `${name} meets an unreadable condition`
  }
  const details = [
    trigger.secondCondition && `second condition: ${inWords(trigger.secondCondition)}`,
    trigger.hours && hoursInWords(trigger.hours),
    trigger.timing && timingInWords(trigger.timing),
  ].filter(Boolean)
  return inWords(trigger.condition) + (details.length > 0 ? ` (${details.join(', ')})` : '')
}

function readingInWords({ comparison = 0, value = [] }: MakerCondition): string | undefined {
  const [id = -1] = value
  const attribute = attributes.get(id)
  if (!attribute) return undefined
  if (comparison === ANY_CHANGE) return `any change of ${attribute.name}`

  const readings = Object.entries(readingsOf({ [id]: value }))
  const hasRawValue = readings.some(([, reading]) => Array.isArray(reading))
  if (hasRawValue) return undefined
  if (comparison === EQUAL) return readings.map(([key, reading]) => `${key}=${String(reading)}`).join(', ')

  // If an attribute has two readings, the record does not say which one is compared.
  const [key, limit] = readings.length === 1 ? readings[0]! : []
  return SIGNS[comparison] && typeof limit === 'number' ? `${key} ${SIGNS[comparison]} ${limit}` : undefined
}

function hoursInWords(hours: Pair): string | undefined {
  if (hours === 'unreadable') return 'during unreadable hours'
  const isAllDay = hours[0] === 0 && hours[1] >= MINUTES_A_DAY - 1
  const [first, last] = hours.map((minute) => timeOfDayInWords(minute * MINUTE))
  return isAllDay ? undefined : `from ${first} to ${last}`
}

function timingInWords(timing: Pair): string | undefined {
  if (timing !== 'unreadable' && timing[1] === 0) return undefined
  if (timing === 'unreadable' || !TIMINGS[timing[0]]) return 'with unreadable timing'
  return `with ${TIMINGS[timing[0]]} of ${durationInWords(timing[1] * SECOND)}`
}
