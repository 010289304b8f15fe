import { setImmediate, setTimeout as sleep } from 'node:timers/promises'

/** Time for several round trips to the store, of which another household's call needs about ten. */
const PAUSE_MS = 3

/**
 * Lets calls go on one at a time. Calls that waited for the same thing would all go on at once, and their work together
 * would hold up the process. With turns, other households are served in between.
 */
export class Turns {
  #next: Promise<void> = Promise.resolve()

  /** A turn lasts until the caller next waits for a timer or the network. */
  take(): Promise<void> {
    const turn = this.#next
    this.#next = turn.then(() => setImmediate()).then(() => sleep(PAUSE_MS))
    return turn
  }
}
