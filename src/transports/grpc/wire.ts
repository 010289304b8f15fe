import type { ServerDuplexStream } from '@grpc/grpc-js'
import { GatewayError } from '../../base/errors.js'
import { MAX_UNREAD_BYTES } from '../../base/limits.js'
import { endingMessages, type Ending, type Wire } from '../socket.js'
import { fromJsonRpc, sizeOf, type GrpcRequest, type GrpcResponse } from './messages.js'
import { statusOf } from './status.js'

export type Duplex = ServerDuplexStream<GrpcRequest, GrpcResponse>

const LAST_READ_MS = 1000

/**
 * Sends answers on a gRPC stream. grpc-js cannot reset a stream, and keeps every answer until the client reads it. So
 * this class gives it one answer at a time, and keeps the rest here, where they can be dropped.
 */
export class GrpcWire implements Wire {
  #waiting: GrpcResponse[] = []
  #unread = 0
  #writing = false
  #ended = false
  #fault?: GatewayError

  constructor(
    private readonly call: Duplex,
    private readonly onStalled: () => void,
  ) {}

  send(message: object): void {
    if (this.#ended || this.call.cancelled) return
    if (this.#unread > MAX_UNREAD_BYTES) {
      this.onStalled()
      return this.#fail(
        new GatewayError('too_large', `More than ${MAX_UNREAD_BYTES / 2 ** 20} MiB of answers went unread.`),
      )
    }
    const response = fromJsonRpc(message)
    this.#unread += sizeOf(response)
    this.#waiting.push(response)
    this.#writeNext()
  }

  close(ending: Ending): void {
    this.#fail(
      new GatewayError(ending === 'reconnect' ? 'store_unavailable' : 'unauthenticated', endingMessages[ending]),
    )
  }

  /** Ends the stream after the waiting answers have been sent. */
  end(): void {
    this.#ended = true
    this.#writeNext()
  }

  #fail(fault: GatewayError): void {
    this.#fault = fault
    setTimeout(() => (this.#waiting = []), LAST_READ_MS).unref()
    this.end()
  }

  #writeNext(): void {
    const { call } = this
    if (this.#writing || call.writableEnded || call.cancelled) return
    const response = this.#waiting.shift()
    if (response) {
      this.#writing = true
      call.write(response, () => {
        this.#writing = false
        this.#unread -= sizeOf(response)
        this.#writeNext()
      })
    } else if (this.#fault) call.emit('error', statusOf(this.#fault))
    else if (this.#ended) call.end()
  }
}
