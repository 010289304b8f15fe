import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { open, type Database, type Key, type RootDatabase } from 'lmdb'
import { LRUCache } from 'lru-cache'
import { SetupError } from '../base/errors.js'
import { Listeners } from './listeners.js'
import { storeUnavailable, type Counter, type Stop, type Store } from './store.js'

interface Expiring {
  expiresAt?: number
}

const SWEEP_INTERVAL_MS = 10 * 60_000
const SWEEP_BATCH = 1000

const expiry = (ttl?: number): Expiring => (ttl === undefined ? {} : { expiresAt: Date.now() + ttl * 1000 })
const isLive = (entry?: Expiring): boolean => entry !== undefined && (entry.expiresAt ?? Infinity) > Date.now()

/** The store of a single replica, in an LMDB file. Counters and messages stay in this process. */
export class EmbeddedStore implements Store {
  readonly #root: RootDatabase
  readonly #values: Database<Expiring & { value: string }, string>
  readonly #members: Database<Expiring, [string, string]>
  readonly #counters = new LRUCache<string, { count: number; expiresAt: number }>({ max: 100_000 })
  readonly #listeners = new Listeners<string>()
  readonly #sweeper: NodeJS.Timeout

  constructor(dataDir: string, onError: (error: unknown) => void) {
    try {
      mkdirSync(dataDir, { recursive: true, mode: 0o700 })
      this.#root = open({ path: join(dataDir, 'store.mdb') })
    } catch (cause) {
      throw new SetupError(`The store in DATA_DIR cannot be opened: ${(cause as Error).message}`, { cause })
    }
    this.#values = this.#root.openDB({ name: 'values', encoding: 'json' })
    this.#members = this.#root.openDB({ name: 'members', encoding: 'json' })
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

  async ping(): Promise<void> {
    this.#values.get('ping')
  }

  /** Frees the space of what has expired, in batches that leave room for requests. */
  async sweep(): Promise<number> {
    let removed = 0
    for (const database of [this.#values, this.#members] as Database<Expiring, Key>[]) {
      let start: Key | undefined
      do {
        const batch = [...database.getRange({ start, limit: SWEEP_BATCH })]
        const expired = batch.filter(({ value }) => !isLive(value))
        await this.#write(() => {
          // One may have been renewed since it was read.
          for (const { key } of expired) if (!isLive(database.get(key))) removed += Number(database.removeSync(key))
        })
        start = batch[SWEEP_BATCH - 1]?.key
        await nextTurn()
      } while (start !== undefined)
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

  /** An asynchronous transaction has a thread wait for this one, and a process that exits meanwhile hangs for good. */
  async #write<Result>(change: () => Result): Promise<Result> {
    try {
      return this.#root.transactionSync(change)
    } catch (cause) {
      throw storeUnavailable(cause)
    }
  }
}
