import type { TSchema } from '@sinclair/typebox'
import { GatewayError } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'
import { tryJson } from './coerce.js'

/** The limit for a text whose schema has no `maxLength`. The schemas do not state it, because that would cost tokens. */
export const MAX_TEXT_LENGTH = 1000
/** The limit for a list or an object that a model has written as JSON in one text. */
const MAX_JSON_LENGTH = 64_000
const MAX_PATH_SHOWN = 80

/** Refuses a text that is too long, at any depth of an argument. A parser that got it could stall every household. */
export function checkLengths(path: string, value: unknown, schema: TSchema | undefined): void {
  checkAgainstAny(path, value, schema ? [schema] : [])
}

export function checkLength(path: string, text: string, limit = MAX_TEXT_LENGTH): void {
  // JSON Schema counts code points, and one of them may take two units of a JavaScript string.
  if (text.length <= limit || (text.length <= 2 * limit && [...text].length <= limit)) return
  const problem = `${path.slice(0, MAX_PATH_SHOWN)} is too long: it may have at most ${limit} characters.`
  throw new GatewayError('invalid_arguments', `Nothing was done. ${problem}`)
}

function checkAgainstAny(path: string, value: unknown, given: TSchema[]): void {
  const schemas = given.flatMap(withAlternatives)
  if (typeof value === 'string') checkText(path, value, schemas)
  else if (Array.isArray(value))
    value.forEach((item, index) => checkAgainstAny(`${path}.${index}`, item, schemas.flatMap(schemasOfItems)))
  else if (isRecord(value))
    for (const [key, inner] of Object.entries(value)) {
      checkLength(`A key in ${path}`, key)
      const ofKey = schemas.flatMap((schema) => schemasOfKey(schema, key))
      checkAgainstAny(`${path}.${key}`, inner, ofKey)
    }
}

function checkText(path: string, text: string, schemas: TSchema[]): void {
  const limits = [...schemas, ...schemas.flatMap(schemasOfItems)].flatMap(
    ({ maxLength }) => (maxLength as number) ?? [],
  )
  const limit = limits.length > 0 ? Math.max(...limits) : MAX_TEXT_LENGTH
  const takesJson = schemas.some(({ type }) => type === 'array' || type === 'object')
  if (!takesJson) return checkLength(path, text, limit)

  checkLength(path, text, Math.max(limit, MAX_JSON_LENGTH))
  const parsed = tryJson(text)
  if (typeof parsed === 'object' && parsed !== null) checkAgainstAny(path, parsed, schemas)
  else checkLength(path, text, limit)
}

function withAlternatives(schema: TSchema): TSchema[] {
  const alternatives = [schema.anyOf, schema.oneOf, schema.allOf].flat().filter(isSchema)
  return [schema, ...alternatives.flatMap(withAlternatives)]
}

/** A single value may arrive wrapped in a list, so a schema that is no list also stands for its items. */
function schemasOfItems(schema: TSchema): TSchema[] {
  return schema.type === 'array' ? [schema.items].flat().filter(isSchema) : [schema]
}

/** A list may arrive as its only item, so the keys of a list are those of its items. */
function schemasOfKey(schema: TSchema, key: string): TSchema[] {
  return schemasOfItems(schema).flatMap(({ properties, patternProperties, additionalProperties }) => {
    const isDeclared = isRecord(properties) && Object.hasOwn(properties, key)
    const ofOtherKeys: unknown[] = [
      additionalProperties,
      ...Object.values((patternProperties ?? {}) as Record<string, unknown>),
    ]
    return (isDeclared ? [properties[key]] : ofOtherKeys).filter(isSchema)
  })
}

function isSchema(value: unknown): value is TSchema {
  return isRecord(value)
}
