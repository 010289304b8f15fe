import { randomUUID } from 'node:crypto'
import type { Redis } from 'ioredis'

export const TURNS_CHANNEL = 'mcp:turns'
const TURN_MS = 1000
const LEAVING = 'leaving'

/**
 * Decides which replica runs a request that all replicas receive. Each replica claims the turn every second, and runs
 * the requests that arrive before the next claim. Redis delivers all messages to all subscribers in the same order. So
 * two replicas never run the same request, whatever their clocks and delays are.
 */
export class ReplicaChooser {
  readonly #name = randomUUID()
  readonly #timer = setInterval(() => void this.claim(), TURN_MS).unref()
  #mine = false
  #leaving = false
  #onTaken?: () => void

  /**
   * `subscriber` must receive both the claims and the requests, because Redis keeps the order only on one connection.
   */
  constructor(
    private readonly publisher: Redis,
    private readonly subscriber: Redis,
  ) {
    subscriber.on('message', (channel, message) => channel === TURNS_CHANNEL && this.#hear(message))
    // While it is disconnected, this replica may miss another replica's claim.
    subscriber.on('close', () => (this.#mine = false))
    for (const connection of [publisher, subscriber]) connection.on('ready', () => void this.claim())
  }

  get mine(): boolean {
    return this.#mine
  }

  async claim(): Promise<void> {
    try {
      // A replica that cannot receive requests must not take the turn.
      await this.subscriber.ping()
      if (!this.#leaving) await this.publisher.publish(TURNS_CHANNEL, this.#name)
    } catch {
      // The connection logs its own faults, and this replica tries again in a second.
    }
  }

  /** Keeps the turn until another replica has taken it, so that a rolling restart loses no request. */
  async leave(): Promise<void> {
    this.#leaving = true
    clearInterval(this.#timer)
    const listeners = await this.publisher.publish(TURNS_CHANNEL, LEAVING).catch(() => 0)
    // When Redis answers this ping, all earlier messages have been received.
    await this.subscriber.ping().catch(() => undefined)
    if (listeners > 1 && this.#mine) {
      await new Promise<void>((resolve) => {
        this.#onTaken = resolve
        setTimeout(resolve, TURN_MS).unref()
      })
    }
    this.#mine = false
  }

  #hear(message: string): void {
    if (message === LEAVING) return void this.claim()
    this.#mine = message === this.#name
    if (!this.#mine) this.#onTaken?.()
  }
}
