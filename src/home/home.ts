import { GatewayError } from '../base/errors.js'
import { offsetAt } from '../base/home-time.js'
import type { Device, DeviceState, Group, Location, User } from '../rogo/records.js'
import type { Stop } from '../store/store.js'
import { withoutHidden } from './choices/without-hidden.js'
import { Commands } from './commands.js'
import { deleteDevice } from './devices/delete.js'
import { findDeviceToEdit, updateDevice, type DeviceEdit, type UpdatedDevice } from './devices/update.js'
import { deviceByMac, readDeviceState, readLocationStates, type DeviceReport } from './state/device-states.js'
import type { Activity } from './activity/activity-log.js'
import { withOlderFields, type OlderEntry } from './activity/older-activity.js'
import { readActivity, type ActivityQuery } from './activity/read-activity.js'
import { recorded } from './activity/record-activity.js'
import type { CallContext } from './call-context.js'
import { auditTarget, type AuditTarget } from './activity/targets.js'
import { isIn } from './inventory/layout.js'
import { withChoicesUrl } from './names/name-not-found.js'
import { HistoryAccess } from './state/history-access.js'
import { readOverview, type Overview, type OverviewQuery } from './state/overview.js'
import { readAppAutomations } from './app-automations/read.js'
import type { AppAutomation } from './app-automations/describe.js'
import { listScenes, type SceneRow } from './scenes/scenes.js'
import { complete, search, type Completable, type Found } from './inventory/search.js'
import type { HomeClock } from './time/home-clock.js'
import { Unattended } from './unattended.js'
import { notFound } from './answers/error-messages.js'

type Watch = (uuid: string, changed: () => void) => Promise<Stop>

/**
 * One user's home, for one call: a handler's only way to the cloud. Every method checks ownership. Another user's id
 * and a hidden device are both "not found", like an id that does not exist. Every command must pass the door rule and
 * the householder's choices.
 */
export class Home {
  readonly #context: CallContext
  readonly #watch: Watch

  constructor(context: CallContext, watch: Watch) {
    this.#context = context
    this.#watch = watch
  }

  /** The writes of this call so far. */
  get callResults(): AuditTarget[] {
    return this.#context.callResults.map(auditTarget)
  }

  /** @deprecated Use `callResults`. */
  get journal(): AuditTarget[] {
    return this.callResults
  }

  /** Plans and sends commands. A tool uses `control` and the like, which also keep the timers right. */
  get commands(): Commands {
    return new Commands(this.#context)
  }

  /** The methods that schedules use. */
  get unattended(): Unattended {
    return new Unattended(this.#context)
  }

  /** For recording history, and for answering from it. */
  get forHistory(): HistoryAccess {
    return new HistoryAccess(this.#context)
  }

  async user(): Promise<User> {
    const { cloud, caller } = this.#context
    const user = await cloud.user(caller.userId)
    if (user) return this.#shown(user)
    throw new GatewayError(
      'not_found',
      'The profile of this account was not found. Its devices may still work: try get_home.',
    )
  }

  /** The time zone and place of one location, or of the user's first. With `recent`, the call never fails. */
  clock(age: 'fresh' | 'recent', locationId?: string): Promise<HomeClock> {
    return this.#context.clocks.read(this.#context, age, locationId)
  }

  /** Minutes ahead of UTC just now, if the time zone is known. */
  async offsetMinutes(age: 'fresh' | 'recent'): Promise<number | undefined> {
    const { zone, source } = await this.clock(age)
    return source === 'unknown' ? undefined : offsetAt(Date.now(), zone)
  }

  async locations(): Promise<Location[]> {
    return this.#shown([...(await this.#context.inventory.places('locations', 'fresh')).values()])
  }

  async groups(locationId?: string): Promise<Group[]> {
    const { inventory } = this.#context
    const [groups] = await Promise.all([
      inventory.places('groups', 'fresh'),
      locationId && inventory.location(locationId),
    ])
    return this.#shown([...groups.values()].filter((group) => !locationId || group.locationId === locationId))
  }

  async devices({ locationId, groupId }: { locationId?: string; groupId?: string } = {}): Promise<Device[]> {
    const { inventory } = this.#context
    const [{ devices }] = await Promise.all([
      inventory.view('fresh'),
      locationId && inventory.location(locationId),
      groupId && inventory.group(groupId),
    ])
    const isThere = (device: Device): boolean =>
      (!locationId || device.locationId === locationId) && (!groupId || isIn(device, groupId))
    return this.#shown([...devices.values()].filter(isThere))
  }

  async device(uuid: string): Promise<Device> {
    const { cloud, caller, inventory } = this.#context
    await inventory.device(uuid)
    const device = (await cloud.device(caller.userId, uuid)) ?? notFound('device', uuid)
    return this.#shown((await inventory.view('recent')).visibleRecord(device))
  }

  /** The whole device that a name stands for. A name that fits several devices, or one gang of a switch, is an error. */
  async findDeviceToEdit(name: string): Promise<Device> {
    return this.#shown(await findDeviceToEdit(this.#context, name))
  }

  /** Gives the device as the cloud has it afterwards, and the fields that the cloud left as they were. */
  async updateDevice(uuid: string, edit: DeviceEdit): Promise<UpdatedDevice> {
    const action = { kind: 'update' as const, fields: Object.keys(edit).filter((field) => field !== 'createRoom') }
    return this.#shown(await recorded(this.#context, action, () => updateDevice(this.#context, uuid, edit)))
  }

  deleteDevice(uuid: string): Promise<void> {
    return recorded(this.#context, { kind: 'delete' }, () => deleteDevice(this.#context, uuid))
  }

  deviceState(uuid: string): Promise<DeviceReport> {
    return readDeviceState(this.#context, uuid)
  }

  async deviceStateByMac(locationId: string, mac: string): Promise<DeviceReport> {
    const { uuid } = await deviceByMac(this.#context, locationId, mac)
    return readDeviceState(this.#context, uuid)
  }

  locationStates(locationId: string): Promise<DeviceState[]> {
    return readLocationStates(this.#context, locationId)
  }

  /** Calls `changed` whenever the device reports a new state, until stopped. */
  watchState(uuid: string, changed: () => void): Promise<Stop> {
    return this.#watch(uuid, changed)
  }

  async search(text: string): Promise<Found[]> {
    const found = search(await this.#context.inventory.layout('fresh'), text)
    return this.#shown(found.map(({ kind, record }) => ({ kind, record }) as Found))
  }

  async complete(kind: Completable, typed: string): Promise<string[]> {
    return complete(await this.#context.inventory.layout('recent'), kind, typed)
  }

  overview(query: OverviewQuery): Promise<Overview> {
    return withChoicesUrl(this.#context, readOverview(this.#context, query))
  }

  scenes(location?: string): Promise<SceneRow[]> {
    return listScenes(this.#context, location)
  }

  /** The activity of assistants and routines, the newest first. */
  readActivity(query?: ActivityQuery): Promise<Activity> {
    return withChoicesUrl(this.#context, readActivity(this.#context, query))
  }

  /** @deprecated Use `readActivity`. */
  async activity(): Promise<OlderEntry[]> {
    return (await this.readActivity()).entries.map(withOlderFields)
  }

  /** The schedules and automations from the maker's app. */
  appAutomations(offsetMinutes: number): Promise<AppAutomation[]> {
    return readAppAutomations(this.#context, offsetMinutes)
  }

  /** @deprecated Use `appAutomations`. */
  routines(offsetMinutes: number): Promise<AppAutomation[]> {
    return this.appAutomations(offsetMinutes)
  }

  /** Removes the hidden devices from a value, since any record may refer to one. */
  async #shown<Value>(value: Value): Promise<Value> {
    const { inventory } = this.#context
    const hidesAny = [...(await inventory.choices()).values()].some(({ access }) => access === 'hidden')
    return hidesAny ? withoutHidden(value, (await inventory.view('recent')).hidden) : value
  }
}
