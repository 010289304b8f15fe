import { GatewayError } from '../base/errors.js'
import type { Command } from '../rogo/attributes.js'
import type { Device, DeviceChanges, DeviceState, Group, Location, User } from '../rogo/records.js'
import type { Stop } from '../store/store.js'
import { controlHome, type ControlRequest } from './control/control-home.js'
import { sendAction, sendCommand, type Action } from './control/direct.js'
import type { ControlResult, Progress } from './control/order.js'
import { deleteDevice, updateDevice } from './device-edits.js'
import { deviceByMac, readDeviceState, readLocationStates, type DeviceReport } from './device-states.js'
import type { Household, JournalEntry } from './household.js'
import { isIn } from './layout.js'
import { readOverview, type Overview, type OverviewQuery } from './overview.js'
import { activateScene, listScenes, type SceneRow } from './scenes/scenes.js'
import { complete, search, type Completable, type Found } from './search.js'
import { notFound } from './wording.js'

type Watch = (uuid: string, changed: () => void) => Promise<Stop>

/**
 * One user's home, for one call: a handler's only way to the cloud. Every method checks ownership, and someone
 * else's id is "not found" like one that does not exist. Every command passes the door rule.
 */
export class Home {
  readonly #household: Household
  readonly #watch: Watch

  constructor(household: Household, watch: Watch) {
    this.#household = household
    this.#watch = watch
  }

  /** The writes of this call so far. */
  get journal(): readonly JournalEntry[] {
    return this.#household.journal
  }

  async user(): Promise<User> {
    const { cloud, caller } = this.#household
    const user = await cloud.user(caller.userId)
    if (user) return user
    throw new GatewayError(
      'not_found',
      'The profile of this account was not found. Its devices may still work: try get_home.',
    )
  }

  async locations(): Promise<Location[]> {
    return [...(await this.#household.inventory.fresh('locations')).values()]
  }

  async groups(locationId?: string): Promise<Group[]> {
    const { inventory } = this.#household
    const [groups] = await Promise.all([inventory.fresh('groups'), locationId && inventory.location(locationId)])
    return [...groups.values()].filter((group) => !locationId || group.locationId === locationId)
  }

  async devices({ locationId, groupId }: { locationId?: string; groupId?: string } = {}): Promise<Device[]> {
    const { inventory } = this.#household
    const [devices] = await Promise.all([
      inventory.fresh('devices'),
      locationId && inventory.location(locationId),
      groupId && inventory.group(groupId),
    ])
    return [...devices.values()].filter(
      (device) => (!locationId || device.locationId === locationId) && (!groupId || isIn(device, groupId)),
    )
  }

  async device(uuid: string): Promise<Device> {
    const { cloud, caller, inventory } = this.#household
    await inventory.device(uuid)
    return (await cloud.device(caller.userId, uuid)) ?? notFound('device', uuid)
  }

  /** Gives the device as the cloud has it afterwards, and the fields that the cloud left as they were. */
  updateDevice(uuid: string, changes: DeviceChanges): Promise<{ device: Device; notApplied: string[] }> {
    return updateDevice(this.#household, uuid, changes)
  }

  deleteDevice(uuid: string): Promise<void> {
    return deleteDevice(this.#household, uuid)
  }

  async deviceState(uuid: string): Promise<DeviceReport> {
    return readDeviceState(this.#household, await this.#household.inventory.device(uuid))
  }

  async deviceStateByMac(locationId: string, mac: string): Promise<DeviceReport> {
    return readDeviceState(this.#household, await deviceByMac(this.#household, locationId, mac))
  }

  locationStates(locationId: string): Promise<DeviceState[]> {
    return readLocationStates(this.#household, locationId)
  }

  /** Calls `changed` whenever the device reports a new state, until stopped. */
  watchState(uuid: string, changed: () => void): Promise<Stop> {
    return this.#watch(uuid, changed)
  }

  async search(text: string): Promise<Found[]> {
    return search(await this.#household.inventory.layout('fresh'), text)
  }

  async complete(kind: Completable, typed: string): Promise<string[]> {
    return complete(await this.#household.inventory.layout('recent'), kind, typed)
  }

  overview(query: OverviewQuery): Promise<Overview> {
    return readOverview(this.#household, query)
  }

  /** Changes what a person names, in plain units. */
  control(request: ControlRequest, progress?: Progress): Promise<ControlResult> {
    return controlHome(this.#household, request, progress)
  }

  /** Sends one attribute in raw units. */
  command(uuid: string, elementIds: readonly number[], command: Command, progress?: Progress): Promise<ControlResult> {
    return sendCommand(this.#household, uuid, elementIds, command, progress)
  }

  /** Changes one setting of one device, and no other. */
  act(uuid: string, action: Action, progress?: Progress): Promise<ControlResult> {
    return sendAction(this.#household, uuid, action, progress)
  }

  scenes(location?: string): Promise<SceneRow[]> {
    return listScenes(this.#household, location)
  }

  activateScene(scene: string, location?: string): Promise<SceneRow> {
    return activateScene(this.#household, scene, location)
  }
}
