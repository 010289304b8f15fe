import { randomUUID } from 'node:crypto'
import type { Redis } from 'ioredis'

export const TURNS_CHANNEL = 'mcp:turns'
const TURN_MS = 1000
const LEAVING = 'leaving'

/**
 * Decides which replica runs a request that all of them hear. Each one claims the turn every second, and runs what
 * comes after its own claim and before the next. Redis gives all subscribers one order of messages across channels, so
 * two replicas never hold the turn for the same request, whatever their clocks and delays, and whatever its text.
 */
export class ReplicaChooser {
  readonly #name = randomUUID()
  readonly #timer = setInterval(() => void this.claim(), TURN_MS).unref()
  #mine = false
  #leaving = false
  #onTaken?: () => void

  /** `subscriber` must hear the turns and the requests on one connection. */
  constructor(
    private readonly publisher: Redis,
    private readonly subscriber: Redis,
  ) {
    subscriber.on('message', (channel, message) => channel === TURNS_CHANNEL && this.#hear(message))
    // It may miss another's claim while it is away.
    subscriber.on('close', () => (this.#mine = false))
    for (const connection of [publisher, subscriber]) connection.on('ready', () => void this.claim())
  }

  get mine(): boolean {
    return this.#mine
  }

  async claim(): Promise<void> {
    try {
      // A replica that cannot hear must not take the turn from one that can.
      await this.subscriber.ping()
      if (!this.#leaving) await this.publisher.publish(TURNS_CHANNEL, this.#name)
    } catch {
      // The connection logs its own faults, and the next claim is a second away.
    }
  }

  /** Keeps the turn until another replica has taken it, so that a rolling restart loses no request. */
  async leave(): Promise<void> {
    this.#leaving = true
    clearInterval(this.#timer)
    const listeners = await this.publisher.publish(TURNS_CHANNEL, LEAVING).catch(() => 0)
    // Once this is answered, all that was published before has been heard.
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
