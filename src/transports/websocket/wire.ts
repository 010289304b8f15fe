import type { WebSocket } from '@fastify/websocket'
import { toJson } from '../../base/control-characters.js'
import { MAX_UNREAD_BYTES } from '../../base/limits.js'
import { endingMessages, type Ending, type Wire } from '../socket.js'

/** The close codes of RFC 6455: 1008 is a policy violation, and 1012 is a restart of the service. */
const CLOSE_CODES: Record<Ending, number> = { revoked: 1008, expired: 1008, reconnect: 1012 }
const MAX_MISSED_PINGS = 3
const CLOSE_HANDSHAKE_MS = 1000

/** Sends messages on a WebSocket. It is created before the upgrade, so that a refusal can still be an HTTP answer. */
export class WebSocketWire implements Wire {
  #socket?: WebSocket
  #closedFor?: Ending
  #missedPings = 0

  attach(socket: WebSocket): void {
    this.#socket = socket.on('pong', () => (this.#missedPings = 0))
    if (this.#closedFor) this.close(this.#closedFor)
  }

  send(message: object): void {
    if (!this.#socket) return
    if (this.#socket.bufferedAmount > MAX_UNREAD_BYTES) this.#socket.terminate()
    else this.#socket.send(toJson(message))
  }

  ping(): void {
    if (this.#missedPings++ < MAX_MISSED_PINGS) this.#socket?.ping()
    else this.#socket?.terminate()
  }

  close(ending: Ending): void {
    this.#closedFor = ending
    this.#socket?.close(CLOSE_CODES[ending], endingMessages[ending])
    // A client that does not answer the close would delay a shutdown.
    setTimeout(() => this.#socket?.terminate(), CLOSE_HANDSHAKE_MS).unref()
  }
}
