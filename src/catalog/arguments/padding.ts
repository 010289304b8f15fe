import type { TObject, TSchema } from '@sinclair/typebox'
import { isRecord } from '../../base/json.js'
import type { Tool } from '../define.js'
import { coerce, isNumeric } from './coerce.js'

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '')
}

export function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0
}

export function isEmptyObject(value: unknown): boolean {
  return isRecord(value) && Object.keys(value).length === 0
}

/**
 * Some models fill every optional argument with 0 or "". If one zero makes no sense, such as `kelvin: 0`, all zeros of
 * that object are dropped. If an argument that cannot be cleared is blank, no blank argument clears anything.
 */
export function withoutPadding(
  { neverZero = [], clearable = [] }: Tool,
  { properties, required = [] }: TObject,
  given: Record<string, unknown>,
): Record<string, unknown> {
  const optional = Object.keys(given).filter((name) => Object.hasOwn(properties, name) && !required.includes(name))
  const zeros = optional.filter((name) => given[name] === 0 || coerce(given[name], properties[name]!) === 0)
  const blanks = optional.filter((name) => [given[name]].flat().every(isBlank))

  const hasSenselessZero = zeros.some((name) => neverZero.includes(name) || properties[name]!.minimum > 0)
  const hasOtherBlank = blanks.some((name) => !clearable.includes(name))
  const padding = [...(hasSenselessZero ? zeros : []), ...(hasOtherBlank ? blanks : [])]
  return padding.length === 0
    ? given
    : Object.fromEntries(Object.entries(given).filter(([name]) => !padding.includes(name)))
}

/** A number in a raw command has its meaning from its position, so a list of numbers loses blanks only at its end. */
export function withoutBlankEntries(entries: unknown[], items: TSchema): unknown[] {
  const isFilled = (entry: unknown): boolean => !isBlank(entry) && !isEmptyObject(entry)
  return isNumeric(items) ? entries.slice(0, entries.findLastIndex(isFilled) + 1) : entries.filter(isFilled)
}
