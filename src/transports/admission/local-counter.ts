import { LRUCache } from 'lru-cache'
import { upTo } from '../../base/cache-size.js'

/** Counts in this replica's memory. It needs no store, so it stays cheap while a user floods the gateway. */
export class LocalCounter {
  readonly #counts: LRUCache<string, number>

  constructor(windowMs: number) {
    this.#counts = new LRUCache({ ...upTo(10_000), ttl: windowMs, noUpdateTTL: true })
  }

  /** Adds to the key's count, and returns the total. The key's window starts with its first count. */
  add(key: string, by = 1): number {
    const count = (this.#counts.get(key) ?? 0) + by
    this.#counts.set(key, count)
    return count
  }
}
