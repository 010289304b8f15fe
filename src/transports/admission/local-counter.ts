import { LRUCache } from 'lru-cache'
import { upTo } from '../../base/cache-size.js'

/** Counts in this replica's memory, for what must stay cheap when a user is over the rate limit. */
export class LocalCounter {
  readonly #counts: LRUCache<string, number>

  constructor(windowMs: number) {
    this.#counts = new LRUCache({ ...upTo(10_000), ttl: windowMs, noUpdateTTL: true })
  }

  /** Gives the count in a window that starts with the key's first. */
  add(key: string, by = 1): number {
    const count = (this.#counts.get(key) ?? 0) + by
    this.#counts.set(key, count)
    return count
  }
}
