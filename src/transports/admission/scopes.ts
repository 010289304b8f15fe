import { READ_SCOPE, type Caller } from '../../base/caller.js'
import { isRecord } from '../../base/json.js'
import type { Catalog } from '../../catalog/catalog.js'
import type { Tool } from '../../catalog/define.js'
import { obstacleTo } from '../../catalog/hooks/access.js'
import { urisAskedFor } from '../mcp/listen.js'
import { LISTEN } from '../mcp/message.js'

export interface ToolCall {
  tool: Tool
  /** The call's arguments, which have not been validated. */
  given: unknown
}

/** The methods that need the read scope. A listing needs no scope, because it shows only what the token may use. */
const READING = new Set<unknown>(['resources/read', 'resources/subscribe', 'prompts/get', 'completion/complete'])

/** Whether the message needs a scope that the caller's token does not have. */
export function lacksScope(catalog: Catalog, caller: Caller, message: unknown): boolean {
  const call = toolCallIn(catalog, message)
  if (call) return obstacleTo(call.tool, caller) === 'scope'
  return reads(message) && !caller.scopes.includes(READ_SCOPE)
}

export function toolCallIn(catalog: Catalog, message: unknown): ToolCall | undefined {
  if (!isRecord(message) || message.method !== 'tools/call' || !isRecord(message.params)) return undefined
  const { name, arguments: given } = message.params
  const tool = typeof name === 'string' ? catalog.get('tool', name) : undefined
  return tool && { tool, given }
}

function reads(message: unknown): boolean {
  if (!isRecord(message)) return false
  return message.method === LISTEN ? urisAskedFor(message.params).length > 0 : READING.has(message.method)
}
