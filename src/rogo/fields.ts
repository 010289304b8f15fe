import { isRecord } from '../base/json.js'
import type { CloudRecord } from './records.js'

/** Empty text counts as absent. */
export function asText(value: unknown): string | undefined {
  if (typeof value === 'number') return String(value)
  return typeof value === 'string' && value !== '' ? value : undefined
}

export function asNumber(value: unknown): number | undefined {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined
}

/** For lists in which position carries the meaning: dropping one odd item would shift the rest, so all go. */
export function asTuple(value: unknown): number[] | undefined {
  if (!Array.isArray(value)) return undefined
  if (value.every(Number.isFinite)) return value as number[]
  const numbers = value.map(asNumber)
  return numbers.every((number) => number !== undefined) ? numbers : undefined
}

/** For lists of ids: an odd item is left out. */
export function asIds(value: unknown): number[] {
  return asList(value).flatMap((item) => asNumber(item) ?? [])
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : []
}

/** The entries of an object, without the key that would replace the prototype of a copy. */
export function entriesOf(value: unknown): [string, unknown][] {
  return isRecord(value) ? Object.entries(value).filter(([key]) => key !== '__proto__') : []
}

/** The cloud gives one record as an object or as a list of one, and "none" as nothing, `null`, `{}` or `[]`. */
export function recordsIn(body: unknown): CloudRecord[] {
  if (Array.isArray(body)) return body.filter(isRecord)
  return isRecord(body) ? [body] : []
}
