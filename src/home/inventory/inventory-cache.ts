import { isDeepStrictEqual } from 'node:util'
import { LRUCache } from 'lru-cache'
import type { Device, Group, Location } from '../../rogo/records.js'

export const INVENTORY_TTL_MS = 30_000
const MAX_RECORDS = 40_000

export interface Lists {
  devices: ReadonlyMap<string, Device>
  locations: ReadonlyMap<string, Location>
  groups: ReadonlyMap<string, Group>
}
export type ListName = keyof Lists
export const listNames: readonly ListName[] = ['devices', 'locations', 'groups']

/**
 * Caches each user's devices, rooms and homes. Its size is counted in records, so a few huge homes cannot fill the
 * heap.
 */
export class InventoryCache {
  readonly #lists = new LRUCache<string, { list: Lists[ListName]; readAt: number }>({
    maxSize: MAX_RECORDS,
    sizeCalculation: ({ list }) => list.size + 2,
  })
  #changes = 0

  get<Name extends ListName>(owner: string, name: Name): Lists[Name] | undefined {
    const entry = this.#lists.get(`${name} ${owner}`)
    return entry && Date.now() - entry.readAt < INVENTORY_TTL_MS ? (entry.list as Lists[Name]) : undefined
  }

  async fill<Name extends ListName>(owner: string, name: Name, read: () => Promise<Lists[Name]>): Promise<Lists[Name]> {
    const [changes, readAt] = [this.#changes, Date.now()]
    const key = `${name} ${owner}`
    const fresh = await read()
    const earlier = this.#lists.peek(key)?.list as Lists[Name] | undefined
    // Views and layouts are kept for each list object, so a home that has not changed is not taken apart again.
    const list = earlier && hasSameRecords(name, earlier, fresh) ? earlier : fresh
    // A list that was on its way during a change may show the home as it was before.
    if (changes === this.#changes) this.#lists.set(key, { list, readAt })
    return list
  }

  forgetDevices(owner: string): void {
    this.#changes++
    this.#lists.delete(`devices ${owner}`)
  }
}

/** Comparing devices field by field is slow. A large list that the cloud repeats gives the very same objects. */
function hasSameRecords(name: ListName, one: Lists[ListName], other: Lists[ListName]): boolean {
  const isSame = name === 'devices' ? Object.is : isDeepStrictEqual
  const others = [...other.values()]
  return one.size === other.size && [...one.values()].every((record, index) => isSame(record, others[index]))
}
