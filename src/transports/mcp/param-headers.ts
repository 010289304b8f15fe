import type { IncomingHttpHeaders } from 'node:http'
import { McpServer, createMcpHandler, fromJsonSchema } from '@modelcontextprotocol/server'
import type { JsonSchemaType, jsonSchemaValidator } from '@modelcontextprotocol/server'
import type { Catalog } from '../../catalog/catalog.js'
import type { Tool } from '../../catalog/define.js'
import { isRecord } from '../../base/json.js'

interface Message {
  method: string
  params?: unknown
}

const hasParamHeaders = new WeakMap<Tool, boolean>()

/** This validator accepts everything, because the pipeline checks the arguments later. */
const acceptAll: jsonSchemaValidator = {
  getValidator: () => (data) => ({ valid: true, data: data as never, errorMessage: undefined }),
}

/** The tool that a message calls, if its schema asks clients to repeat arguments in `Mcp-Param-*` headers. */
export function toolWithParamHeaders(catalog: Catalog, { method, params }: Message): Tool | undefined {
  const name = method === 'tools/call' && isRecord(params) ? params.name : undefined
  const tool = typeof name === 'string' ? catalog.get('tool', name) : undefined
  if (!tool) return undefined
  if (!hasParamHeaders.has(tool)) hasParamHeaders.set(tool, JSON.stringify(tool.input).includes('"x-mcp-header"'))
  return hasParamHeaders.get(tool) ? tool : undefined
}

/**
 * Returns a refusal if the `Mcp-Param-*` headers differ from the arguments, since a proxy may have trusted those
 * headers. Only an `McpServer` compares them, so this tries the call on one whose tool does nothing.
 */
export async function checkParamHeaders(
  tool: Tool,
  message: Message,
  request: Request,
  sent: IncomingHttpHeaders,
): Promise<Response | undefined> {
  const headers = new Headers(request.headers)
  for (const [name, value] of Object.entries(sent)) if (name.startsWith('mcp-param-')) headers.set(name, String(value))

  const server = new McpServer({ name: 'rehearsal', version: '1' }, { jsonSchemaValidator: acceptAll })
  const inputSchema = fromJsonSchema(tool.input as JsonSchemaType, acceptAll)
  server.registerTool(tool.name, { inputSchema }, () => ({ content: [] }))
  const response = await createMcpHandler(() => server, { legacy: 'reject', keepAliveMs: 0 }).fetch(
    new Request(request.url, { method: 'POST', headers }),
    { parsedBody: message },
  )
  if (!response.ok) return response
  await response.body?.cancel()
  return undefined
}
