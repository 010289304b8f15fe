import type { Caller } from '../base/caller.js'
import { GatewayError } from '../base/errors.js'
import type { ProjectCloud } from '../rogo/project-cloud.js'
import type { Device, Group, Location } from '../rogo/records.js'
import { listNames, type InventoryCache, type ListName, type Lists } from './inventory-cache.js'
import { layoutOf, type Layout } from './layout.js'
import { notFound } from './wording.js'

/** What one user owns. The cloud answers for any id, so these lists are the only proof of ownership. */
export class Inventory {
  /** The project and the user. */
  readonly owner: string
  readonly #readInThisCall: Partial<Lists> = {}

  constructor(
    private readonly cloud: ProjectCloud,
    private readonly cache: InventoryCache,
    private readonly caller: Caller,
  ) {
    this.owner = `${caller.project.id}\n${caller.userId}`
  }

  /** From the cloud, now. */
  async fresh<Name extends ListName>(name: Name): Promise<Lists[Name]> {
    const list = await this.cache.fill(this.owner, name, async () => {
      const records = await this.cloud[name](this.caller.userId)
      return new Map(records.map((record) => [record.uuid, record])) as Lists[ListName] as Lists[Name]
    })
    this.#readInThisCall[name] = list
    return list
  }

  /** From the cloud, unless this call has read it already. */
  async current<Name extends ListName>(name: Name): Promise<Lists[Name]> {
    return this.#readInThisCall[name] ?? this.fresh(name)
  }

  /** From the cache, if it is there. */
  async recent<Name extends ListName>(name: Name): Promise<Lists[Name]> {
    return this.#readInThisCall[name] ?? this.cache.get(this.owner, name) ?? this.fresh(name)
  }

  async device(uuid: string): Promise<Device> {
    return (
      (await this.recent('devices')).get(uuid) ?? (await this.current('devices')).get(uuid) ?? notFound('device', uuid)
    )
  }

  async location(uuid: string): Promise<Location> {
    return (
      (await this.recent('locations')).get(uuid) ??
      (await this.current('locations')).get(uuid) ??
      notFound('location', uuid)
    )
  }

  async group(uuid: string): Promise<Group> {
    return (
      (await this.recent('groups')).get(uuid) ?? (await this.current('groups')).get(uuid) ?? notFound('group', uuid)
    )
  }

  async layout(age: 'fresh' | 'recent'): Promise<Layout> {
    const [devices, locations, groups] = await Promise.all([
      this[age]('devices'),
      this[age]('locations'),
      this[age]('groups'),
    ])
    return layoutOf({ devices, locations, groups })
  }

  /**
   * Looks names up in the cached home. Looks again in the cloud's if they are not there, or if what was found
   * must not rest on some list that may be old.
   */
  async resolve<Found>(
    lookUp: (layout: Layout) => Found,
    listsInDoubt: (found: Found, layout: Layout) => readonly ListName[],
  ): Promise<Found> {
    const cached = await this.layout('recent')
    let doubted: readonly ListName[] = listNames
    try {
      const found = lookUp(cached)
      doubted = listsInDoubt(found, cached)
      if (doubted.length === 0) return found
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error
    }
    await Promise.all(doubted.map((name) => this.current(name)))
    return lookUp(await this.layout('recent'))
  }

  forgetDevices(): void {
    delete this.#readInThisCall.devices
    this.cache.forgetDevices(this.owner)
  }
}
