// Each SDK's own recipe for a stateless server: an McpServer for every request, with no authentication.
import process from 'node:process'
import { toNodeHandler } from '@modelcontextprotocol/node'
import { McpServer as ClassicServer } from '@modelcontextprotocol/sdk/server/mcp.js'
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js'
import { McpServer as ModernServer, createMcpHandler } from '@modelcontextprotocol/server'
import Fastify from 'fastify'
import { z } from 'zod'
import { deviceState } from './upstream.js'

const tools = JSON.parse(process.env.TOOLS)

function schemaOf({ properties, required = [] }) {
  const fields = Object.entries(properties).map(([name, type]) => {
    const field = { string: z.string, boolean: z.boolean, integer: z.number, number: z.number }[type]?.() ?? z.any()
    return [name, required.includes(name) ? field : field.optional()]
  })
  return z.object(Object.fromEntries(fields))
}

// The recipe declares each schema where it registers the tool. A careful developer would move them out.
const hoisted = process.env.HOIST_SCHEMAS && tools.map(schemaOf)

function build(Server) {
  const server = new Server({ name: 'stock', version: '1' })
  for (const [index, tool] of tools.entries()) {
    const inputSchema = hoisted ? hoisted[index] : schemaOf(tool)
    server.registerTool(tool.name, { description: tool.name, inputSchema }, ({ uuid }) => deviceState(uuid))
  }
  return server
}

const modern = toNodeHandler(createMcpHandler(() => build(ModernServer)))

await Fastify()
  .get('/ready', async () => ({}))
  .post('/mcp', async (request, reply) => {
    reply.hijack()
    if (request.headers['mcp-method']) return modern(request.raw, reply.raw, request.body)
    const server = build(ClassicServer)
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined, enableJsonResponse: true })
    reply.raw.on('close', () => void server.close())
    await server.connect(transport)
    await transport.handleRequest(request.raw, reply.raw, request.body)
  })
  .listen({ port: Number(process.env.PORT), host: '127.0.0.1' })
