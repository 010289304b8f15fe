import { isRecord } from '../../base/json.js'
import type { Device } from '../../rogo/records.js'
import { plainMac } from '../names/name.js'

/** An id that is shorter than this is no real uuid or mac, and would be found inside other texts by chance. */
const MIN_ID_LENGTH = 8

/** A copy without the fields and items that point to a hidden device, as a lamp's record does to its hub. */
export function withoutHidden<Value>(value: Value, hidden: readonly Device[]): Value {
  if (hidden.length === 0) return value
  const ids = hidden
    .flatMap(({ uuid, mac }) => [plainMac(uuid), plainMac(mac)])
    .filter((id) => id.length >= MIN_ID_LENGTH)
  const points = (item: unknown): boolean => typeof item === 'string' && ids.some((id) => plainMac(item).includes(id))

  function copy(item: unknown): unknown {
    if (Array.isArray(item)) return item.filter((inner) => !points(inner)).map(copy)
    if (!isRecord(item)) return item
    const fields = Object.entries(item).filter(([key]) => !points(key))
    // A text field is emptied and not removed, because the schemas require some of these fields.
    return Object.fromEntries(fields.map(([key, inner]) => [key, points(inner) ? '' : copy(inner)]))
  }
  return copy(value) as Value
}
