import { Server } from '@modelcontextprotocol/sdk/server/index.js'
import { Abort, type Signal } from '../../base/abort.js'
import type { LogLevel } from '../../catalog/define.js'
import type { Invocation } from '../../catalog/pipeline.js'
import { GatewayError } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'
import type { Cancellations } from './cancellations.js'
import { invocationFor, type Conversation, type Exchange } from './conversation.js'
import { capabilities, type ServerIdentity } from './identity.js'
import { readMessage } from './message.js'
import { textParam, type Method, type Result } from './methods.js'
import type { Params } from './message.js'
import { LOG_LEVELS } from './notifications.js'
import { METHOD_NOT_FOUND, RESOURCE_NOT_FOUND, RpcError, errorResponse } from './rpc-error.js'
import type { RequestId, RpcResponse } from './rpc-error.js'
import { SharedTransport } from './shared-transport.js'

/**
 * The SDK answers only these methods. It adds nothing to the others, and its dispatch would take a sixth of a read's
 * time.
 */
const ANSWERED_BY_SDK = new Set(['initialize', 'ping'])

/** Serves the revisions up to 2025-11-25, for all connections and transports. One SDK server does all handshakes. */
export class ClassicServer {
  readonly #transport = new SharedTransport()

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
    await server.connect(classic.#transport)
    return classic
  }

  /** Answers one message, and never rejects. It returns undefined for a notification or a cancelled request. */
  async handle(message: unknown, exchange: Exchange): Promise<RpcResponse | undefined> {
    try {
      const { id, method, params } = readMessage(message)
      if (id !== undefined && method !== undefined) return await this.#request(id, method, params, exchange)
      if (method === 'notifications/cancelled') await this.#cancel(params.requestId, exchange)
      return undefined
    } catch (error) {
      return errorResponse(message, error)
    }
  }

  #cancel(id: unknown, exchange: Exchange): Promise<void> {
    const key = cancelKey(id, exchange)
    return exchange.conversation ? this.cancellations.cancel(key) : this.cancellations.cancelIfUnique(key)
  }

  async #request(id: RequestId, method: string, params: Params, exchange: Exchange): Promise<RpcResponse | undefined> {
    const signal = new Abort()
    const cancel = (): void => signal.abort()
    const stopWatching = this.cancellations.watch(cancelKey(id, exchange), cancel)
    if (exchange.signal?.aborted) cancel()
    exchange.signal?.addEventListener('abort', cancel)

    try {
      const response: RpcResponse = ANSWERED_BY_SDK.has(method)
        ? await this.#askSdk(id, method, params, exchange)
        : { jsonrpc: '2.0', id, result: await this.#answer(method, params, exchange, signal) }
      return signal.aborted ? undefined : response
    } catch (error) {
      if (signal.aborted) return undefined
      throw error
    } finally {
      stopWatching()
      exchange.signal?.removeEventListener('abort', cancel)
    }
  }

  async #askSdk(id: RequestId, method: string, params: Params, { conversation }: Exchange): Promise<RpcResponse> {
    // A server without tasks must ignore the parameter `task`. The SDK would answer it with an internal error.
    const response = await this.#transport.request(id, method, { ...params, task: undefined })
    if (method === 'initialize' && 'result' in response && !conversation) {
      response.result.capabilities = capabilities(false)
    }
    return response
  }

  async #answer(method: string, params: Params, exchange: Exchange, signal: Signal): Promise<Result> {
    const { conversation } = exchange
    const progressToken = isRecord(params._meta) ? params._meta.progressToken : undefined
    const invocation = invocationFor(exchange, signal, progressToken, conversation?.logLevel ?? 'debug')
    try {
      const answer = this.methods.get(method)
      if (answer) return await answer(params, invocation)
      await changeConversation(method, params, invocation, conversation)
      return {}
    } catch (error) {
      if (!method.startsWith('resources/') || !(error instanceof GatewayError) || error.code !== 'not_found')
        throw error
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
