import { LOG_LEVEL_META_KEY, Server, type ServerOptions } from '@modelcontextprotocol/server'
import type { Invocation } from '../catalog/pipeline.js'
import { isRecord } from '../json.js'
import { capabilities, type ServerIdentity } from './identity.js'
import type { Method } from './methods.js'
import { reporters, type Notify } from './notifications.js'
import { METHOD_NOT_FOUND, RpcError, asRpcError } from './rpc-error.js'

/** Only elicitation would use it, and the SDK's default costs more to build than a call takes. */
const noValidator: ServerOptions['jsonSchemaValidator'] = {
  getValidator: () => {
    throw new Error('This server never asks a client for input')
  },
}

export interface ModernExchange extends Invocation {
  /** For a client that cannot take notifications before the result. */
  quiet?: boolean
  /** Set where the server lives for one request. */
  method?: string
}

export type ModernServerFactory = (exchange: ModernExchange) => Server

/**
 * Revision 2026-07-28, whose SDK wants a server for each request or socket. Results are `cacheScope: "private"` by
 * its default.
 */
export function modernServers(identity: ServerIdentity, methods: Map<string, Method>): ModernServerFactory {
  const options = {
    capabilities: capabilities(true),
    instructions: identity.instructions,
    jsonSchemaValidator: noValidator,
  }

  return (exchange) => {
    const server = new Server(identity.info, options)
    // The SDK gives the HTTP 404 that an unknown method requires only if it has no handler at all.
    if (exchange.method !== undefined && !methods.has(exchange.method)) return server
    server.fallbackRequestHandler = async ({ method, params = {} }, { mcpReq }) => {
      const answer = methods.get(method)
      if (!answer) throw new RpcError(METHOD_NOT_FOUND, `Method not found: ${method.slice(0, 100)}`)
      // A notification fails only when the client has gone, which the signal reports.
      const notify: Notify = ({ method, params }) => void mcpReq.notify({ method, params }).catch(() => undefined)
      const logLevel = isRecord(mcpReq.envelope) ? mcpReq.envelope[LOG_LEVEL_META_KEY] : undefined
      const reporting = exchange.quiet ? {} : reporters(notify, mcpReq._meta?.progressToken, logLevel)
      try {
        return await answer(params, { ...exchange, signal: mcpReq.signal, ...reporting })
      } catch (error) {
        throw asRpcError(error, method === 'resources/read' ? { uri: params.uri } : undefined)
      }
    }
    return server
  }
}
