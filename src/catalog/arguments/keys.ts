import type { TObject } from '@sinclair/typebox'
import { GatewayError } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'
import type { Tool } from '../define.js'
import { tryJson } from './coerce.js'
import { isBlank } from './padding.js'

const SYNONYMS = new Map([
  ['locationId', 'locationUuid'],
  ['locationUuid', 'locationId'],
])
/** What n8n and Gemini CLI add to every call, and Cursor to a call without arguments. */
const WORKFLOW_KEYS = new Set(['toolCallId', 'sessionId', 'chatInput', 'tool', 'wait_for_previous', 'random_string'])
const [MAX_KEYS_SHOWN, MAX_KEY_SHOWN] = [10, 40]

/** The arguments of a call, which some clients send as JSON in a text. */
export function asObject(given: unknown): Record<string, unknown> {
  if (isBlank(given)) return {}
  const value = typeof given === 'string' ? tryJson(given) : given
  if (isRecord(value)) return value
  throw new GatewayError('invalid_arguments', 'The arguments must be a JSON object.')
}

/** The name under which a schema declares a key, which may be an alias. */
export function declaredName(key: string, { properties }: TObject, aliases: Tool['aliases']): string | undefined {
  if (Object.hasOwn(properties, key)) return key
  const other = aliases && Object.hasOwn(aliases, key) ? aliases[key] : SYNONYMS.get(key)
  return other !== undefined && Object.hasOwn(properties, other) ? other : undefined
}

/** Whether an undeclared key asks for nothing: it is blank, or the client adds it to every call. */
export function meansNothing(key: string, value: unknown): boolean {
  return WORKFLOW_KEYS.has(key) || isBlank(value) || isAgentAction(key, value)
}

/** n8n adds `action: "sendMessage"` also to a tool that has an `action` of its own. */
export function isAgentAction(key: string, value: unknown): boolean {
  return key === 'action' && value === 'sendMessage'
}

/** The keys that ask for something and that a schema does not take. */
export function unknownKeys(given: Record<string, unknown>, schema: TObject, aliases: Tool['aliases']): string[] {
  if (schema.additionalProperties) return []
  const isUnknown = (key: string): boolean => !declaredName(key, schema, aliases) && !meansNothing(key, given[key])
  return Object.keys(given).filter(isUnknown)
}

/** For example: `get_home has no argument "device". Its arguments are: location, room.` */
export function describeUnknownKeys(owner: string, keys: readonly string[], { properties }: TObject): string {
  const names = keys.slice(0, MAX_KEYS_SHOWN).map((key) => JSON.stringify(key.slice(0, MAX_KEY_SHOWN)))
  const valid = Object.keys(properties).join(', ') || 'none'
  return `${owner} has no argument ${names.join(', ')}. Its arguments are: ${valid}.`
}
