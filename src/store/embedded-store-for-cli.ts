import { text } from 'node:stream/consumers'
import { EmbeddedStore } from './embedded-store.js'
import { GatewaySocket } from './gateway-socket.js'
import type { GatewayMethods } from './embedded-store-for-gateway.js'
import { storeUnavailable, type Counter } from './store.js'

const ANSWER_TIMEOUT_MS = 10_000

/**
 * The embedded store as a CLI command uses it. The command opens the same file as the gateway. Counters and messages
 * live in the gateway's memory, so the command asks the gateway for those. It cannot receive what the gateway
 * publishes.
 */
export class EmbeddedStoreForCli extends EmbeddedStore {
  readonly #socket = new GatewaySocket(this.dataDir)

  override async publish(channel: string, message: string): Promise<number> {
    return (await super.publish(channel, message)) + ((await this.#ask('publish', channel, message)) ?? 0)
  }

  override async increment(key: string, windowMs: number, by = 1): Promise<Counter> {
    return (await this.#ask('increment', key, windowMs, by)) ?? super.increment(key, windowMs, by)
  }

  override async delete(...keys: string[]): Promise<void> {
    await super.delete(...keys)
    await this.#ask('delete', ...keys)
  }

  override async counterKeys(): Promise<string[]> {
    return (await this.#ask('counterKeys')) ?? super.counterKeys()
  }

  /** Calls a method in the running gateway. Returns undefined if no gateway is running. */
  async #ask<Method extends keyof GatewayMethods>(
    method: Method,
    ...args: Parameters<GatewayMethods[Method]>
  ): Promise<Awaited<ReturnType<GatewayMethods[Method]>> | undefined> {
    try {
      const socket = await this.#socket.connect()
      if (!socket) return undefined
      socket.setTimeout(ANSWER_TIMEOUT_MS, () => socket.destroy(new Error('the running gateway does not answer')))
      socket.end(JSON.stringify([method, ...args]))
      const answer = await text(socket)
      if (answer === '') throw new Error('the running gateway hung up')
      return (JSON.parse(answer) as { result: Awaited<ReturnType<GatewayMethods[Method]>> }).result
    } catch (cause) {
      throw storeUnavailable(cause)
    }
  }
}
