import { GatewayError } from '../base/errors.js'
import { networkOf } from './network.js'
import { keyName, type Storage } from '../store/sealed-records.js'

/** The limit is high, because an assistant's vendor registers once for each of its users, from a few addresses. */
const MAX_REGISTRATIONS = 300
const WINDOW_MINUTES = 10

/** Anyone may register, and each registration takes room in the store. Throws once the address is over its limit. */
export async function limitRegistrations(storage: Storage, address: string): Promise<void> {
  const key = keyName(storage, 'oauth:registrations', networkOf(address))
  const { count, ttlMs } = await storage.store.increment(key, WINDOW_MINUTES * 60_000)
  if (count <= MAX_REGISTRATIONS) return
  const message = `One address may register ${MAX_REGISTRATIONS} clients in ${WINDOW_MINUTES} minutes. Try again later.`
  throw new GatewayError('rate_limited', message, { retryAfterSeconds: Math.max(1, Math.ceil(ttlMs / 1000)) })
}
