import type { Caller } from '../../base/caller.js'
import { GatewayError } from '../../base/errors.js'
import type { ProjectCloud } from '../../rogo/project-cloud.js'
import type { Device, Group, Location } from '../../rogo/records.js'
import type { Choices } from '../choices/choices.js'
import { viewOf, type View } from '../choices/assistant-view.js'
import { listNames, type InventoryCache, type ListName, type Lists } from './inventory-cache.js'
import { layoutOf, type Layout } from './layout.js'
import { ownerKey, ownerOf } from '../owner.js'
import { notFound } from '../answers/error-messages.js'

/** `fresh` always asks the cloud. `current` asks it once in a call. `recent` may come from the cache. */
type Age = 'fresh' | 'current' | 'recent'

/**
 * `guess` is what was found in the cached home. `check` searches again, after it has read the lists that are in doubt.
 */
export interface Lookup<Found> {
  guess: Found
  check: () => Promise<Found>
}

/**
 * What one user owns, as far as an assistant may know it. The cloud answers for any id, so these lists are the only
 * proof of ownership. No list of devices leaves here without the householder's choices applied.
 */
export class Inventory {
  /** The project and the user. */
  readonly owner: string
  readonly #readInThisCall: Partial<Lists> = {}
  #choices: Promise<Choices> | undefined

  constructor(
    private readonly cloud: ProjectCloud,
    private readonly cache: InventoryCache,
    private readonly caller: Caller,
    private readonly readChoices: () => Promise<Choices>,
  ) {
    this.owner = ownerKey(ownerOf(caller))
  }

  choices(): Promise<Choices> {
    return (this.#choices ??= this.readChoices())
  }

  async view(age: Age): Promise<View> {
    const known = this.#known('devices', age)
    if (known) return viewOf(known, await this.choices())
    return viewOf(...(await Promise.all([this.#list('devices', age), this.choices()])))
  }

  /** A cloud that has lost its way answers with no devices at all. That is no proof that one is gone, so it throws. */
  async provenView(age: Age): Promise<View> {
    const view = await this.view(age)
    if (view.all.size === 0) throw new GatewayError('cloud_error', 'The IoT cloud lists no devices for this account.')
    return view
  }

  places<Name extends 'locations' | 'groups'>(name: Name, age: Age): Promise<Lists[Name]> {
    return this.#list(name, age)
  }

  async device(uuid: string): Promise<Device> {
    return (await this.viewWith(uuid)).devices.get(uuid)!
  }

  /** A view that has the device. Throws if the user has none such. */
  async viewWith(uuid: string): Promise<View> {
    const recent = await this.view('recent')
    const view = recent.devices.has(uuid) ? recent : await this.view('current')
    return view.devices.has(uuid) ? view : notFound('device', uuid)
  }

  async location(uuid: string): Promise<Location> {
    const find = async (age: Age): Promise<Location | undefined> => (await this.#list('locations', age)).get(uuid)
    return (await find('recent')) ?? (await find('current')) ?? notFound('location', uuid)
  }

  async group(uuid: string): Promise<Group> {
    const find = async (age: Age): Promise<Group | undefined> => (await this.#list('groups', age)).get(uuid)
    return (await find('recent')) ?? (await find('current')) ?? notFound('group', uuid)
  }

  async layout(age: Age): Promise<Layout> {
    const [view, locations, groups] = await Promise.all([
      this.view(age),
      this.#list('locations', age),
      this.#list('groups', age),
    ])
    return layoutOf(view, { locations, groups })
  }

  /** The home as it was last seen, if that was lately. It asks the cloud nothing. */
  async lastSeen(): Promise<Layout | undefined> {
    const [devices, locations, groups] = [
      this.cache.get(this.owner, 'devices'),
      this.cache.get(this.owner, 'locations'),
      this.cache.get(this.owner, 'groups'),
    ]
    return devices && locations && groups && layoutOf(viewOf(devices, await this.choices()), { locations, groups })
  }

  /** The user's locations, if they were read lately. */
  lastSeenLocations(): Lists['locations'] | undefined {
    return this.#known('locations', 'recent')
  }

  /** Looks names up in the cached home, and in the cloud's if they are not there. */
  async lookUp<Found>(
    find: (layout: Layout) => Found,
    listsInDoubt: (found: Found, layout: Layout) => readonly ListName[],
  ): Promise<Lookup<Found>> {
    const findAfterReading = async (names: readonly ListName[]): Promise<Found> => {
      await Promise.all(names.map((name) => this.#list(name, 'current')))
      return find(await this.layout('recent'))
    }
    const cached = await this.layout('recent')
    try {
      const guess = find(cached)
      const doubted = listsInDoubt(guess, cached).filter((name) => !this.#readInThisCall[name])
      return { guess, check: async () => (doubted.length === 0 ? guess : findAfterReading(doubted)) }
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error
      const found = await findAfterReading(listNames)
      return { guess: found, check: async () => found }
    }
  }

  forgetDevices(): void {
    delete this.#readInThisCall.devices
    this.cache.forgetDevices(this.owner)
  }

  #known<Name extends ListName>(name: Name, age: Age): Lists[Name] | undefined {
    if (age === 'fresh') return undefined
    return this.#readInThisCall[name] ?? (age === 'recent' ? this.cache.get(this.owner, name) : undefined)
  }

  async #list<Name extends ListName>(name: Name, age: Age): Promise<Lists[Name]> {
    const known = this.#known(name, age)
    if (known) return known
    const list = await this.cache.fill(this.owner, name, async () => {
      const records = await this.cloud[name](this.caller.userId)
      return new Map(records.map((record) => [record.uuid, record])) as Lists[ListName] as Lists[Name]
    })
    this.#readInThisCall[name] = list
    return list
  }
}
