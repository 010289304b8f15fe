import { Attr, attributes, coverCodes, type Command } from '../../rogo/attributes.js'
import { readingsOf } from '../../rogo/attributes-readings.js'
import { decodeSchedule, decodeTrigger } from '../../rogo/decode-app-automations.js'
import { asNumber, recordsIn } from '../../rogo/fields.js'
import type { CloudRecord } from '../../rogo/records.js'
import type { Evidence } from './read-sample-home.js'
import { ofEach, type Assumptions, type Verdict } from './verdict.js'

/** The values that are believable in a home. A value outside its range suggests that the cloud uses another scale. */
const PLAUSIBLE: Record<string, [min: number, max: number]> = {
  batteryPercent: [0, 100],
  brightness: [0, 100],
  humidityPercent: [0, 100],
  temperature: [15, 32],
  temperatureC: [-40, 100],
}

function isWithin(value: unknown, min: number, max: number): boolean {
  const number = asNumber(value)
  return number !== undefined && number >= min && number <= max
}

function isReadable([id, value]: [string, Command]): boolean {
  const readings = Object.entries(readingsOf({ [id]: value }))
  const fits = readings.every(([name, reading]) => {
    const range = PLAUSIBLE[name]
    return !name.startsWith('attr') && (!range || isWithin(reading, ...range))
  })
  return value[0] === Number(id) && fits
}

/** Checks that a combined attribute has the same values as its two parts. One of the copies may be out of date. */
function copiesAgree({ elements }: Evidence, combined: number): Verdict {
  const parts = attributes.get(combined)?.parts ?? []
  return ofEach(
    elements.filter((element) => element[combined] && parts.some((part) => element[part])),
    (element) => parts.every((part, index) => !element[part] || element[part][1] === element[combined]?.[index + 1]),
    {
      things: 'elements that store both',
      claim: 'have the same values in both',
      consequence: "A reading may be stale: compare get_home with Rogo's app, and say which is right.",
    },
  )
}

function belongsToSmart({ answers }: Evidence, id: unknown): boolean {
  return id !== undefined && recordsIn(answers.scenes.body).some(({ uuid }) => uuid === id)
}

const withFields = (body: unknown, ...fields: string[]): CloudRecord[] =>
  recordsIn(body).filter((record) => fields.some((field) => field in record))

/** The assumptions about what the cloud's numbers mean. */
export const assumedValues: Assumptions = {
  'A device without eid or protocolCtl': ({ devices }) =>
    ofEach(devices, ({ eid, protocolCtl }) => eid !== undefined && protocolCtl !== undefined, {
      things: 'devices',
      claim: 'have both',
      consequence: 'The others cannot be controlled.',
    }),

  'The encodings of readings'({ elements }) {
    const values = elements.flatMap((element) => Object.entries(element)).filter(([id]) => attributes.has(Number(id)))
    const odd = new Set(values.filter((value) => !isReadable(value)).map(([id]) => id))
    return ofEach(values, isReadable, {
      things: 'values of known attributes',
      claim: 'have a known code or a plausible size',
      consequence: `Do not rely on the readings of attribute ${[...odd].join(', ')}.`,
    })
  },

  'Attribute 30 beside 28 and 29': (evidence) => copiesAgree(evidence, Attr.brightnessAndKelvin),

  'Attribute 50 beside 48 and 49': (evidence) => copiesAgree(evidence, Attr.climate),

  "A cover's percentage"({ elements }) {
    const covers = elements.flatMap(({ [Attr.cover]: value }) => (value && value.length > 2 ? [value] : []))
    const meansOpen = ([, motion, percent]: Command): boolean =>
      isWithin(percent, motion === coverCodes.open ? 1 : 0, motion === coverCodes.close ? 99 : 100)
    // A cover that has stopped halfway does not show whether the percentage means "open" or "closed".
    const telling = covers.filter((value) => value[1]! <= coverCodes.open || !meansOpen(value))
    return ofEach(telling, meansOpen, {
      things: 'open or closed covers with a percentage',
      claim: 'fit "percent open"',
      consequence: 'Do not rely on coverPercent.',
    })
  },

  "A home's time zone": ({ answers }) =>
    ofEach(recordsIn(answers.user.body), ({ utc }) => isWithin(utc, -12, 14), {
      things: 'user records',
      claim: 'have utc in hours',
      consequence: 'Times of day may be wrong.',
    }),

  "The app's schedules"(evidence) {
    const fits = (record: CloudRecord): boolean => {
      const { smartId, ...when } = decodeSchedule(record)
      return belongsToSmart(evidence, smartId) && Object.values(when).every((part) => part !== undefined)
    }
    const verdict = ofEach(withFields(evidence.answers.schedules.body, 'uuid', 'ownerId', 'time'), fits, {
      things: 'schedules',
      claim: 'have a known owner record, a minute of the day, weekdays and a known mode',
      consequence: 'The others cannot be described.',
    })
    return {
      advice:
        "This check cannot show that their times are in UTC. Compare a time that an assistant lists with the app's.",
      ...verdict,
    }
  },

  "The app's automations"(evidence) {
    const fits = (record: CloudRecord): boolean => {
      const { smartId, deviceId, condition, hours, timing } = decodeTrigger(record)
      const isComplete = belongsToSmart(evidence, smartId) && deviceId !== undefined && condition.value !== undefined
      return isComplete && isWithin(condition.comparison, 1, 8) && hours !== 'unreadable' && timing !== 'unreadable'
    }
    return ofEach(withFields(evidence.answers.triggers.body, 'uuid', 'smartId', 'devId'), fits, {
      things: 'triggers',
      claim: 'have a known automation, a device, a known condition and a value',
      consequence: 'The others cannot be described.',
    })
  },
}
