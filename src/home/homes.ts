import type { Abort, Signal } from '../base/abort.js'
import { STDIO_CLIENT_ID, type Caller } from '../base/caller.js'
import type { RogoClient, Trace as CloudTrace } from '../rogo/client.js'
import type { Storage } from '../store/sealed-records.js'
import type { Stop } from '../store/store.js'
import type { ChoiceBook } from './choices/choice-book.js'
import { InFlight } from './control/in-flight.js'
import { DeviceChanges } from './device-changes.js'
import { Home } from './home.js'
import type { Household } from './household.js'
import { InventoryCache } from './inventory-cache.js'
import { Inventory } from './inventory.js'
import { ownerOf } from './owner.js'
import { StateWatch } from './state-watch.js'

type Trace = CloudTrace & { signal?: Abort; departure?: Signal }

export interface HomesOptions {
  cloud: RogoClient
  storage: Storage
  choices: ChoiceBook
  /** The page on which householders make them. */
  choicesUrl: string
  /** How long a command waits for the device to report its new state. */
  confirmTimeoutMs: number
  /** Hears the final status of each target that a command was sent to. */
  onConfirmation?: (status: string) => void
}

/** All households of one replica, and what they share: the inventory cache and the state watch. */
export class Homes {
  readonly #options: HomesOptions
  readonly #cache = new InventoryCache()
  readonly #watch = new StateWatch()
  readonly #changes: DeviceChanges
  #stopHearing: Stop | undefined

  private constructor(options: HomesOptions) {
    this.#options = options
    this.#changes = new DeviceChanges(options.storage.store)
  }

  static async start(options: HomesOptions): Promise<Homes> {
    const homes = new Homes(options)
    homes.#stopHearing = await homes.#changes.watch((owner) => homes.#cache.forgetDevices(owner))
    return homes
  }

  /** Fires when one of the caller's devices was renamed, moved, deleted, hidden or shown again, on any replica. */
  onDevicesChanged(caller: Caller, listener: () => void): Stop {
    return this.#changes.listen(ownerOf(caller), listener)
  }

  /** The caller's home, for one call. */
  of(caller: Caller, trace: Trace = {}): Home {
    const household = this.#household(caller, trace)
    return new Home(household, (uuid, changed) => this.#watch.add(household, this.#visitor(caller), uuid, changed))
  }

  close(): void {
    this.#stopHearing?.()
    this.#watch.close()
  }

  #visitor(caller: Caller): () => Household {
    return () => this.#household(caller, {})
  }

  #household(caller: Caller, trace: Trace): Household {
    const { storage, choices, choicesUrl, confirmTimeoutMs, onConfirmation } = this.#options
    const cloud = this.#options.cloud.project(caller.project.apiKey, trace)
    const inventory = new Inventory(cloud, this.#cache, caller, () => choices.forCall(caller))
    return {
      caller,
      cloud,
      inventory,
      inFlight: new InFlight(storage, inventory.owner),
      journal: [],
      changed: [],
      choicesUrl: caller.clientId === STDIO_CLIENT_ID ? undefined : choicesUrl,
      signal: trace.signal,
      departure: trace.departure,
      announceChange: () => this.#changes.announce(ownerOf(caller)),
      confirmTimeoutMs,
      onConfirmation,
    }
  }
}
