import { isRecord } from '../base/json.js'
import type { CloudRecord } from './records.js'

const MAX_DEPTH = 32

/** A deep copy without `extraInfo`, which holds a home's Bluetooth mesh keys, and without a user's `code`. */
export function withoutSecrets(record: CloudRecord, isUser = false, depth = 0): CloudRecord {
  const inUser = isUser || 'userMode' in record
  const copy: CloudRecord = {}
  for (const key in record) {
    if (key === 'extraInfo' || key === '__proto__' || (inUser && key === 'code')) continue
    copy[key] = copyValue(record[key], inUser || key === 'user', depth + 1)
  }
  return copy
}

function copyValue(value: unknown, inUser: boolean, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (depth > MAX_DEPTH) return null
  if (isRecord(value)) return withoutSecrets(value, inUser, depth)
  return (value as unknown[]).map((item) => copyValue(item, inUser, depth + 1))
}
