import { setTimeout as sleep } from 'node:timers/promises'
import type { Signal } from '../../../base/abort.js'
import { GatewayError } from '../../../base/errors.js'
import type { Store } from '../../../store/store.js'

/** A holder that hangs or dies keeps the others waiting for no longer than this. */
const LEASE_MS = 5000
const MAX_WAIT_MS = 20_000
const POLL_MS = 15

/** Short locks that hold on every replica. Each is a counter, which the embedded store does not write to disk. */
export class Leases {
  readonly #takenAt = performance.now()

  private constructor(
    private readonly store: Store,
    private readonly held: Set<string>,
  ) {}

  /** Takes all of the keys or none, so that two calls never wait for each other. */
  static async take(store: Store, keys: readonly string[], signal?: Signal): Promise<Leases> {
    const deadline = performance.now() + MAX_WAIT_MS
    for (;;) {
      const counts = await Promise.all(keys.map((key) => store.increment(key, LEASE_MS)))
      const leases = new Leases(store, new Set(keys.filter((_, index) => counts[index]!.count === 1)))
      if (leases.held.size === keys.length) return leases
      await leases.release()
      if (signal?.aborted) throw new GatewayError('cancelled', 'Nothing was sent. The call was cancelled.')
      if (performance.now() > deadline)
        throw new GatewayError('timeout', 'Nothing was sent. Earlier commands are still under way. Try again.')
      await sleep(POLL_MS * (1 + 2 * Math.random()))
    }
  }

  /**
   * If the store fails here, the leases expire. An expired lease is not deleted, since another call may hold it now.
   */
  async release(keys: Iterable<string> = this.held): Promise<void> {
    const own = [...keys].filter((key) => this.held.delete(key))
    if (own.length > 0 && performance.now() - this.#takenAt < LEASE_MS)
      await this.store.delete(...own).catch(() => undefined)
  }
}
