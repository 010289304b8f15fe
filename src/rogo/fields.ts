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

/**
 * Reads a list of numbers whose positions matter. One bad item makes the whole list undefined, since dropping it would
 * shift the rest.
 */
export function asTuple(value: unknown): number[] | undefined {
  if (!Array.isArray(value)) return undefined
  if (value.every(Number.isFinite)) return value as number[]
  const numbers = value.map(asNumber)
  return numbers.every((number) => number !== undefined) ? numbers : undefined
}

/** Reads a list of numeric ids, and leaves out any item that is not a number. */
export function asIds(value: unknown): number[] {
  return asList(value).flatMap((item) => asNumber(item) ?? [])
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : []
}

/** The entries of an object, without `__proto__`, which would replace the prototype of a copy. */
export function entriesOf(value: unknown): [string, unknown][] {
  return isRecord(value) ? Object.entries(value).filter(([key]) => key !== '__proto__') : []
}

/** The records in an answer. The cloud sends one record as an object or as a list, and "none" in several forms. */
export function recordsIn(body: unknown): CloudRecord[] {
  if (Array.isArray(body)) return body.filter(isRecord)
  return isRecord(body) ? [body] : []
}
