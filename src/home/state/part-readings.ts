import type { Readings } from '../../rogo/attributes-readings.js'
import type { CallContext } from '../call-context.js'
import { StoredDevices } from '../control/select/stored-devices.js'
import type { Part } from '../control/select/stored-targets.js'
import { stateOf } from './readings.js'
import { reportTimeOf } from './report-time.js'
import { locationsOf, ownOnlineCheck, readOnlineCheck, readReports, type OnlineCheck, type Reports } from './reports.js'

/** What one reading says of a device or gang. */
export interface PartReading {
  /** Absent while the device is offline, hidden or gone. */
  readings?: Readings
  reportedAt?: number
  offline?: boolean
  lost?: 'hidden' | 'gone'
}

/** The state of the devices that conditions name, with one read for each of their locations. */
export class PartReadings {
  private constructor(
    private readonly context: CallContext,
    readonly devices: StoredDevices,
    /** By location. */
    readonly reports: ReadonlyMap<string, Reports>,
    private readonly isOnline: OnlineCheck,
  ) {}

  /** Goes by the cached list of devices, and does not ask who is online. */
  static async read(context: CallContext, parts: readonly Part[]): Promise<PartReadings> {
    const devices = new StoredDevices(await context.inventory.view('recent'))
    const locations = locationsOf(parts.flatMap((part) => devices.appliancesOf(part)))
    const read = async (uuid: string): Promise<[string, Reports]> => [uuid, await readReports(context.cloud, uuid)]
    return new PartReadings(context, devices, new Map(await Promise.all(locations.map(read))), ownOnlineCheck)
  }

  /** The same reports, to act on. A sensor that is offline, or has gone to another user, must not start anything. */
  async checked(): Promise<PartReadings> {
    const { context } = this
    const [view, isOnline] = await Promise.all([context.inventory.provenView('current'), readOnlineCheck(context)])
    return new PartReadings(context, new StoredDevices(view), this.reports, isOnline)
  }

  of(part: Part): PartReading {
    const [appliance] = this.devices.appliancesOf(part)
    if (this.devices.isHidden(part)) return { lost: 'hidden' }
    if (!appliance) return { lost: 'gone' }
    const { device } = appliance
    const report = this.reports.get(device.locationId)?.get(device.uuid)
    if (this.isOnline(device, report?.elements) === false) return { offline: true }
    return { readings: stateOf(appliance, report?.elements), reportedAt: reportTimeOf(report) }
  }
}
