import type { Abort, Signal } from '../base/abort.js'
import { STDIO_CLIENT_ID, type Caller } from '../base/caller.js'
import type { RogoClient, Trace as CloudTrace } from '../rogo/client.js'
import type { Storage } from '../store/sealed-records.js'
import type { Stop } from '../store/store.js'
import { AppScheduleCache } from './app-automations/app-schedule-cache.js'
import type { ChoiceStore } from './choices/choice-store.js'
import { withoutHiding, type Choices } from './choices/choices.js'
import { Householder } from './choices/householder.js'
import { HomeClocks } from './time/home-clocks.js'
import { InFlight } from './control/send/in-flight.js'
import { DeviceChanges } from './inventory/change-announcements.js'
import { ActivityLog } from './activity/activity-log.js'
import type { ActivityRecords } from './call-context.js'
import { LastChanges } from './control/undo/last-change.js'
import { Home } from './home.js'
import type { CallContext } from './call-context.js'
import { InventoryCache } from './inventory/inventory-cache.js'
import { Inventory } from './inventory/inventory.js'
import { ownerOf } from './owner.js'
import { StateSubscriptions } from './state/subscriptions.js'

type Trace = CloudTrace & { signal?: Abort; departure?: Signal }

interface HomesOptions extends Pick<ActivityRecords, 'clientNameOf' | 'onError'> {
  cloud: RogoClient
  storage: Storage
  choices: ChoiceStore
  /** The ids that a project had before it gained an alias. */
  formerIdsOf?: (projectId: string) => string[]
  /** The page on which householders make their choices. */
  choicesUrl?: string
  /** How long a command waits for the device to report its new state. */
  confirmTimeoutMs: number
  /** Called with the final status of each target that a command was sent to. */
  onConfirmation?: (status: string) => void
}

/** All households of one replica, and what they share: the inventory cache and the state watch. */
export class Homes {
  readonly #options: HomesOptions
  readonly #cache = new InventoryCache()
  readonly #appSchedules = new AppScheduleCache()
  readonly #watch = new StateSubscriptions()
  readonly clocks: HomeClocks
  readonly #records: ActivityRecords
  readonly #changes: DeviceChanges
  #stopHearing: Stop | undefined

  private constructor(options: HomesOptions) {
    this.#options = options
    this.clocks = new HomeClocks(options.storage, options.formerIdsOf)
    const { storage, clientNameOf, onError } = options
    this.#records = { activity: new ActivityLog(storage), lastChanges: new LastChanges(storage), clientNameOf, onError }
    this.#changes = new DeviceChanges(storage.store)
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

  get activity(): ActivityLog {
    return this.#records.activity
  }

  /** The caller's home, for one call. */
  of(caller: Caller, trace: Trace = {}): Home {
    return this.#home(this.#context(caller, trace))
  }

  /** For the account pages, whose caller is the householder in person. Nothing is hidden from them. */
  inPerson(caller: Caller): { home: Home; householder: Householder } {
    const { choices } = this.#options
    return {
      home: this.#home(this.#context(caller, {}, async () => withoutHiding(await choices.forCall(caller)))),
      householder: new Householder(this.#context(caller, {}), choices),
    }
  }

  close(): void {
    this.#stopHearing?.()
    this.#watch.close()
  }

  #home(context: CallContext): Home {
    const visit = (): CallContext => this.#context(context.caller, {})
    return new Home(context, (uuid, changed) => this.#watch.add(context, visit, uuid, changed))
  }

  #context(
    caller: Caller,
    trace: Trace,
    readChoices = (): Promise<Choices> => this.#options.choices.forCall(caller),
  ): CallContext {
    const { storage, choicesUrl, confirmTimeoutMs, onConfirmation } = this.#options
    const cloud = this.#options.cloud.project(caller.project.apiKey, trace)
    const inventory = new Inventory(cloud, this.#cache, caller, readChoices)
    return {
      caller,
      cloud,
      inventory,
      inFlight: new InFlight(storage, inventory.owner),
      clocks: this.clocks,
      appSchedules: this.#appSchedules,
      records: this.#records,
      callResults: [],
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
