import { GatewayError } from '../base/errors.js'

/** The open calls that a shutdown waits for, so that each client learns what happened to its write. */
export class InFlight {
  readonly #work = new Set<Promise<unknown>>()
  readonly #cutters = new Set<(error: GatewayError) => void>()

  get size(): number {
    return this.#work.size
  }

  /** Tracks `work` until it ends. `work` must not reject, and must wait for a call only through `unlessCutShort`. */
  add(work: Promise<unknown>): void {
    this.#work.add(work)
    void work.then(() => this.#work.delete(work))
  }

  /** Waits for a call, but rejects if the time limit of `settled` passes first. The call itself keeps running. */
  unlessCutShort<Answer>(call: Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      this.#cutters.add(reject)
      call.then(resolve, reject).finally(() => this.#cutters.delete(reject))
    })
  }

  /** Waits for all tracked work. After `limitMs`, each open call is answered with a timeout error. */
  async settled(limitMs?: number): Promise<void> {
    const cutAll = (): void => this.#cutters.forEach((cut) => cut(cutShort()))
    const timer = limitMs === undefined ? undefined : setTimeout(cutAll, limitMs)
    await Promise.all(this.#work)
    clearTimeout(timer)
  }
}

function cutShort(): GatewayError {
  const advice = 'If it was a command, it may have happened: read the state before you repeat it.'
  return new GatewayError('timeout', `The gateway had to close before this call finished. ${advice}`)
}

export function shuttingDown(): GatewayError {
  const message = 'Nothing was done: this stream is closing. Connect again.'
  return new GatewayError('store_unavailable', message, { retryAfterSeconds: 1 })
}
