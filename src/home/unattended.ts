import type { Readings } from '../rogo/attributes-readings.js'
import { appliancesOf, type Appliance } from './devices/appliances.js'

import type { AskedChanges } from './control/plan/changes.js'
import { controlHome, type ControlRequest } from './control/control-home.js'
import type { ControlResult, CommandOptions } from './control/order.js'
import { restore, type Restorable } from './control/undo/restore.js'
import {
  appliancesIn,
  controlStored,
  freshAppliances,
  type Part,
  type StoredTarget,
} from './control/select/stored-targets.js'
import { describeAppliance, fitDevices } from './names/find-devices.js'
import type { NewEntry } from './activity/entry.js'
import { recordActivity } from './activity/record-activity.js'
import type { CallContext } from './call-context.js'
import type { CallResult } from './activity/call-results.js'
import { findLocations } from './names/find-in-scope.js'
import { withChoicesUrl } from './names/name-not-found.js'
import { ownerOf } from './owner.js'
import { stateOf } from './state/readings.js'
import { locationsOf, readReports } from './state/reports.js'
import { activateScene } from './scenes/activate.js'
import { findScene, readScenes, rowOf, type SceneRow } from './scenes/scenes.js'
import { ambiguous, quote } from './answers/error-messages.js'

/**
 * The side of a home that schedules use: what happens while nobody is asking. It passes the same checks as any call,
 * and opens no door. What it does is not recorded by itself, since only the schedule knows how a run went.
 */
export class Unattended {
  readonly #context: CallContext

  constructor(context: CallContext) {
    this.#context = context
  }

  /** The targets of this call so far, with their names. */
  get callResults(): CallResult[] {
    return [...this.#context.callResults]
  }

  /** Checks a command for later, and sends nothing. */
  preview(request: ControlRequest, onPlanned: CommandOptions['onPlanned']): Promise<ControlResult> {
    const options = { dryRun: true, forLater: true, unattended: true, onPlanned }
    return withChoicesUrl(this.#context, controlHome(this.#context, request, options))
  }

  control(
    targets: StoredTarget[],
    changes: AskedChanges,
    onPlanned: CommandOptions['onPlanned'],
  ): Promise<ControlResult> {
    return controlStored(this.#context, targets, changes, { unattended: true, onPlanned })
  }

  activateScene(
    scene: string,
    location: string | undefined,
    options: Pick<CommandOptions, 'dryRun' | 'onPlanned'>,
  ): Promise<SceneRow> {
    return activateScene(this.#context, scene, location, { ...options, unattended: true })
  }

  async findScene(text: string, location: string | undefined): Promise<SceneRow> {
    const { scenes, layout } = await readScenes(this.#context, location)
    return rowOf(findScene(text, scenes, layout).scene, layout)
  }

  /** The end of a duration. A pump stops even if the householder has taken it from assistants meanwhile. */
  async restore(settings: readonly Restorable[], onPlanned: CommandOptions['onPlanned']): Promise<ControlResult> {
    const ofDevice = await freshAppliances(this.#context, true)
    return restore(this.#context, settings, ofDevice, { mustStop: true, mayDoNothing: true, onPlanned })
  }

  /** The appliances that a name stands for. More than one device is a question. */
  async find(text: string, location?: string): Promise<Appliance[]> {
    const finding = this.#context.inventory.layout('fresh').then((layout) => {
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

  /** Gives the appliances of a part, and none for what is hidden or gone. */
  async appliances(): Promise<(part: Part) => Appliance[]> {
    const layout = await this.#context.inventory.layout('recent')
    const { devices } = layout.lists
    return (part) => (devices.has(part.uuid) ? appliancesIn(part, layout.appliancesOf(devices.get(part.uuid)!)) : [])
  }

  /** One read for each location. Nothing for what is hidden or gone. */
  async readings(parts: readonly Part[]): Promise<(Readings | undefined)[]> {
    const { cloud, inventory } = this.#context
    const view = await inventory.view('recent')
    const found = parts.map((part) =>
      view.devices.has(part.uuid)
        ? appliancesIn(part, appliancesOf(view, view.devices.get(part.uuid)!, ''))[0]
        : undefined,
    )
    const locations = locationsOf(found.filter((one) => one !== undefined))
    const reports = new Map(
      await Promise.all(locations.map(async (uuid) => [uuid, await readReports(cloud, uuid)] as const)),
    )
    return found.map((one) => one && stateOf(one, reports.get(one.device.locationId)?.get(one.device.uuid)?.elements))
  }

  /** Whether the device is still the user's, by the cloud's list and not the cached one. */
  async owns(uuid: string): Promise<boolean> {
    return (await this.#context.inventory.view('current')).devices.has(uuid)
  }

  noteActivity(entry: NewEntry): Promise<void> {
    return recordActivity(this.#context, entry)
  }

  clientName(): Promise<string | undefined> {
    return this.#context.records.clientNameOf(this.#context.caller.connectionId)
  }

  /** For the audit line, and for the activity. */
  noteCancelled(targets: CallResult[], schedule: string | undefined): Promise<void> {
    this.#context.callResults.push(...targets)
    const routine = schedule === undefined ? undefined : { id: schedule }
    return this.noteActivity({ by: 'assistant', routine, action: { kind: 'cancel' }, outcome: 'ok', targets })
  }

  /** From now on `undo` must not reach past this schedule to an earlier command. */
  noteScheduled(schedule: string): Promise<void> {
    const { records, caller } = this.#context
    return records.lastChanges.note(ownerOf(caller), { schedule }).catch(records.onError)
  }

  /** Rows that a preview has left as `planned` are `scheduled`, in the audit line too. */
  markScheduled(): void {
    for (const entry of this.#context.callResults) if (entry.status === 'planned') entry.status = 'scheduled'
  }
}
