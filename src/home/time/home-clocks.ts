import { LRUCache } from 'lru-cache'
import { upTo } from '../../base/cache-size.js'
import type { Caller } from '../../base/caller.js'
import { within } from '../../base/optional-read.js'
import { MINUTE } from '../../base/time-words.js'
import type { User } from '../../rogo/records.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import type { Stop } from '../../store/store.js'
import { notFound } from '../answers/error-messages.js'
import type { ProjectCloud } from '../../rogo/project-cloud.js'
import type { Inventory } from '../inventory/inventory.js'
import { ownerKey, ownerOf, type Owner } from '../owner.js'
import { clockFrom, type ClockChoice, type HomeClock } from './home-clock.js'

const KEPT_MS = 10 * MINUTE
const MAX_WAIT_MS = 2000
const MAX_HOURS = 14

/** The part of a call's context that the clocks use. */
interface Call {
  caller: Caller
  cloud: ProjectCloud
  inventory: Inventory
  choicesUrl: string | undefined
}

/** By the uuid of the home's location. */
type ClockChoices = Partial<Record<string, ClockChoice>>
const NO_CHOICES: ClockChoices = {}
type ClockRecord = Owner & { homes: ClockChoices }
type Age = 'fresh' | 'recent'
type Listener = (caller: Caller, locationId: string) => Promise<void>

/** Minutes ahead of UTC, if the user's profile says. */
function offsetOf(user: User | undefined): number | undefined {
  return user?.utc !== undefined && Math.abs(user.utc) <= MAX_HOURS ? Math.round(user.utc * 60) : undefined
}

/** Finds each home's time zone and place, and keeps what householders choose for them. */
export class HomeClocks {
  readonly #records: SealedRecords<ClockRecord>
  /** Cached, so that `get_home` can tell the time without a request to the cloud. */
  readonly #profiles = new LRUCache<string, { offset?: number }>({ ...upTo(20_000), ttl: KEPT_MS })
  /** The choices as last read, for use while the store cannot be read. */
  readonly #lastChoices = new LRUCache<string, ClockChoices>(upTo(20_000))
  readonly #listeners = new Set<Listener>()

  constructor(
    storage: Storage,
    private readonly formerIdsOf: (projectId: string) => string[] = () => [],
  ) {
    this.#records = new SealedRecords(storage, 'home:clocks')
  }

  /**
   * The clock of one home, or of the user's first. With `recent` the call never fails: if a read fails, the zone is
   * unknown.
   */
  async read(call: Call, age: Age, locationId?: string): Promise<HomeClock> {
    const choice = await withinTimeLimit(age, this.#choiceFor(call, age, locationId))
    const profile = choice?.zone === undefined ? await withinTimeLimit(age, this.#profile(call, age)) : {}
    const clock = clockFrom(choice ?? {}, profile?.offset, call.caller.project)
    const pageUrl = call.choicesUrl && new URL('homes', call.choicesUrl).href
    return { ...clock, ...(!(choice && profile) && { source: 'unknown' }), pageUrl }
  }

  /** Reads the user's profile now, and remembers its offset for `recent` clocks. */
  async readAccount({ cloud, caller, inventory }: Call): Promise<User | undefined> {
    const user = await cloud.user(caller.userId)
    this.#profiles.set(inventory.owner, { offset: offsetOf(user) })
    return user
  }

  /** The zones and places that the householder has chosen. */
  async choices(owner: Owner): Promise<ClockChoices> {
    const id = ownerKey(owner)
    const record = (await this.#records.get(id)) ?? (this.#lastChoices.has(id) ? undefined : await this.#adopt(owner))
    const homes = record?.homes ?? NO_CHOICES
    this.#lastChoices.set(id, homes)
    return homes
  }

  /** Changes the fields that `change` has, and no others. `undefined` gives a field back to its default. */
  async choose({ caller, inventory }: Call, locationId: string, change: ClockChoice): Promise<void> {
    const locations = await inventory.places('locations', 'fresh')
    if (!locations.has(locationId)) notFound('location', locationId)
    const owner = ownerOf(caller)
    await this.#records.update(ownerKey(owner), (stored) => {
      const all = { ...stored?.homes, [locationId]: { ...stored?.homes[locationId], ...change } }
      const kept = Object.entries(all).filter(
        ([uuid, choice]) => locations.has(uuid) && (choice?.zone ?? choice?.place),
      )
      return kept.length > 0 ? { ...owner, homes: Object.fromEntries(kept) } : undefined
    })
    await Promise.all([...this.#listeners].map((listener) => listener(caller, locationId)))
  }

  /** Calls `listener` after each choice that this replica stores. The householder's form waits for the listener. */
  onChange(listener: Listener): Stop {
    this.#listeners.add(listener)
    return () => void this.#listeners.delete(listener)
  }

  /** Moves a record from the project's former id. A project gets a new id with an alias, and must keep its zones. */
  async #adopt(owner: Owner): Promise<ClockRecord | undefined> {
    for (const projectId of this.formerIdsOf(owner.projectId)) {
      const formerId = ownerKey({ ...owner, projectId })
      const former = await this.#records.get(formerId)
      if (!former) continue
      const record = await this.#records.update(ownerKey(owner), (stored) => stored ?? { ...former, ...owner })
      await this.#records.delete(formerId)
      return record
    }
    return undefined
  }

  async #choiceFor({ caller, inventory }: Call, age: Age, locationId: string | undefined): Promise<ClockChoice> {
    const homes = await this.choices(ownerOf(caller)).catch((error: unknown) => {
      const last = age === 'recent' && this.#lastChoices.get(inventory.owner)
      if (last) return last
      throw error
    })
    if (Object.keys(homes).length === 0) return {}
    const [uuid = ''] = locationId === undefined ? (await inventory.places('locations', 'recent')).keys() : [locationId]
    return homes[uuid] ?? {}
  }

  async #profile(call: Call, age: Age): Promise<{ offset?: number }> {
    const known = age === 'recent' && this.#profiles.get(call.inventory.owner)
    return known || { offset: offsetOf(await this.readAccount(call)) }
  }
}

function withinTimeLimit<Value>(age: Age, read: Promise<Value>): Promise<Value | undefined> {
  return age === 'fresh' ? read : within(MAX_WAIT_MS, read)
}
