import { randomUUID } from 'node:crypto'
import type { Abort } from '../../../base/abort.js'
import { GatewayError } from '../../../base/errors.js'
import { keyName, SealedRecords, type Storage } from '../../../store/sealed-records.js'
import { Leases } from './leases.js'
import { slotOf, type Setting } from '../plan/settings.js'

/** The cloud usually shows a new state within three seconds. After this time, a command counts as lost. */
const REMEMBERED_SECONDS = 8

/** `settled` means that the device has reported this setting, so the earlier commands for it have arrived too. */
type Sent = Setting & { settled?: boolean }

/** Keeps other calls away from some devices, on every replica. */
export interface DeviceLock {
  /** Releases these devices, or all. */
  end(uuids?: readonly string[]): Promise<void>
  /** The store took no writes, so the devices are not locked. */
  failure?: GatewayError
}

/** The settings that any replica has just sent for one user. The cloud's state lags, so a plan uses both. */
export class InFlight {
  readonly #records: SealedRecords<Sent[]>
  #indexKey: string | undefined

  constructor(
    private readonly storage: Storage,
    private readonly owner: string,
  ) {
    this.#records = new SealedRecords(storage, 'home:sent')
  }

  async lockDevices(uuids: readonly string[], signal: Abort | undefined): Promise<DeviceLock> {
    const keys = new Map(uuids.map((uuid) => [uuid, keyName(this.storage, 'home:turn', this.owner, uuid)]))
    try {
      const leases = await Leases.take(this.storage.store, [...keys.values()], signal)
      return { end: (some) => leases.release(some?.flatMap((uuid) => keys.get(uuid) ?? [])) }
    } catch (failure) {
      if (!(failure instanceof GatewayError) || failure.code !== 'store_unavailable') throw failure
      return { end: async () => undefined, failure }
    }
  }

  /** The settings that are still on their way, the oldest first. */
  async read(): Promise<Setting[]> {
    const ids = await this.storage.store.members(this.#index)
    const sent = (await Promise.all(ids.map((id) => this.#records.get(id)))).flatMap((some) => some ?? [])
    const settledAt = new Map(sent.flatMap((one, index) => (one.settled ? [[slotOf(one), index] as const] : [])))
    return sent.filter((one, index) => index > (settledAt.get(slotOf(one)) ?? -1))
  }

  /**
   * Stores settings as in flight, and gives a function that stores their outcome. That function never rejects, since
   * the record expires by itself.
   */
  async remember(settings: Setting[]): Promise<(outcome: Sent[]) => Promise<unknown>> {
    if (settings.length === 0) return async () => undefined
    const id = randomUUID()
    await Promise.all([
      this.#records.set(id, settings, REMEMBERED_SECONDS),
      this.storage.store.addMember(this.#index, id, REMEMBERED_SECONDS),
    ])
    return (outcome) => this.#records.replace(id, outcome, REMEMBERED_SECONDS).catch(() => undefined)
  }

  get #index(): string {
    return (this.#indexKey ??= keyName(this.storage, 'home:sent-index', this.owner))
  }
}
