import { GatewayError } from '../base/errors.js'
import { readingsOf, type Readings } from '../rogo/attributes-readings.js'
import type { Device, DeviceState } from '../rogo/records.js'
import type { Household } from './household.js'
import type { Lists } from './inventory-cache.js'
import { plainMac } from './names/name.js'
import { quote } from './wording.js'

export interface DeviceReport extends DeviceState {
  /** By element, in plain units. */
  readings: Record<string, Readings>
}

export async function readDeviceState({ cloud }: Household, { uuid, mac }: Device): Promise<DeviceReport> {
  const reported = await cloud.deviceState(uuid)
  const elements = reported?.state[uuid]
  const readings: DeviceReport['readings'] = {}
  for (const id in elements) readings[id] = readingsOf(elements[id])
  return { mac, devId: uuid, state: elements ? { [uuid]: elements } : {}, updatedAt: reported?.updatedAt, readings }
}

export async function deviceByMac({ inventory }: Household, locationId: string, mac: string): Promise<Device> {
  await inventory.location(locationId)
  const wanted = plainMac(mac)
  const findIn = (devices: Lists['devices']): Device | undefined =>
    [...devices.values()].find(
      (device) => device.locationId === locationId && wanted && plainMac(device.mac) === wanted,
    )
  const device = findIn(await inventory.recent('devices')) ?? findIn(await inventory.current('devices'))
  if (device) return device
  throw new GatewayError(
    'not_found',
    `A device with the mac ${quote(mac)} was not found in that location. Call list_devices for the macs.`,
  )
}

/** The cloud also keeps the states of devices that were deleted or have gone to someone else. */
export async function readLocationStates({ cloud, inventory }: Household, locationId: string): Promise<DeviceState[]> {
  await inventory.location(locationId)
  const [states, devices] = await Promise.all([cloud.locationStates(locationId), inventory.current('devices')])
  return states
    .filter(({ devId }) => devices.has(devId))
    .map(({ mac, devId, state, updatedAt }) => ({
      mac,
      devId,
      state: Object.fromEntries(Object.entries(state).filter(([uuid]) => devices.has(uuid))),
      updatedAt,
    }))
}
