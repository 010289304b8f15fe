import type { Abort } from '../base/abort.js'
import type { Caller } from '../base/caller.js'
import type { RogoClient, Trace as CloudTrace } from '../rogo/client.js'
import { Home } from './home.js'
import type { Household } from './household.js'
import { InventoryCache } from './inventory-cache.js'
import { Inventory } from './inventory.js'
import { StateWatch } from './state-watch.js'

type Trace = CloudTrace & { signal?: Abort }

export interface HomesOptions {
  cloud: RogoClient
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

  constructor(options: HomesOptions) {
    this.#options = options
  }

  /** The caller's home, for one call. */
  of(caller: Caller, trace: Trace = {}): Home {
    const household = this.#household(caller, trace)
    return new Home(household, (uuid, changed) => this.#watch.add(household, this.#visitor(caller), uuid, changed))
  }

  close(): void {
    this.#watch.close()
  }

  #visitor(caller: Caller): () => Household {
    return () => this.#household(caller, {})
  }

  #household(caller: Caller, trace: Trace): Household {
    const { confirmTimeoutMs, onConfirmation } = this.#options
    const cloud = this.#options.cloud.project(caller.project.apiKey, trace)
    const inventory = new Inventory(cloud, this.#cache, caller)
    return { caller, cloud, inventory, journal: [], signal: trace.signal, confirmTimeoutMs, onConfirmation }
  }
}
