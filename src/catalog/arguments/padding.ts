import type { Tool } from '../define.js'
import { coerce } from './coerce.js'

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '')
}

/**
 * Some models fill every optional argument with 0 or "". A zero that nobody can mean gives that away, and then no
 * other zero is meant either. Nor does a blank text clear anything while others beside it are blank.
 */
export function withoutPadding(
  { input, neverZero = [], clearable = [] }: Tool,
  given: Record<string, unknown>,
): Record<string, unknown> {
  const { properties, required = [] } = input
  const optional = Object.keys(given).filter((name) => Object.hasOwn(properties, name) && !required.includes(name))
  const zeros = optional.filter((name) => given[name] === 0 || coerce(given[name], properties[name]!) === 0)
  const blanks = optional.filter((name) => isBlank(given[name]))

  const hasSenselessZero = zeros.some((name) => neverZero.includes(name) || properties[name]!.minimum > 0)
  const hasOtherBlank = blanks.some((name) => !clearable.includes(name))
  const padding = [...(hasSenselessZero ? zeros : []), ...(hasOtherBlank ? blanks : [])]
  return padding.length === 0
    ? given
    : Object.fromEntries(Object.entries(given).filter(([name]) => !padding.includes(name)))
}
