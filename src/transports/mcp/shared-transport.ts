import type { JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js'
import type { Params } from './message.js'
import type { RequestId, RpcResponse } from './rpc-error.js'

/**
 * Lets one SDK server answer all connections, which costs far less than a server for each request. A request gets an
 * id of our own on the way in, since clients' ids collide.
 */
export class SharedTransport {
  /** Set by the server. */
  onmessage?: (message: JSONRPCMessage) => void
  readonly #pending = new Map<RequestId, { settle?: (response: RpcResponse) => void }>()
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
    pending.settle = undefined
  }

  /** The server drops a request that it cannot read without an answer, so only checked ones may come here. */
  async request(id: RequestId, method: string, params: Params): Promise<RpcResponse> {
    const ownId = ++this.#lastId
    const response = await new Promise<RpcResponse>((settle) => {
      this.#pending.set(ownId, { settle })
      this.onmessage?.({ jsonrpc: '2.0', id: ownId, method, params })
    })
    response.id = id
    return response
  }
}
