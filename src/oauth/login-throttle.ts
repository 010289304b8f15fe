import { lifetimes } from './lifetimes.js'
import { keyName, type Storage } from '../store/sealed-records.js'

const WINDOW_MS = 15 * 60_000

/**
 * How many failed logins are allowed in a window. An attempt that the throttle refuses is not counted, so a stranger at
 * one address can use up only a part of the account's limit. That limit does not apply to an address from which the
 * user has signed in before.
 */
const ALLOWED_FAILURES = { accountAtAddress: 10, address: 100, account: 50 }

export interface Attempt {
  projectId: string
  email: string
  network: string
}

/** Limits password guessing. It counts in the store, so all replicas and all login forms share one limit. */
export class LoginThrottle {
  constructor(private readonly storage: Storage) {}

  /**
   * Counts an attempt as failed before it is made, so that parallel guesses cannot pass the limit.
   * Gives the counters to hand to `release`, or how long to wait.
   */
  async reserve(attempt: Attempt): Promise<{ counters: string[] } | { retryAfterSeconds: number }> {
    const { store } = this.storage
    const keys = this.#keys(attempt)
    const known = (await store.get(keys.knownAddress)) !== undefined
    const counters: string[] = []
    for (const limit of ['accountAtAddress', 'address', 'account'] as const) {
      if (limit === 'account' && known) continue
      const { count, ttlMs } = await store.increment(keys[limit], WINDOW_MS)
      counters.push(keys[limit])
      if (count > ALLOWED_FAILURES[limit]) {
        await this.release(counters)
        return { retryAfterSeconds: Math.max(1, Math.ceil(ttlMs / 1000)) }
      }
    }
    // The counter's key is made from the address, so `user erase` can find it only through this index.
    await store.addMember(keys.accountIndex, keys.accountAtAddress, WINDOW_MS / 1000)
    return { counters }
  }

  /** Takes back the count of an attempt that turned out not to be a wrong password. */
  async release(counters: string[]): Promise<void> {
    await Promise.all(counters.map((key) => this.storage.store.increment(key, WINDOW_MS, -1)))
  }

  /** Remembers that the user signed in from this address. The record names the user, so that `user erase` finds it. */
  async trustAddress(attempt: Attempt, userId: string): Promise<void> {
    const record = this.storage.keyring.seal(JSON.stringify({ projectId: attempt.projectId, userId }))
    await this.storage.store.set(this.#keys(attempt).knownAddress, record, lifetimes.knownAddress)
  }

  #keys({
    projectId,
    email,
    network,
  }: Attempt): Record<keyof typeof ALLOWED_FAILURES | 'knownAddress' | 'accountIndex', string> {
    const account = [projectId, email.normalize('NFKC').toLowerCase()]
    return {
      accountAtAddress: keyName(this.storage, 'oauth:login-failures', ...account, network),
      address: keyName(this.storage, 'oauth:login-failures', network),
      account: keyName(this.storage, 'oauth:login-failures', ...account),
      accountIndex: keyName(this.storage, 'oauth:login-counters', ...account),
      knownAddress: keyName(this.storage, 'oauth:known-address', ...account, network),
    }
  }
}
