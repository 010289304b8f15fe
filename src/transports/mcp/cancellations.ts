import { Listeners } from '../../store/listeners.js'
import type { Stop, Store } from '../../store/store.js'

const CHANNEL = 'cancellations'

/** Carries a cancellation to the replica that runs the request. */
export class Cancellations {
  readonly #running = new Listeners<void>()

  private constructor(private readonly store: Store) {}

  static async start(store: Store): Promise<Cancellations> {
    const cancellations = new Cancellations(store)
    await store.subscribe(CHANNEL, (key) => cancellations.#running.emit(key))
    return cancellations
  }

  watch(key: string, cancel: () => void): Stop {
    return this.#running.add(key, cancel)
  }

  async cancel(key: string): Promise<void> {
    if (this.#running.has(key)) this.#running.emit(key)
    else await this.store.publish(CHANNEL, key)
  }
}
