import { Attr, onlineCodes } from '../../rogo/attributes.js'
import type { ProjectCloud } from '../../rogo/project-cloud.js'
import type { Device, ElementStates } from '../../rogo/records.js'
import type { Appliance } from '../devices/appliances.js'
import type { CallContext } from '../call-context.js'
import { plainMac } from '../names/name.js'
import { within } from '../../base/optional-read.js'

/** The longest that an answer waits to learn which devices are online. */
const STATUS_PATIENCE_MS = 2000

export interface Report {
  elements: ElementStates
  updatedAt: string | undefined
}
/** What the devices of one location last reported, by device uuid. */
export type Reports = Map<string, Report>
export type OnlineCheck = (device: Device, reported: ElementStates | undefined) => boolean | undefined

export async function readReports(cloud: ProjectCloud, locationId: string): Promise<Reports> {
  const reports: Reports = new Map()
  for (const { devId, state, updatedAt } of locationId ? await cloud.locationStates(locationId) : []) {
    for (const [uuid, elements] of Object.entries(state))
      if (uuid === devId || !reports.has(uuid)) reports.set(uuid, { elements, updatedAt })
  }
  return reports
}

export function locationsOf(appliances: readonly Appliance[]): string[] {
  return [...new Set(appliances.map(({ device }) => device.locationId))]
}

/**
 * If the cloud does not list a device or does not answer, the device's connection is unknown. It is never called
 * offline.
 */
export async function readOnlineCheck({ cloud, caller, inventory }: CallContext): Promise<OnlineCheck> {
  const [statuses = [], { all: devices }] = await Promise.all([
    within(STATUS_PATIENCE_MS, cloud.thingStatuses(caller.userId)),
    inventory.view('recent'),
  ])
  const known = new Map<string, boolean>()
  for (const { thingId, status } of statuses) {
    const online = isOnline(status)
    // A thing may be listed with an old connection beside its live one.
    if (online !== undefined && thingId) known.set(plainMac(thingId), online || (known.get(plainMac(thingId)) ?? false))
  }
  return (device, reported) => {
    const ids = [device.uuid, device.mac, device.rootUuid, devices.get(device.rootUuid ?? '')?.mac]
    const listed = ids.map((id) => known.get(plainMac(id ?? ''))).find((online) => online !== undefined)
    return ownOnlineCheck(device, reported) ?? listed
  }
}

/** Goes by what the device's own report says, which only some devices do. */
export const ownOnlineCheck: OnlineCheck = (_, reported = {}) =>
  Object.values(reported)
    .map((element) => isOnline(element[Attr.online]?.[1]))
    .find((online) => online !== undefined)

function isOnline(code: number | undefined): boolean | undefined {
  return code === onlineCodes.online ? true : code === onlineCodes.offline ? false : undefined
}
