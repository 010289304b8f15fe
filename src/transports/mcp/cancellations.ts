import { randomUUID } from 'node:crypto'
import { Listeners } from '../../store/listeners.js'
import type { Stop, Store } from '../../store/store.js'

const CHANNEL = 'cancellations'
const COUNT_CHANNEL = 'cancellations:census'
/** If a replica does not answer within this time, it is assumed to run no such request. */
const COUNT_TIMEOUT_MS = 1000

/** One replica asks how many requests run under `key`, and each answers with its `count`. */
type CountMessage = { id: string; key: string } | { id: string; count: number }

/**
 * Passes a cancellation to the replica that runs the request. If the cancellation matches several requests, it cancels
 * none, because one of them may be a command that is still wanted.
 */
export class Cancellations {
  readonly #running = new Map<string, (() => void)[]>()
  readonly #counts = new Listeners<number>()

  private constructor(private readonly store: Store) {}

  static async start(store: Store): Promise<Cancellations> {
    const cancellations = new Cancellations(store)
    await store.subscribe(CHANNEL, (key) => cancellations.#cancelHere(key))
    await store.subscribe(COUNT_CHANNEL, (text) => cancellations.#hear(JSON.parse(text) as CountMessage))
    return cancellations
  }

  watch(key: string, cancel: () => void): Stop {
    const requests = this.#running.get(key)
    if (requests) requests.push(cancel)
    else this.#running.set(key, [cancel])
    return () => {
      const all = this.#running.get(key) ?? []
      // Change the list in place. V8 can keep a Map's deleted entries for a long time, and the list would keep a whole
      // request with it.
      all.splice(all.indexOf(cancel), 1)
      if (all.length === 0) this.#running.delete(key)
    }
  }

  /** Cancels a request of a session. Request ids are unique within a session. */
  async cancel(key: string): Promise<void> {
    if (this.#running.has(key)) this.#cancelHere(key)
    else await this.store.publish(CHANNEL, key)
  }

  /**
   * Cancels a request that has no session. Clients that share a token may use the same id, so all replicas are asked
   * first.
   */
  async cancelIfUnique(key: string): Promise<void> {
    if ((await this.#countEverywhere(key)) <= 1) await this.cancel(key)
  }

  #cancelHere(key: string): void {
    const requests = this.#running.get(key)
    if (requests?.length === 1) requests[0]?.()
  }

  async #countEverywhere(key: string): Promise<number> {
    const id = randomUUID()
    const counts: number[] = []
    let replicas = Infinity
    let finish = (): void => undefined
    const finished = new Promise<void>((resolve) => (finish = resolve))
    const timer = setTimeout(finish, COUNT_TIMEOUT_MS)
    const stop = this.#counts.add(id, (count) => counts.push(count) >= replicas && finish())
    try {
      replicas = await this.#publish({ id, key })
      if (counts.length < replicas) await finished
      return counts.reduce((sum, count) => sum + count, 0)
    } finally {
      clearTimeout(timer)
      stop()
    }
  }

  #hear(message: CountMessage): void {
    if ('count' in message) return this.#counts.emit(message.id, message.count)
    // A failure can be ignored, because the replica that asked has a time limit.
    this.#publish({ id: message.id, count: this.#running.get(message.key)?.length ?? 0 }).catch(() => undefined)
  }

  #publish(message: CountMessage): Promise<number> {
    return this.store.publish(COUNT_CHANNEL, JSON.stringify(message))
  }
}
