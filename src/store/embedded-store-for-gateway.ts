import { createServer, type Socket } from 'node:net'
import { text } from 'node:stream/consumers'
import { SetupError } from '../base/errors.js'
import { EmbeddedStore } from './embedded-store.js'
import { withLock } from './lock.js'
import { GatewaySocket } from './gateway-socket.js'

const TAKEOVER_WAIT_MS = 10_000

/** The methods that a CLI command must call in the gateway, because they use the gateway's memory. */
export type GatewayMethods = Pick<EmbeddedStore, 'publish' | 'increment' | 'delete' | 'counterKeys'>

/** The embedded store as the gateway uses it. Only one gateway may use a folder at a time. */
export class EmbeddedStoreForGateway extends EmbeddedStore {
  readonly #server = createServer({ allowHalfOpen: true }, (socket) => void this.#answer(socket)).unref()
  readonly #socket = new GatewaySocket(this.dataDir)

  /** Throws if another gateway runs on this folder. Returns a warning if the file system cannot hold the socket. */
  async claim(): Promise<string[]> {
    try {
      if ((await this.#socket.listen(this.#server)) || (await this.#takeOver())) return []
    } catch (error) {
      return [
        `DATA_DIR cannot hold a socket (${(error as Error).message}). A second gateway on it would go unnoticed, ` +
          'and the user commands will end open streams only at their next ping. Move it to a local disk.',
      ]
    }
    throw new SetupError(
      'Another gateway is running on this DATA_DIR. Stop it, or give this one a DATA_DIR of its own. ' +
        'Replicas share a Redis instead: migrate-store moves the data there.',
    )
  }

  override async close(): Promise<void> {
    if (this.#server.listening) {
      this.#socket.remove()
      this.#server.close()
    }
    await super.close()
  }

  /**
   * Replaces the socket that a crashed gateway left. It takes a lock, because two gateways may try this at once, and
   * the second would remove the first one's new socket.
   */
  async #takeOver(): Promise<boolean> {
    if (await this.#socket.isAnswered()) return false
    return withLock(this, 'taking-over', TAKEOVER_WAIT_MS, async () => {
      if (await this.#socket.isAnswered()) return false
      this.#socket.remove()
      return this.#socket.listen(this.#server)
    })
  }

  /**
   * Answers one call from a CLI command. It needs no password: whoever can open the socket can write the store's file.
   */
  async #answer(socket: Socket): Promise<void> {
    socket.unref().on('error', () => undefined)
    try {
      const request = await text(socket.iterator({ destroyOnReturn: false }))
      const [method, ...args] = JSON.parse(request) as [keyof GatewayMethods, ...unknown[]]
      const call = this[method].bind(this) as (...args: unknown[]) => Promise<unknown>
      socket.end(JSON.stringify({ result: await call(...args) }))
    } catch {
      // The command treats a closed socket as a failure. A command that only checked for a gateway has left already.
      socket.destroy()
    }
  }
}
