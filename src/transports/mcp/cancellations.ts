import { randomUUID } from 'node:crypto'
import { Listeners } from '../../store/listeners.js'
import type { Stop, Store } from '../../store/store.js'

const CHANNEL = 'cancellations'
const CENSUS_CHANNEL = 'cancellations:census'
/** A replica that is silent for this long is taken to run no such request. */
const CENSUS_MS = 1000

/** One replica asks how many requests run under `key`, and each answers with its `count`. */
type Census = { id: string; key: string } | { id: string; count: number }

/**
 * Carries a cancellation to the replica that runs the request. One that fits several requests cancels none, since any
 * of them might be a command that is still wanted.
 */
export class Cancellations {
  readonly #running = new Map<string, (() => void)[]>()
  readonly #counts = new Listeners<number>()

  private constructor(private readonly store: Store) {}

  static async start(store: Store): Promise<Cancellations> {
    const cancellations = new Cancellations(store)
    await store.subscribe(CHANNEL, (key) => cancellations.#cancelHere(key))
    await store.subscribe(CENSUS_CHANNEL, (text) => cancellations.#hear(JSON.parse(text) as Census))
    return cancellations
  }

  watch(key: string, cancel: () => void): Stop {
    const requests = this.#running.get(key)
    if (requests) requests.push(cancel)
    else this.#running.set(key, [cancel])
    return () => {
      const all = this.#running.get(key) ?? []
      // In place: the Map's outgrown tables can keep the list for long, and must not keep a whole request with it.
      all.splice(all.indexOf(cancel), 1)
      if (all.length === 0) this.#running.delete(key)
    }
  }

  /** For a request in a session, where ids do not repeat. */
  async cancel(key: string): Promise<void> {
    if (this.#running.has(key)) this.#cancelHere(key)
    else await this.store.publish(CHANNEL, key)
  }

  /** Without a session, all that share a token share its ids too, and their requests may run on any replica. */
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
    const timer = setTimeout(finish, CENSUS_MS)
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

  #hear(census: Census): void {
    if ('count' in census) return this.#counts.emit(census.id, census.count)
    // The replica that asked does not wait for good.
    this.#publish({ id: census.id, count: this.#running.get(census.key)?.length ?? 0 }).catch(() => undefined)
  }

  #publish(census: Census): Promise<number> {
    return this.store.publish(CENSUS_CHANNEL, JSON.stringify(census))
  }
}
