import { isDeepStrictEqual } from 'node:util'
import type { TObject, TSchema } from '@sinclair/typebox'
import { GatewayError } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'
import type { Prompt, Tool } from '../define.js'
import { coerce } from './coerce.js'
import { asObject, declaredName, describeUnknownKeys, isAgentAction, meansNothing, unknownKeys } from './keys.js'
import { checkLengths } from './lengths.js'
import { isBlank, isEmptyList, isEmptyObject, withoutBlankEntries, withoutPadding } from './padding.js'

type Arguments = Record<string, unknown>

/** Arguments as models send them, under the names and in the types of the item's schema. */
export function normalise(item: Tool | Prompt, given: unknown): Arguments {
  const tool = item.kind === 'tool' ? item : undefined
  const args = asObject(given)
  for (const [key, value] of Object.entries(args)) {
    const name = declaredName(key, item.input, tool?.aliases)
    // An argument that is dropped unread may be of any length, as the chat message that n8n adds is.
    if (name !== undefined) checkLengths(name, value, item.input.properties[name])
    else if (item.input.additionalProperties && !meansNothing(key, value))
      checkLengths('arguments', { [key]: value }, item.input)
  }
  return normaliseObject(tool, args, item.input, '')
}

/** `path` is empty for the arguments themselves, and such as `steps.0` for an object inside them. */
function normaliseObject(tool: Tool | undefined, given: Arguments, schema: TObject, path: string): Arguments {
  const args: Arguments = {}
  for (const [key, raw] of Object.entries(tool ? withoutPadding(tool, schema, given) : given)) {
    if (isAgentAction(key, raw)) continue
    const name = declaredName(key, schema, tool?.aliases)
    if (name === undefined) {
      if (schema.additionalProperties && !meansNothing(key, raw)) args[key] = raw
      continue
    }

    const value = normaliseValue(tool, raw, schema.properties[name]!, path ? `${path}.${name}` : name)
    if (isAbsent(tool, schema, name, raw, value)) continue
    if (Object.hasOwn(args, name) && !isDeepStrictEqual(args[name], value)) {
      throw new GatewayError(
        'invalid_arguments',
        `${name} is given twice, under two names, with different values. Give it once.`,
      )
    }
    args[name] = value
  }
  if (tool && tool.effect !== 'read') refuseUnknownKeys(tool, given, schema, path)
  return args
}

function normaliseValue(tool: Tool | undefined, raw: unknown, schema: TSchema, path: string): unknown {
  if (isBlank(raw)) return raw
  const value = coerce(raw, schema)
  if (hasProperties(schema) && isRecord(value)) return normaliseObject(tool, value, schema, path)
  if (schema.type !== 'array' || !Array.isArray(value)) return value

  const items = (schema.items ?? {}) as TSchema
  const entries = hasProperties(items)
    ? value.map((entry, index) => normaliseValue(tool, entry, items, `${path}.${index}`))
    : value
  return withoutBlankEntries(entries, items)
}

/** A blank text, an empty list or an empty object counts as not given, unless it was sent to clear something. */
function isAbsent(tool: Tool | undefined, schema: TObject, name: string, raw: unknown, value: unknown): boolean {
  if (raw === null || raw === undefined) return true
  const isClearable = tool?.clearable?.includes(name) ?? false
  const isRequired = schema.required?.includes(name) ?? false
  if (isEmptyObject(value)) return !isRequired && hasProperties(schema.properties[name]!)
  if (!isEmptyList(value)) return isBlank(value) && !isClearable
  // `[""]` is padding, and so it clears nothing.
  const clears = isClearable && isEmptyList(coerce(raw, schema.properties[name]!))
  return !clears && !isRequired
}

/** A write that ignored `area` or `delay` would switch the wrong things, or at the wrong time. */
function refuseUnknownKeys(tool: Tool, given: Arguments, schema: TObject, path: string): void {
  const unknown = unknownKeys(given, schema, tool.aliases)
  if (unknown.length === 0) return
  const owner = path ? `${path} of ${tool.name}` : tool.name
  throw new GatewayError('invalid_arguments', `Nothing was done: ${describeUnknownKeys(owner, unknown, schema)}`)
}

function hasProperties(schema: TSchema): schema is TObject {
  return schema.type === 'object' && isRecord(schema.properties) && Object.keys(schema.properties).length > 0
}
