import type { JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js'
import type { Params } from './message.js'
import type { RequestId, RpcResponse } from './rpc-error.js'

/**
 * Lets one SDK server answer all connections, which is much cheaper than a server for each request. Clients use the
 * same request ids, so each request gets a unique id before the server sees it.
 */
export class SharedTransport {
  /** The SDK server sets this when it connects. */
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
    // V8 can keep a Map's deleted entries until the next full collection. The callback would keep a whole request with
    // it.
    pending.settle = undefined
  }

  /** Pass only requests that `readMessage` has checked. The SDK server never answers a request that it cannot read. */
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
