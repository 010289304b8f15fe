import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { GatewayError } from '../base/errors.js'
import type { Store } from './store.js'

/** The lease is short and is renewed while the work runs, so a replica that dies does not keep others waiting long. */
const LEASE_SECONDS = 6
const RENEWAL_MS = 1500
const POLL_MS = 50

/**
 * Runs `work` while no other replica runs work under the same key. A replica that stalls loses the lock without
 * knowing it, so a lock does not protect a stored record: write records with `SealedRecords.update`.
 */
export async function withLock<T>(store: Store, key: string, waitMs: number, work: () => Promise<T>): Promise<T> {
  const holder = randomUUID()
  const giveUpAt = performance.now() + waitMs
  while (!(await store.create(key, holder, LEASE_SECONDS))) {
    if (performance.now() > giveUpAt)
      throw new GatewayError('timeout', 'An earlier request is still under way. Try again.')
    await sleep(POLL_MS)
  }
  // Only the holder renews or releases the lock. If the store fails here, the lease simply runs out.
  const setIfHeld = (value?: string): Promise<boolean> =>
    store.compareAndSet(key, holder, value, LEASE_SECONDS).catch(() => false)
  const renewing = setInterval(() => void setIfHeld(holder), RENEWAL_MS)
  try {
    return await work()
  } finally {
    clearInterval(renewing)
    await setIfHeld(undefined)
  }
}
