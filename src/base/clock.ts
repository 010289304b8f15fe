/** A system clock that is this close to the shared clock counts as right. */
const TOLERANCE_MS = 1000

/** The shared clock's time minus `performance.now()`, which does not jump when someone sets the system clock. */
let sharedOrigin: number | undefined

/**
 * The time that all replicas agree on, in milliseconds since 1970. Use it for every time that is stored or queued.
 * It is the system's time, unless that is more than a second away from the shared clock, which is Redis's.
 */
export function now(): number {
  return Date.now() - clockSkewMs()
}

/** How far the system clock is ahead of the shared one. It is 0 while the two agree, and without a shared clock. */
export function clockSkewMs(): number {
  if (sharedOrigin === undefined) return 0
  const skew = Math.round(Date.now() - performance.now() - sharedOrigin)
  return Math.abs(skew) > TOLERANCE_MS ? skew : 0
}

/** Reads the shared clock once, and sets `now` by it. */
export async function followSharedClock(readSharedTime: () => Promise<number>): Promise<void> {
  const askedAt = performance.now()
  const sharedTime = await readSharedTime()
  const answeredAt = performance.now()
  // The shared clock was read at some moment between `askedAt` and `answeredAt`. The origin moves only if it lies
  // outside that range, so a slow answer cannot make the time wrong.
  const believed = sharedOrigin ?? Date.now() - answeredAt
  sharedOrigin = Math.min(Math.max(believed, sharedTime - answeredAt), sharedTime - askedAt)
}

/** Goes back to the system clock, until the shared clock is read again. */
export function forgetSharedClock(): void {
  sharedOrigin = undefined
}
