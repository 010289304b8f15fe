import { LOG_LEVEL_META_KEY, SERVER_INFO_META_KEY, Server, type ServerOptions } from '@modelcontextprotocol/server'
import type { Invocation } from '../../catalog/pipeline.js'
import { isRecord } from '../../base/json.js'
import { invocationFor, type Exchange } from './conversation.js'
import { capabilities, type ServerIdentity } from './identity.js'
import type { Method, Result } from './methods.js'
import type { Params } from './message.js'
import type { Notify } from './notifications.js'
import { METHOD_NOT_FOUND, RpcError, asRpcError, errorResponse, type RequestId, type RpcResponse } from './rpc-error.js'

export const MODERN_REVISION = '2026-07-28'

/**
 * Only elicitation needs a validator, and the gateway has none. Building the SDK's default one takes longer than a
 * call.
 */
const noValidator: ServerOptions['jsonSchemaValidator'] = {
  getValidator: () => {
    throw new Error('This server never asks a client for input')
  },
}

export interface ModernExchange extends Invocation {
  /** True if the client cannot receive notifications before the result. */
  quiet?: boolean
  /** The request's method, if the server is created for only one request. */
  method?: string
}

/** Serves revision 2026-07-28. By the SDK's default, results have `cacheScope: "private"`. */
export class ModernServers {
  readonly #options: ServerOptions

  constructor(
    private readonly identity: ServerIdentity,
    private readonly methods: Map<string, Method>,
  ) {
    this.#options = {
      capabilities: capabilities(true),
      instructions: identity.instructions,
      jsonSchemaValidator: noValidator,
    }
  }

  /**
   * Answers a tool call without an SDK server. The SDK's classifier has checked the call already. A server would only
   * add two fields to the result, and would take a third of a read's time. A test compares both ways.
   */
  async callTool(id: RequestId, params: Params, exchange: Exchange): Promise<RpcResponse> {
    try {
      const result = await this.#answer('tools/call', params, params._meta, exchange)
      const _meta = { ...(result._meta as object | undefined), [SERVER_INFO_META_KEY]: this.identity.info }
      return { jsonrpc: '2.0', id, result: { ...result, resultType: 'complete', _meta } }
    } catch (error) {
      return errorResponse({ id }, error)
    }
  }

  /** Creates an SDK server for one request of any kind. */
  create(exchange: ModernExchange): Server {
    const server = new Server(this.identity.info, this.#options)
    // An unknown method must get HTTP 404. The SDK sends that only if the server has no handler at all.
    if (exchange.method !== undefined && !this.methods.has(exchange.method)) return server
    server.fallbackRequestHandler = ({ method, params = {} }, { mcpReq }) => {
      // A notification fails only when the client has gone, which the signal reports.
      const notify: Notify = ({ method, params }) => void mcpReq.notify({ method, params }).catch(() => undefined)
      const own = { signal: mcpReq.signal, notify: exchange.quiet ? undefined : notify }
      return this.#answer(method, params, { ...mcpReq._meta, ...mcpReq.envelope }, { ...exchange, ...own })
    }
    return server
  }

  async #answer(method: string, params: Params, meta: unknown, exchange: Exchange): Promise<Result> {
    const answer = this.methods.get(method)
    if (!answer) throw new RpcError(METHOD_NOT_FOUND, `Method not found: ${method.slice(0, 100)}`)
    const { progressToken, [LOG_LEVEL_META_KEY]: logLevel } = isRecord(meta) ? meta : {}
    try {
      return await answer(params, invocationFor(exchange, exchange.signal, progressToken, logLevel))
    } catch (error) {
      throw asRpcError(error, method === 'resources/read' ? { uri: params.uri } : undefined)
    }
  }
}
