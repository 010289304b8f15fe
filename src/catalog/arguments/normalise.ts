import { isDeepStrictEqual } from 'node:util'
import { GatewayError } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'
import type { Prompt, Tool } from '../define.js'
import { coerce, tryJson } from './coerce.js'
import { isBlank, withoutPadding } from './padding.js'

const SYNONYMS = new Map([
  ['locationId', 'locationUuid'],
  ['locationUuid', 'locationId'],
])
/** What n8n and Gemini CLI add to every call, and Cursor to one without arguments. */
const WORKFLOW_KEYS = new Set(['toolCallId', 'sessionId', 'chatInput', 'tool', 'wait_for_previous', 'random_string'])

/** Arguments as models send them, under the names and in the types of the item's schema. */
export function normalise(item: Tool | Prompt, given: unknown): Record<string, unknown> {
  const { properties, required = [], additionalProperties } = item.input
  const tool = item.kind === 'tool' ? item : undefined
  const args: Record<string, unknown> = {}
  const unknown: string[] = []

  for (const [key, raw] of Object.entries(tool ? withoutPadding(tool, asObject(given)) : asObject(given))) {
    if (key === 'action' && raw === 'sendMessage') continue
    const name = declaredName(key, item)
    const schema = name === undefined ? undefined : properties[name]
    if (name === undefined || schema === undefined) {
      if (WORKFLOW_KEYS.has(key) || isBlank(raw)) continue
      if (additionalProperties) args[key] = raw
      else unknown.push(key)
      continue
    }

    const keepsEmpty = tool?.clearable?.includes(name) ?? false
    if (raw === null || (isBlank(raw) && !keepsEmpty)) continue
    const value = coerce(raw, schema)
    if (schema.type !== 'array' && isBlank(value) && !keepsEmpty) continue
    if (Array.isArray(value) && value.length === 0 && !keepsEmpty && !required.includes(name)) continue
    if (Object.hasOwn(args, name) && !isDeepStrictEqual(args[name], value)) {
      throw new GatewayError(
        'invalid_arguments',
        `${name} is given twice, under two names, with different values. Give it once.`,
      )
    }
    args[name] = value
  }

  // Ignoring `area` or `delay` would switch the wrong things, or at the wrong time.
  if (tool && tool.effect !== 'read' && unknown.length > 0) {
    const names = unknown.slice(0, 10).map((key) => JSON.stringify(key.slice(0, 40)))
    const valid = Object.keys(properties).join(', ') || 'none'
    throw new GatewayError(
      'invalid_arguments',
      `Nothing was done: ${tool.name} has no argument ${names.join(', ')}. Its arguments are: ${valid}.`,
    )
  }
  return args
}

function asObject(given: unknown): Record<string, unknown> {
  if (isBlank(given)) return {}
  const value = typeof given === 'string' ? tryJson(given) : given
  if (isRecord(value)) return value
  throw new GatewayError('invalid_arguments', 'The arguments must be a JSON object.')
}

function declaredName(key: string, item: Tool | Prompt): string | undefined {
  const { properties } = item.input
  if (Object.hasOwn(properties, key)) return key
  const aliases = item.kind === 'tool' ? item.aliases : undefined
  const other = aliases && Object.hasOwn(aliases, key) ? aliases[key] : SYNONYMS.get(key)
  return other !== undefined && Object.hasOwn(properties, other) ? other : undefined
}
