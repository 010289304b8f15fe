import type { JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js'
import type { Params, Result } from './methods.js'
import type { RequestId, RpcErrorResponse } from './rpc-error.js'

export type RpcResponse = { jsonrpc: '2.0'; id: RequestId; result: Result } | RpcErrorResponse

/**
 * Lets one SDK server answer all connections, which costs far less than a server for each request. A request gets an
 * id of our own on the way in, since clients' ids collide.
 */
export class SharedTransport<Context> {
  /** Set by the server. */
  onmessage?: (message: JSONRPCMessage) => void
  readonly #pending = new Map<RequestId, { context?: Context; settle?: (response: RpcResponse) => void }>()
  #lastId = 0

  async start(): Promise<void> {}

  async close(): Promise<void> {}

  async send(response: object): Promise<void> {
    const { id } = response as { id: RequestId }
    const pending = this.#pending.get(id)
    if (!pending) return
    this.#pending.delete(id)
    pending.settle?.(response as RpcResponse)
    // A Map's outgrown tables keep their entries until the next full collection. A whole request must not hang on one.
    pending.context = pending.settle = undefined
  }

  /** The server drops a request that it cannot read without an answer, so only checked ones may come here. */
  async request(id: RequestId, method: string, params: Params, context: Context): Promise<RpcResponse> {
    const ownId = ++this.#lastId
    const response = await new Promise<RpcResponse>((settle) => {
      this.#pending.set(ownId, { context, settle })
      this.onmessage?.({ jsonrpc: '2.0', id: ownId, method, params })
    })
    response.id = id
    return response
  }

  /** For a handler: what came with the request that it is answering. */
  contextOf(ownId: RequestId): Context {
    return this.#pending.get(ownId)?.context as Context
  }
}
