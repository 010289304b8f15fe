import type { Database, Key } from 'lmdb'
import { LRUCache } from 'lru-cache'
import { upTo } from '../base/cache-size.js'
import { batchesOf, isLive, openEmbeddedFile, type EmbeddedFile, type Expiring } from './embedded-file.js'
import { Listeners } from './listeners.js'
import { storeUnavailable, type Counter, type KeyKind, type Stop, type Store } from './store.js'

const SWEEP_INTERVAL_MS = 10 * 60_000
/**
 * The test write of `ping`. It is larger than a record, because a small write can still fit into a file on a full disk.
 */
const PROBE = { key: 'write-probe', bytes: 32 * 1024, intervalMs: 1000 }

const expiry = (ttl?: number): Expiring => (ttl === undefined ? {} : { expiresAt: Date.now() + ttl * 1000 })

/** The store of a single replica, in an LMDB file. Counters and messages stay in this process. */
export class EmbeddedStore implements Store {
  readonly #root: EmbeddedFile['root']
  readonly #values: EmbeddedFile['values']
  readonly #members: EmbeddedFile['members']
  readonly #counters = new LRUCache<string, { count: number; expiresAt: number }>(upTo(100_000))
  readonly #listeners = new Listeners<string>()
  readonly #sweeper: NodeJS.Timeout
  #lastProbe?: { at: number; outcome: Promise<void> }

  constructor(
    protected readonly dataDir: string,
    onError: (error: unknown) => void,
  ) {
    ;({ root: this.#root, values: this.#values, members: this.#members } = openEmbeddedFile(dataDir))
    this.#sweeper = setInterval(() => void this.sweep().catch(onError), SWEEP_INTERVAL_MS).unref()
  }

  async get(key: string): Promise<string | undefined> {
    const entry = this.#values.get(key)
    return isLive(entry) ? entry?.value : undefined
  }

  async set(key: string, value: string, ttl?: number): Promise<void> {
    await this.#write(() => this.#values.putSync(key, { value, ...expiry(ttl) }))
  }

  create(key: string, value: string, ttl?: number): Promise<boolean> {
    return this.#setIf(false, key, value, ttl)
  }

  replace(key: string, value: string, ttl?: number): Promise<boolean> {
    return this.#setIf(true, key, value, ttl)
  }

  compareAndSet(key: string, expected: string | undefined, value: string | undefined, ttl?: number): Promise<boolean> {
    return this.#write(() => {
      const entry = this.#values.get(key)
      if ((isLive(entry) ? entry?.value : undefined) !== expected) return false
      if (value === undefined) this.#values.removeSync(key)
      else this.#values.putSync(key, { value, ...expiry(ttl) })
      return true
    })
  }

  delete(...keys: string[]): Promise<void> {
    return this.#write(() => {
      for (const key of keys) {
        this.#counters.delete(key)
        this.#values.removeSync(key)
        for (const { member } of this.#membersOf(key)) this.#members.removeSync([key, member])
      }
    })
  }

  async increment(key: string, windowMs: number, by = 1): Promise<Counter> {
    const now = Date.now()
    const known = this.#counters.get(key)
    const counter = known && isLive(known) ? known : { count: 0, expiresAt: now + windowMs }
    counter.count += by
    if (counter !== known && by > 0) this.#counters.set(key, counter)
    return { count: counter.count, ttlMs: counter.expiresAt - now }
  }

  async addMember(index: string, member: string, ttl: number): Promise<void> {
    await this.#write(() => this.#members.putSync([index, member], expiry(ttl)))
  }

  async removeMember(index: string, member: string): Promise<void> {
    await this.#write(() => this.#members.removeSync([index, member]))
  }

  async members(index: string): Promise<string[]> {
    return this.#membersOf(index)
      .filter(isLive)
      .sort((a, b) => (a.expiresAt ?? 0) - (b.expiresAt ?? 0))
      .map(({ member }) => member)
  }

  async publish(channel: string, message: string): Promise<number> {
    const heard = this.#listeners.has(channel)
    this.#listeners.emit(channel, message)
    return Number(heard)
  }

  async subscribe(channel: string, listener: (message: string) => void): Promise<Stop> {
    return this.#listeners.add(channel, listener)
  }

  async *scan(kind: KeyKind, prefix = ''): AsyncIterable<string[]> {
    const wanted = (keys: string[]): string[] => [...new Set(keys)].filter((key) => key.startsWith(prefix))
    const database = (kind === 'values' ? this.#values : this.#members) as Database<Expiring, string | [string, string]>
    for await (const batch of batchesOf(database)) {
      yield wanted(batch.map(({ key }) => (typeof key === 'string' ? key : key[0])))
    }
    if (kind === 'values') yield wanted(await this.counterKeys())
  }

  async counterKeys(): Promise<string[]> {
    return [...this.#counters.keys()]
  }

  /** Tries a real write. Anyone may request `/ready`, so the result is reused for a second. */
  ping(): Promise<void> {
    if (!this.#lastProbe || performance.now() - this.#lastProbe.at > PROBE.intervalMs) {
      const outcome = this.set(PROBE.key, ' '.repeat(PROBE.bytes), 0).then(() => this.delete(PROBE.key))
      this.#lastProbe = { at: performance.now(), outcome }
    }
    return this.#lastProbe.outcome
  }

  /** Deletes the expired entries, and returns their number. */
  async sweep(): Promise<number> {
    let removed = 0
    for (const database of [this.#values, this.#members] as Database<Expiring, Key>[]) {
      for await (const batch of batchesOf(database)) {
        const expired = batch.filter(({ value }) => !isLive(value))
        await this.#write(() => {
          // An entry may have been renewed since it was read, so check each one again.
          for (const { key } of expired) if (!isLive(database.get(key))) removed += Number(database.removeSync(key))
        })
      }
    }
    return removed
  }

  async close(): Promise<void> {
    clearInterval(this.#sweeper)
    await this.#root.close()
  }

  #setIf(present: boolean, key: string, value: string, ttl?: number): Promise<boolean> {
    return this.#write(() => {
      if (isLive(this.#values.get(key)) !== present) return false
      this.#values.putSync(key, { value, ...expiry(ttl) })
      return true
    })
  }

  #membersOf(index: string): (Expiring & { member: string })[] {
    const found = []
    for (const { key, value } of this.#members.getRange({ start: [index, ''] })) {
      if (key[0] !== index) break
      found.push({ ...value, member: key[1] })
    }
    return found
  }

  /**
   * Writes synchronously. In an asynchronous transaction, an LMDB thread waits for the main thread, and a process that
   * exits at that moment hangs forever.
   */
  async #write<Result>(change: () => Result): Promise<Result> {
    try {
      return this.#root.transactionSync(change)
    } catch (cause) {
      this.#lastProbe = undefined
      throw storeUnavailable(cause)
    }
  }
}
