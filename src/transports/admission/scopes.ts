import type { Caller } from '../../base/caller.js'
import { isRecord } from '../../base/json.js'
import type { Catalog } from '../../catalog/catalog.js'
import type { Tool } from '../../catalog/define.js'
import { obstacleTo } from '../../catalog/hooks/access.js'

/** Whether a token with more scopes is what a message needs. */
export function lacksScope(catalog: Catalog, caller: Caller, message: unknown): boolean {
  const call = toolCallIn(catalog, message)
  return call !== undefined && obstacleTo(call.tool, caller) === 'scope'
}

function toolCallIn(catalog: Catalog, message: unknown): { tool: Tool; given: unknown } | undefined {
  if (!isRecord(message) || message.method !== 'tools/call' || !isRecord(message.params)) return undefined
  const { name, arguments: given } = message.params
  const tool = typeof name === 'string' ? catalog.get('tool', name) : undefined
  return tool && { tool, given }
}
