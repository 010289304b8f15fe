import { GatewayError } from '../base/errors.js'

export type Stop = () => void

/** The two kinds of key that `scan` can list. A counter counts as a value. */
export type KeyKind = 'values' | 'indexes'

export interface Counter {
  count: number
  /** Milliseconds until the count starts again. */
  ttlMs: number
}

/**
 * Keeps the gateway's data, and carries messages between replicas. A `ttl` is in seconds, and a key without one never
 * expires. A store that is down rejects quickly, with a `GatewayError` of code `store_unavailable`.
 */
export interface Store {
  get(key: string): Promise<string | undefined>
  set(key: string, value: string, ttl?: number): Promise<void>
  /** Writes only if the key does not exist, atomically across replicas. Returns whether it wrote. */
  create(key: string, value: string, ttl?: number): Promise<boolean>
  /** Writes only if the key exists, so it cannot bring back a deleted key. Returns whether it wrote. */
  replace(key: string, value: string, ttl?: number): Promise<boolean>
  /**
   * Writes only if the key still has the `expected` value, atomically across replicas. `undefined` stands for an absent
   * key, both as `expected` and as `value`. False if another writer was first.
   */
  compareAndSet(key: string, expected: string | undefined, value: string | undefined, ttl?: number): Promise<boolean>
  /** Deletes values, counters and indexes alike. */
  delete(...keys: string[]): Promise<void>
  /**
   * Adds to a counter, which starts again `windowMs` after its first count. `by` may be negative, or 0 to only read.
   */
  increment(key: string, windowMs: number, by?: number): Promise<Counter>

  /** An index is a set whose members expire one by one. Adding a member again renews it. */
  addMember(index: string, member: string, ttl: number): Promise<void>
  removeMember(index: string, member: string): Promise<void>
  /** The members that have not expired, in the order in which they will expire. */
  members(index: string): Promise<string[]>

  /** Sends a message to the listeners on every replica, at most once. Returns how many replicas are listening. */
  publish(channel: string, message: string): Promise<number>
  subscribe(channel: string, listener: (message: string) => void): Promise<Stop>

  /**
   * Lists the keys that start with `prefix`, in batches. It reads the whole store. A key may appear twice, or be
   * expired.
   */
  scan(kind: KeyKind, prefix?: string): AsyncIterable<string[]>

  /** Rejects if the store cannot be written. */
  ping(): Promise<void>
  close(): Promise<void>
}

export function storeUnavailable(cause: unknown): GatewayError {
  const message = 'The gateway cannot reach its store just now. Try again in a moment: you are still signed in.'
  // A Redis error object carries the command's arguments, which must stay out of logs.
  const reason = new Error(cause instanceof Error ? cause.message : String(cause))
  return new GatewayError('store_unavailable', message, { cause: reason, retryAfterSeconds: 2 })
}

/** For `catch`, after a write that can be done without. It gives nothing if the store failed, and rethrows the rest. */
export function unlessUnavailable(error: unknown): undefined {
  if (!(error instanceof GatewayError && error.code === 'store_unavailable')) throw error
}
