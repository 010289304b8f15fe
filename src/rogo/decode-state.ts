import { isRecord } from '../base/json.js'
import { asText, asTuple, recordsIn } from './fields.js'
import type { AttributeValues, CloudRecord, DeviceState, ElementStates } from './records.js'

const NUMERIC_ID = /^\d{1,9}$/

/** Finds one device's state in an answer, however the cloud wrapped it. It leaves out all other devices. */
export function decodeDeviceState(body: unknown, uuid: string): DeviceState | undefined {
  for (const record of recordsIn(body)) {
    const decoded = decodeState(record, uuid)
    const own = decoded && Object.hasOwn(decoded.state, uuid) ? decoded.state[uuid] : undefined
    if (decoded && own) return { ...decoded, devId: uuid, state: { [uuid]: own } }
  }
  return undefined
}

/** Decodes a state record, or returns undefined if it is empty. `assumedDevId` is used if the record has no `devId`. */
export function decodeState(record: CloudRecord, assumedDevId?: string): DeviceState | undefined {
  if (!isRecord(record.state)) return undefined
  const state = decodeDevices(record.state, asText(record.devId) ?? assumedDevId)
  const [firstDevice] = Object.keys(state)
  if (firstDevice === undefined) return undefined
  return {
    mac: asText(record.mac) ?? '',
    devId: asText(record.devId) ?? firstDevice,
    updatedAt: decodeTime(record.updatedAt ?? record.time),
    state,
  }
}

function decodeDevices(raw: CloudRecord, devId: string | undefined): DeviceState['state'] {
  const state: DeviceState['state'] = {}
  for (const uuid in raw) {
    const elements = decodeElements(raw[uuid])
    if (elements && uuid !== '__proto__' && uuid !== 'extraInfo') state[uuid] = elements
  }
  if (devId === undefined || Object.hasOwn(state, devId)) return state
  const withoutDeviceLevel = decodeElements(raw)
  return withoutDeviceLevel ? { ...state, [devId]: withoutDeviceLevel } : state
}

function decodeElements(raw: unknown): ElementStates | undefined {
  return mapNumbered(raw, decodeAttributes)
}

function decodeAttributes(raw: unknown): AttributeValues | undefined {
  return mapNumbered(raw, asTuple)
}

/**
 * Decodes the values under numeric keys. It returns the same object if no value changed, to save memory: V8 gives an
 * object with the key 257 at least 257 slots.
 */
function mapNumbered<T>(raw: unknown, decode: (value: unknown) => T | undefined): Record<string, T> | undefined {
  if (!isRecord(raw)) return undefined
  const decodeAt = (id: string): T | undefined => (NUMERIC_ID.test(id) ? decode(raw[id]) : undefined)
  const ids = Object.keys(raw)
  if (ids.length > 0 && ids.every((id) => decodeAt(id) === raw[id])) return raw as Record<string, T>

  let decoded: Record<string, T> | undefined
  for (const id of ids) {
    const value = decodeAt(id)
    if (value !== undefined) (decoded ??= {})[id] = value
  }
  return decoded
}

function decodeTime(value: unknown): string | undefined {
  if (typeof value !== 'number') return asText(value)
  // The cloud counts in seconds in some records and in milliseconds in others.
  const time = new Date(value < 1e11 ? value * 1000 : value)
  return Number.isNaN(time.getTime()) ? undefined : time.toISOString()
}
