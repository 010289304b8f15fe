import { LRUCache } from 'lru-cache'
import { upTo } from '../../base/cache-size.js'
import type { User } from '../../rogo/records.js'
import type { Caller } from '../../base/caller.js'
import type { ProjectCloud } from '../../rogo/project-cloud.js'
import type { Inventory } from '../inventory/inventory.js'
import { within } from '../../base/optional-read.js'

const KEPT_MS = 10 * 60_000
const PATIENCE_MS = 2000
const MAX_HOURS = 14

interface ProfileSource {
  cloud: ProjectCloud
  caller: Caller
  inventory: Inventory
}

/** Minutes ahead of UTC, if the user's profile says. */
export function offsetOf(user: User | undefined): number | undefined {
  return user?.utc !== undefined && Math.abs(user.utc) <= MAX_HOURS ? Math.round(user.utc * 60) : undefined
}

/** The homes' offsets from UTC, so that telling the time costs `get_home` no read of its own. */
export class HomeClocks {
  readonly #known = new LRUCache<string, { offsetMinutes?: number }>({ ...upTo(20_000), ttl: KEPT_MS })

  /** Nothing if the profile has none, or cannot be read just now. */
  async recent(context: ProfileSource): Promise<number | undefined> {
    const known = this.#known.get(context.inventory.owner)
    return known ? known.offsetMinutes : within(PATIENCE_MS, this.fresh(context))
  }

  async fresh({ cloud, caller, inventory }: ProfileSource): Promise<number | undefined> {
    const offsetMinutes = offsetOf(await cloud.user(caller.userId))
    this.#known.set(inventory.owner, { offsetMinutes })
    return offsetMinutes
  }
}
