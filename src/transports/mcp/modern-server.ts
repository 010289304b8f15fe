import { LOG_LEVEL_META_KEY, Server, type ServerContext, type ServerOptions } from '@modelcontextprotocol/server'
import { serveStdio } from '@modelcontextprotocol/server/stdio'
import type { Invocation } from '../../catalog/pipeline.js'
import { isRecord } from '../../base/json.js'
import { invocationFor, type Exchange } from './conversation.js'
import { capabilities, type ServerIdentity } from './identity.js'
import type { Method, Params, Result } from './methods.js'
import type { Notify } from './notifications.js'
import { METHOD_NOT_FOUND, RpcError, asRpcError, type RequestId } from './rpc-error.js'
import { SharedTransport, type RpcResponse } from './shared-transport.js'

export const MODERN_REVISION = '2026-07-28'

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

/** Revision 2026-07-28. Results are `cacheScope: "private"` by the SDK's default. */
export class ModernServers {
  readonly #options: ServerOptions
  readonly #shared = new SharedTransport<Exchange>()

  constructor(
    private readonly identity: ServerIdentity,
    private readonly methods: Map<string, Method>,
  ) {
    this.#options = {
      capabilities: capabilities(true),
      instructions: identity.instructions,
      jsonSchemaValidator: noValidator,
    }
    const server = new Server(identity.info, this.#options)
    server.fallbackRequestHandler = (request, { mcpReq }) =>
      this.#answer(request, mcpReq, this.#shared.contextOf(mcpReq.id))
    // Despite its name, this is the SDK's way to serve the revision on any lasting transport.
    serveStdio(() => server, { transport: this.#shared, legacy: 'reject' })
  }

  /** A tool call that has passed the SDK's classifier, on the one server that all callers share. */
  callTool(id: RequestId, params: Params, exchange: Exchange): Promise<RpcResponse> {
    return this.#shared.request(id, 'tools/call', params, exchange)
  }

  /** A server for one request of any kind. */
  create(exchange: ModernExchange): Server {
    const server = new Server(this.identity.info, this.#options)
    // The SDK gives the HTTP 404 that an unknown method requires only if it has no handler at all.
    if (exchange.method !== undefined && !this.methods.has(exchange.method)) return server
    server.fallbackRequestHandler = (request, { mcpReq }) => {
      // A notification fails only when the client has gone, which the signal reports.
      const notify: Notify = ({ method, params }) => void mcpReq.notify({ method, params }).catch(() => undefined)
      const own = { signal: mcpReq.signal, notify: exchange.quiet ? undefined : notify }
      return this.#answer(request, mcpReq, { ...exchange, ...own })
    }
    return server
  }

  async #answer(
    { method, params = {} }: { method: string; params?: Params },
    { envelope, _meta }: ServerContext['mcpReq'],
    exchange: Exchange,
  ): Promise<Result> {
    const answer = this.methods.get(method)
    if (!answer) throw new RpcError(METHOD_NOT_FOUND, `Method not found: ${method.slice(0, 100)}`)
    const logLevel = isRecord(envelope) ? envelope[LOG_LEVEL_META_KEY] : undefined
    try {
      return await answer(params, invocationFor(exchange, exchange.signal, _meta?.progressToken, logLevel))
    } catch (error) {
      throw asRpcError(error, method === 'resources/read' ? { uri: params.uri } : undefined)
    }
  }
}
