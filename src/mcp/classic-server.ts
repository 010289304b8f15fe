import { setMaxListeners } from 'node:events'
import { Server } from '@modelcontextprotocol/sdk/server/index.js'
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js'
import type { JSONRPCRequest } from '@modelcontextprotocol/sdk/types.js'
import type { LogLevel } from '../catalog/define.js'
import type { Invocation } from '../catalog/pipeline.js'
import { GatewayError } from '../errors.js'
import { isRecord } from '../json.js'
import type { Cancellations } from './cancellations.js'
import type { Conversation, Exchange } from './conversation.js'
import { capabilities, type ServerIdentity } from './identity.js'
import { readMessage } from './message.js'
import { textParam, type Method, type Params, type Result } from './methods.js'
import { LOG_LEVELS, reporters } from './notifications.js'
import { METHOD_NOT_FOUND, RESOURCE_NOT_FOUND, RpcError, asRpcError, errorResponse } from './rpc-error.js'
import type { RequestId, RpcErrorResponse } from './rpc-error.js'

export type RpcResponse = { jsonrpc: '2.0'; id: RequestId; result: Result } | RpcErrorResponse

interface Pending {
  exchange: Exchange
  signal: AbortSignal
  settle: (response: RpcResponse) => void
}

/**
 * The revisions up to 2025-11-25, for all connections and transports on one SDK server. Each request gets an id of
 * our own on the way in, since clients' ids collide.
 */
export class ClassicServer {
  readonly #pending = new Map<RequestId, Pending>()
  readonly #transport: Transport = {
    start: async () => undefined,
    close: async () => undefined,
    send: async (message) => this.#pending.get((message as { id: RequestId }).id)?.settle(message as RpcResponse),
  }
  #lastId = 0

  private constructor(
    private readonly methods: Map<string, Method>,
    private readonly cancellations: Cancellations,
  ) {}

  static async start(
    identity: ServerIdentity,
    methods: Map<string, Method>,
    cancellations: Cancellations,
  ): Promise<ClassicServer> {
    const classic = new ClassicServer(methods, cancellations)
    const server = new Server(identity.info, { capabilities: capabilities(true), instructions: identity.instructions })
    // The SDK would keep each session's level in this replica's memory, for good.
    server.removeRequestHandler('logging/setLevel')
    server.fallbackRequestHandler = (request) => classic.#answer(request)
    await server.connect(classic.#transport)
    return classic
  }

  /** Gives the response to one message, or nothing for a notification or a cancelled request. It never rejects. */
  async handle(message: unknown, exchange: Exchange): Promise<RpcResponse | undefined> {
    try {
      const { id, method, params } = readMessage(message)
      if (id !== undefined && method !== undefined) return await this.#request(id, method, params, exchange)
      if (method === 'notifications/cancelled') await this.cancellations.cancel(cancelKey(params.requestId, exchange))
      return undefined
    } catch (error) {
      return errorResponse(message, error)
    }
  }

  async #request(id: RequestId, method: string, params: Params, exchange: Exchange): Promise<RpcResponse | undefined> {
    const ownId = ++this.#lastId
    const controller = new AbortController()
    const cancel = (): void => controller.abort()
    const stopWatching = this.cancellations.watch(cancelKey(id, exchange), cancel)
    if (exchange.signal?.aborted) cancel()
    // The messages of a batch share one signal.
    if (exchange.signal) setMaxListeners(0, exchange.signal)
    exchange.signal?.addEventListener('abort', cancel)

    // A server that offers no tasks must ignore the wish for one. The SDK would answer it with an internal error.
    const { task, ...plain } = params
    const response = await new Promise<RpcResponse>((settle) => {
      this.#pending.set(ownId, { exchange, signal: controller.signal, settle })
      this.#transport.onmessage?.({ jsonrpc: '2.0', id: ownId, method, params: plain })
    })

    this.#pending.delete(ownId)
    stopWatching()
    exchange.signal?.removeEventListener('abort', cancel)
    if (controller.signal.aborted) return undefined
    if (method === 'initialize' && 'result' in response && !exchange.conversation) {
      response.result.capabilities = capabilities(false)
    }
    return { ...response, id }
  }

  async #answer({ id, method, params = {} }: JSONRPCRequest): Promise<Result> {
    const { exchange, signal } = this.#pending.get(id) as Pending
    const { conversation, notify } = exchange
    const progressToken = isRecord(params._meta) ? params._meta.progressToken : undefined
    const invocation = {
      ...exchange,
      signal,
      ...(notify && reporters(notify, progressToken, conversation?.logLevel ?? 'debug')),
    }
    try {
      const answer = this.methods.get(method)
      if (answer) return await answer(params, invocation)
      await changeConversation(method, params, invocation, conversation)
      return {}
    } catch (error) {
      if (!method.startsWith('resources/') || !(error instanceof GatewayError) || error.code !== 'not_found')
        throw asRpcError(error)
      throw new RpcError(RESOURCE_NOT_FOUND, error.message, { error: error.code, uri: params.uri })
    }
  }
}

function cancelKey(id: unknown, { caller, conversation }: Exchange): string {
  return `${caller.connectionId} ${conversation?.id ?? ''} ${JSON.stringify(id)}`
}

async function changeConversation(
  method: string,
  params: Params,
  invocation: Invocation,
  conversation?: Conversation,
): Promise<void> {
  switch (method) {
    case 'logging/setLevel':
      if (LOG_LEVELS.includes(params.level as LogLevel)) return conversation?.setLogLevel(params.level as LogLevel)
      throw new GatewayError('invalid_arguments', `The level must be one of: ${LOG_LEVELS.join(', ')}.`)
    case 'resources/subscribe':
      if (conversation) return conversation.subscribe(textParam(params, 'uri'), invocation)
      throw new GatewayError('invalid_arguments', 'A subscription needs a session or an open socket to deliver on.')
    case 'resources/unsubscribe':
      return conversation?.unsubscribe(textParam(params, 'uri'))
    default:
      throw new RpcError(METHOD_NOT_FOUND, `Method not found: ${method.slice(0, 100)}`)
  }
}
