import { setImmediate } from 'node:timers/promises'
import type { Layout } from './layout.js'

const LARGE_HOME = 200

let lastTurn: Promise<void> = Promise.resolve()

/**
 * Comes before work that grows with a home. Calls that share a cloud request would all go on at once, and hold up the
 * process. So those of large homes go one in each turn of the event loop, and other households are served in between.
 */
export function takeTurn({ lists }: Layout): Promise<void> | undefined {
  return lists.devices.size > LARGE_HOME ? (lastTurn = lastTurn.then(() => setImmediate())) : undefined
}
