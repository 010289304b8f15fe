import type { Readings } from '../rogo/attributes-readings.js'
import { appliancesOf, type Appliance } from './devices/appliances.js'
import { isInPerson } from './choices/in-person.js'
import type { AskedChanges } from './control/plan/changes.js'
import { controlHome, type ControlRequest } from './control/control-home.js'
import type { ControlResult, Manner } from './control/order.js'
import { restore, type Restorable } from './control/undo/restore.js'
import {
  appliancesIn,
  controlStored,
  freshAppliances,
  type Part,
  type StoredTarget,
} from './control/select/stored-targets.js'
import { describeAppliance, fitDevices } from './names/find-devices.js'
import type { Activity } from './activity/activity-log.js'
import { noteActivity } from './activity/record-activity.js'
import type { Household, JournalEntry } from './call-context.js'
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
  readonly #household: Household

  constructor(household: Household) {
    this.#household = household
  }

  /** The targets of this call so far, with their names. */
  get journal(): JournalEntry[] {
    return [...this.#household.journal]
  }

  /** Checks a command for later, and sends nothing. */
  preview(request: ControlRequest, onPlanned: Manner['onPlanned']): Promise<ControlResult> {
    const manner = { dryRun: true, forLater: true, unattended: true, onPlanned }
    return withChoicesUrl(this.#household, controlHome(this.#household, request, manner))
  }

  control(targets: StoredTarget[], changes: AskedChanges, onPlanned: Manner['onPlanned']): Promise<ControlResult> {
    return controlStored(this.#household, targets, changes, { unattended: true, onPlanned })
  }

  activateScene(
    scene: string,
    location: string | undefined,
    manner: Pick<Manner, 'dryRun' | 'onPlanned'>,
  ): Promise<SceneRow> {
    return activateScene(this.#household, scene, location, { ...manner, unattended: true })
  }

  async findScene(text: string, location: string | undefined): Promise<SceneRow> {
    const { scenes, layout } = await readScenes(this.#household, location)
    return rowOf(findScene(text, scenes, layout).scene, layout)
  }

  /** The end of a duration. A pump stops even if the householder has taken it from assistants meanwhile. */
  async restore(settings: readonly Restorable[], onPlanned: Manner['onPlanned']): Promise<ControlResult> {
    const ofDevice = await freshAppliances(this.#household, true)
    return restore(this.#household, settings, ofDevice, { mustStop: true, mayDoNothing: true, onPlanned })
  }

  /** The appliances that a name stands for. More than one device is a question. */
  async find(text: string, location?: string): Promise<Appliance[]> {
    const finding = this.#household.inventory.layout('fresh').then((layout) => {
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
    return withChoicesUrl(this.#household, finding)
  }

  /** Gives the appliances of a part, and none for what is hidden or gone. */
  async appliances(): Promise<(part: Part) => Appliance[]> {
    const layout = await this.#household.inventory.layout('recent')
    const { devices } = layout.lists
    return (part) => (devices.has(part.uuid) ? appliancesIn(part, layout.appliancesOf(devices.get(part.uuid)!)) : [])
  }

  /** One read for each location. Nothing for what is hidden or gone. */
  async readings(parts: readonly Part[]): Promise<(Readings | undefined)[]> {
    const { cloud, inventory } = this.#household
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
    return (await this.#household.inventory.view('current')).devices.has(uuid)
  }

  noteActivity(entry: Omit<Activity, 'at' | 'more'>): Promise<void> {
    return noteActivity(this.#household, entry)
  }

  clientName(): Promise<string | undefined> {
    return this.#household.history.clientNameOf(this.#household.caller.connectionId)
  }

  /** For the audit line, and for the activity. */
  noteCancelled(targets: JournalEntry[], schedule: string | undefined): Promise<void> {
    this.#household.journal.push(...targets)
    const who = isInPerson(this.#household.caller) && { inPerson: true as const, client: 'The householder, in person' }
    return this.noteActivity({ by: 'assistant', ...who, schedule, deed: { kind: 'cancel' }, outcome: 'ok', targets })
  }

  /** From now on `undo` must not reach past this schedule to an earlier command. */
  noteScheduled(schedule: string): Promise<void> {
    const { history, caller } = this.#household
    return history.lastChanges.note(ownerOf(caller), { schedule }).catch(history.onError)
  }

  /** Rows that a preview has left as `planned` are `scheduled`, in the audit line too. */
  markScheduled(): void {
    for (const entry of this.#household.journal) if (entry.status === 'planned') entry.status = 'scheduled'
  }
}
