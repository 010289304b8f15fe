import { setTimeout as sleep } from 'node:timers/promises'
import { GatewayError } from '../base/errors.js'
import type { Store } from './store.js'

/** Short, and renewed while the work runs, so a replica that dies holds nobody up for long. */
const LEASE_SECONDS = 6
const POLL_MS = 50

/** Runs `work` while no other replica runs work under the same key. */
export async function withLock<T>(store: Store, key: string, waitMs: number, work: () => Promise<T>): Promise<T> {
  const patience = AbortSignal.timeout(waitMs)
  while (!(await store.create(key, '1', LEASE_SECONDS))) {
    if (patience.aborted) throw new GatewayError('timeout', 'An earlier request is still under way. Try again.')
    await sleep(POLL_MS)
  }
  // If the store fails here, the lease simply runs out.
  const ignore = (): void => {}
  const renewing = setInterval(() => void store.replace(key, '1', LEASE_SECONDS).catch(ignore), LEASE_SECONDS * 250)
  try {
    return await work()
  } finally {
    clearInterval(renewing)
    await store.delete(key).catch(ignore)
  }
}
