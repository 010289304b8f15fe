import type { Caller } from '../../base/caller.js'
import type { Catalog } from '../../catalog/catalog.js'
import { listTools } from '../../catalog/listing.js'
import { GatewayError } from '../../base/errors.js'

/** The tools as MCP lists them, or as function-calling definitions. */
export function toolList(catalog: Catalog, format: unknown, caller?: Caller): { tools: object[] } {
  const tools = listTools(catalog, caller)
  if (format === undefined) return { tools }
  if (format !== 'openai') throw new GatewayError('invalid_arguments', 'The only format is "openai". Use it, or none.')
  return {
    tools: tools.map(({ name, description, inputSchema }) => ({
      type: 'function',
      function: { name, description, parameters: inputSchema },
    })),
  }
}
