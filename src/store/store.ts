import { GatewayError } from '../base/errors.js'

export type Stop = () => void

/** Counters are listed with the values. */
export type KeyKind = 'values' | 'indexes'

export interface Counter {
  count: number
  /** Milliseconds until the count starts again. */
  ttlMs: number
}

/**
 * What the gateway keeps, and how replicas talk to each other. Lifetimes are in seconds, and none means for good.
 * A store that cannot answer rejects quickly, with a `GatewayError` of code `store_unavailable`.
 */
export interface Store {
  get(key: string): Promise<string | undefined>
  set(key: string, value: string, ttl?: number): Promise<void>
  /** Atomic across replicas. False if the key was there already. */
  create(key: string, value: string, ttl?: number): Promise<boolean>
  /** Atomic across replicas. False if the key is gone, so an update cannot bring back what was deleted. */
  replace(key: string, value: string, ttl?: number): Promise<boolean>
  /**
   * Writes only if the key still has the `expected` value, atomically across replicas. `undefined` stands for an absent
   * key, both as `expected` and as `value`. False if another writer was first.
   */
  compareAndSet(key: string, expected: string | undefined, value: string | undefined, ttl?: number): Promise<boolean>
  /** Deletes values, counters and indexes alike. */
  delete(...keys: string[]): Promise<void>
  /** Counts in a fixed window that starts with the first count. `by` may be negative, or 0 to read. */
  increment(key: string, windowMs: number, by?: number): Promise<Counter>

  /** An index is a set whose members expire one by one. Adding a member again renews it. */
  addMember(index: string, member: string, ttl: number): Promise<void>
  removeMember(index: string, member: string): Promise<void>
  /** The live members, the first to expire first. */
  members(index: string): Promise<string[]>

  /** Reaches the listeners of every replica, this one included, at most once. Gives how many replicas listen. */
  publish(channel: string, message: string): Promise<number>
  subscribe(channel: string, listener: (message: string) => void): Promise<Stop>

  /** The keys that start with `prefix`, in batches. It walks the whole store, and a key may come twice or have expired. */
  scan(kind: KeyKind, prefix?: string): AsyncIterable<string[]>

  /** Rejects unless the store takes writes. */
  ping(): Promise<void>
  close(): Promise<void>
}

export function storeUnavailable(cause: unknown): GatewayError {
  const message = 'The gateway cannot reach its store just now. Try again in a moment: you are still signed in.'
  // A Redis error object carries the command's arguments, which must stay out of logs.
  const reason = new Error(cause instanceof Error ? cause.message : String(cause))
  return new GatewayError('store_unavailable', message, { cause: reason, retryAfterSeconds: 2 })
}
