import { GatewayError } from '../../base/errors.js'
import type { Readings } from '../../rogo/attributes-readings.js'
import type { Device, DeviceState, ElementStates } from '../../rogo/records.js'
import type { View } from '../choices/assistant-view.js'
import { withoutHidden } from '../choices/without-hidden.js'
import type { Element } from '../devices/elements.js'
import type { CallContext } from '../call-context.js'
import { plainMac } from '../names/name.js'
import { readingsFor } from './readings.js'
import { quote } from '../answers/error-messages.js'

export interface DeviceReport extends DeviceState {
  /** By element, in plain units. */
  readings: Record<string, Readings>
}

export async function readDeviceState({ cloud, inventory }: CallContext, uuid: string): Promise<DeviceReport> {
  const view = await inventory.viewWith(uuid)
  const { mac } = view.devices.get(uuid)!
  const reported = await cloud.deviceState(uuid)
  const elements = view.visibleState(uuid, reported?.state[uuid])
  const elementOf = (id: string): Element | undefined => view.allElementsOf(uuid).find((one) => one.id === Number(id))
  const readings: DeviceReport['readings'] = {}
  for (const id in elements) readings[id] = readingsFor(elementOf(id), elements[id])
  return { mac, devId: uuid, state: elements ? { [uuid]: elements } : {}, updatedAt: reported?.updatedAt, readings }
}

export async function deviceByMac({ inventory }: CallContext, locationId: string, mac: string): Promise<Device> {
  await inventory.location(locationId)
  const wanted = plainMac(mac)
  const findIn = ({ devices }: View): Device | undefined =>
    [...devices.values()].find(
      (device) => device.locationId === locationId && wanted && plainMac(device.mac) === wanted,
    )
  const device = findIn(await inventory.view('recent')) ?? findIn(await inventory.view('current'))
  if (device) return device
  throw new GatewayError(
    'not_found',
    `A device with the mac ${quote(mac)} was not found in that location. Call list_devices for the macs.`,
  )
}

/** The cloud also keeps the states of devices that were deleted or have gone to someone else. */
export async function readLocationStates(
  { cloud, inventory }: CallContext,
  locationId: string,
): Promise<DeviceState[]> {
  await inventory.location(locationId)
  const [states, view] = await Promise.all([cloud.locationStates(locationId), inventory.view('current')])
  const visible = ([uuid, elements]: [string, ElementStates]): [string, ElementStates][] => {
    const shown = view.visibleState(uuid, elements)
    return shown ? [[uuid, shown]] : []
  }
  const own = states
    .filter(({ devId }) => view.devices.has(devId))
    .map(({ mac, devId, state, updatedAt }) => ({
      mac,
      devId,
      state: Object.fromEntries(Object.entries(state).flatMap(visible)),
      updatedAt,
    }))
  return withoutHidden(own, view.hidden)
}
