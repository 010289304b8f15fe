import type { TSchema } from '@sinclair/typebox'
import { parseJson } from '../../base/json.js'
import { parseBoolean } from '../../settings/boolean.js'

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/
/** The units that the tools use. Fahrenheit is not among them, and must fail. */
const UNIT = /\s?(?:%|°\s?C?|C|K)$/i

/** A value as a model wrote it, in the type that its schema asks for. What cannot be converted is left for validation. */
export function coerce(value: unknown, schema: TSchema): unknown {
  if (schema.type === 'array') return toList(value, (schema.items ?? {}) as TSchema)
  if (schema.type === 'object') return typeof value === 'string' ? (tryJson(value) ?? value) : value
  if (typeof schema.type !== 'string') return value
  const single: unknown = Array.isArray(value) && value.length === 1 ? value[0] : value
  return toScalar(isNumeric(schema) && typeof single === 'string' ? withoutUnit(single) : single, schema)
}

export function isNumeric({ type }: TSchema): boolean {
  return type === 'number' || type === 'integer'
}

function withoutUnit(text: string): string {
  const bare = text.trim().replace(UNIT, '')
  return NUMBER.test(bare) ? bare : text
}

function toScalar(value: unknown, schema: TSchema): unknown {
  if (schema.type === 'string' && typeof value === 'number') return toScalar(String(value), schema)
  if (typeof value !== 'string') return value
  const text = value.trim()
  if (isNumeric(schema)) return NUMBER.test(text) ? Number(text) : value
  if (schema.type === 'boolean') return parseBoolean(text) ?? value
  const options = schema.enum as unknown[] | undefined
  if (!options || options.includes(value)) return value
  return options.find((option) => String(option).toLowerCase() === text.toLowerCase()) ?? value
}

/** Items keep their units: a list of numbers is a raw command, where "50%" is not 50. */
function toList(value: unknown, items: TSchema): unknown[] {
  let list = value
  if (typeof value === 'string') {
    // A name may hold a comma, so only numbers are split.
    list = (value.trimStart().startsWith('[') && tryJson(value)) || (isNumeric(items) ? value.split(',') : value)
  }
  return (Array.isArray(list) ? (list as unknown[]) : [list]).map((item) => toScalar(item, items))
}

export function tryJson(text: string): unknown {
  try {
    return parseJson(text)
  } catch {
    return undefined
  }
}
