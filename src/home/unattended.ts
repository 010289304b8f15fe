import type { User } from '../rogo/records.js'
import type { CallResult } from './activity/call-results.js'
import type { NewEntry } from './activity/entry.js'
import { recordActivity } from './activity/record-activity.js'
import { ambiguous, quote } from './answers/error-messages.js'
import type { AppSchedule } from './app-automations/app-schedule-cache.js'
import type { CallContext } from './call-context.js'
import { CommandBatch } from './control/batch.js'
import { StoredDevices } from './control/select/stored-devices.js'
import type { Part } from './control/select/stored-targets.js'
import type { Appliance } from './devices/appliances.js'
import type { Layout } from './inventory/layout.js'
import { describeAppliance, fitDevices } from './names/find-devices.js'
import { findLocations } from './names/find-in-scope.js'
import { withChoicesUrl } from './names/name-not-found.js'
import { PartReadings } from './state/part-readings.js'

/** Kept with the layout, so that a home's lights are sorted into their rooms once, and not at every call. */
const storedDevices = new WeakMap<Layout, StoredDevices>()

/**
 * The methods of a home that schedules use while nobody is asking. They pass the same checks as any call, and open no
 * door. They write no activity by themselves, since only the schedule knows how a run went.
 */
export class Unattended {
  readonly #context: CallContext

  constructor(context: CallContext) {
    this.#context = context
  }

  /** The targets of this call so far, with their names. A target that is added here goes into the call's audit line. */
  get callResults(): CallResult[] {
    return this.#context.callResults
  }

  /** The devices from the cache, for describing schedules. */
  async devices(): Promise<StoredDevices> {
    const layout = await this.#context.inventory.layout('recent')
    await layout.turns?.take()
    if (!storedDevices.has(layout)) storedDevices.set(layout, new StoredDevices(layout.view, layout))
    return storedDevices.get(layout)!
  }

  /** The devices as the cloud lists them now, for running schedules. They have room names only if those are cached. */
  async freshDevices(): Promise<StoredDevices> {
    const { inventory } = this.#context
    const view = await inventory.provenView('fresh')
    const layout = await inventory.lastSeen()
    return new StoredDevices(view, layout?.view === view ? layout : undefined)
  }

  beginBatch(
    devices: StoredDevices,
    parts: readonly Part[],
    seenAt: ReadonlyMap<string, number>,
  ): Promise<CommandBatch> {
    return CommandBatch.begin(this.#context, devices, parts, seenAt)
  }

  read(parts: readonly Part[]): Promise<PartReadings> {
    return PartReadings.read(this.#context, parts)
  }

  /** The user's account as it is now. Nothing if the cloud does not say. */
  account(): Promise<User | undefined> {
    return this.#context.clocks.readAccount(this.#context).catch(() => undefined)
  }

  /**
   * The appliances that a name means. Throws if it fits several devices, unless it names a kind of device in a room.
   */
  async find(text: string, location?: string): Promise<Appliance[]> {
    const finding = this.#context.inventory.layout('current').then((layout) => {
      const fit = fitDevices(layout, text, { locations: findLocations(layout, location) })
      const choices =
        fit.by === 'kind'
          ? fit.rooms
            ? [fit.appliances]
            : fit.appliances.map((one) => [one])
          : fit.candidates.map(({ appliances }) => [...appliances])
      if (choices.length === 1) return choices[0]!
      throw ambiguous(
        `${quote(text)} fits several devices`,
        choices.flat().map((one) => describeAppliance(layout, one)),
      )
    })
    return withChoicesUrl(this.#context, finding)
  }

  /** The schedules of the maker's app, if this replica has read them lately. */
  cachedAppSchedules(): readonly AppSchedule[] {
    return this.#context.appSchedules.get(this.#context.inventory.owner) ?? []
  }

  noteActivity(entry: NewEntry): Promise<void> {
    return recordActivity(this.#context, entry)
  }

  clientName(): Promise<string | undefined> {
    return this.#context.records.clientNameOf(this.#context.caller.connectionId)
  }
}
