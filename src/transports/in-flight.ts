import { GatewayError } from '../errors.js'

/** Work that a shutdown waits for, so that a client hears what became of its write. */
export class InFlight {
  readonly #work = new Set<Promise<unknown>>()

  get size(): number {
    return this.#work.size
  }

  /** `work` must not reject. */
  add(work: Promise<unknown>): void {
    this.#work.add(work)
    void work.then(() => this.#work.delete(work))
  }

  /** Waits for the work so far, but no longer than `limitMs`. */
  settled(limitMs?: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = limitMs === undefined ? undefined : setTimeout(resolve, limitMs)
      void Promise.all(this.#work).then(() => {
        clearTimeout(timer)
        resolve()
      })
    })
  }
}

export function shuttingDown(): GatewayError {
  const message = 'Nothing was done: this stream is closing. Connect again.'
  return new GatewayError('store_unavailable', message, { retryAfterSeconds: 1 })
}
