import { setTimeout as sleep } from 'node:timers/promises'
import { GatewayError } from '../base/errors.js'
import type { Store } from './store.js'

const TRIES = 50
const LONGEST_PAUSE_MS = 200

/** What to store. An undefined `value` deletes the key, and without a `ttl` the key never expires. */
export interface NewValue {
  value: string | undefined
  ttl?: number
}

/**
 * Reads a value, changes it, and writes it only if nobody else has written meanwhile. Otherwise `change` runs again on
 * the newer value. If `change` gives back the stored value, nothing is written.
 */
export async function updateValue(
  store: Store,
  key: string,
  change: (stored: string | undefined) => NewValue | Promise<NewValue>,
): Promise<void> {
  for (let tries = 1; tries <= TRIES; tries++) {
    const stored = await store.get(key)
    const { value, ttl } = await change(stored)
    if (value === stored || (await store.compareAndSet(key, stored, value, ttl))) return
    // A random pause keeps two writers from colliding again.
    await sleep(Math.random() * Math.min(2 ** tries, LONGEST_PAUSE_MS))
  }
  throw new GatewayError('timeout', 'Too many requests are changing the same thing just now. Try again.')
}
