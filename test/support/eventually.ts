import { setTimeout as sleep } from 'node:timers/promises'

/** Waits for a condition that other processes bring about, and gives its first truthy value. */
export async function eventually(what, check, timeoutMs = 20_000) {
  const deadline = Date.now() + timeoutMs
  while (Date.now() < deadline) {
    const value = await check()
    if (value) return value
    await sleep(25)
  }
  throw new Error(`Gave up waiting for ${what}`)
}
