import { LATEST_PROTOCOL_VERSION, SUPPORTED_PROTOCOL_VERSIONS } from '@modelcontextprotocol/sdk/types.js'
import { listTools } from '../catalog/listing.js'
import { isRecord } from '../base/json.js'
import { capabilities } from './mcp/identity.js'
import { readMessage } from './mcp/message.js'
import type { Result } from './mcp/methods.js'
import type { Params } from './mcp/message.js'
import { errorResponse, type RpcResponse } from './mcp/rpc-error.js'
import type { Services } from './services.js'

const PUBLIC_METHODS = new Map<unknown, (services: Services, params: Params) => Result>([
  [
    'initialize',
    ({ mcp }, { protocolVersion }) => ({
      protocolVersion:
        SUPPORTED_PROTOCOL_VERSIONS.find((known) => known === protocolVersion) ?? LATEST_PROTOCOL_VERSION,
      capabilities: capabilities(false),
      serverInfo: mcp.identity.info,
      instructions: mcp.identity.instructions,
    }),
  ],
  ['notifications/initialized', () => ({})],
  ['tools/list', ({ catalog }) => ({ tools: listTools(catalog) })],
])

/** Whether a message needs no token, because its answer reveals nothing about any home. */
export function isPublic(message: unknown): boolean {
  return isRecord(message) && PUBLIC_METHODS.has(message.method)
}

export function answerPublic(services: Services, message: unknown): RpcResponse | undefined {
  try {
    const { id, method, params } = readMessage(message)
    const result = PUBLIC_METHODS.get(method)?.(services, params)
    return id !== undefined && result ? { jsonrpc: '2.0', id, result } : undefined
  } catch (error) {
    return errorResponse(message, error)
  }
}

/** Completes the short forms that a script may send: `initialize` without parameters, and `args` for `arguments`. */
export function expandShortForms(message: unknown): unknown {
  if (!isRecord(message)) return message
  const given = message.params ?? {}
  if (!isRecord(given)) return message
  if (message.method === 'initialize') {
    const { protocolVersion } = given
    const clientInfo = { name: 'script', version: '0' }
    return {
      ...message,
      params: { protocolVersion: protocolVersion ?? LATEST_PROTOCOL_VERSION, capabilities: {}, clientInfo },
    }
  }
  const { args, ...params } = given
  return args === undefined ? message : { ...message, params: { ...params, arguments: params.arguments ?? args } }
}
