import { GatewayError } from '../../base/errors.js'
import type { Device, DeviceChanges } from '../../rogo/records.js'
import { nameOf } from './appliances.js'
import { mayControl } from '../choices/choices.js'
import { needsUnlock } from '../control/plan/doors.js'
import { elementsOf } from './elements.js'
import type { CallContext } from '../call-context.js'
import { withCallResults } from '../activity/call-results.js'
import { isOpenedByPlace } from '../scenes/scene-targets.js'
import { notFound, quote } from '../answers/error-messages.js'

export async function updateDevice(
  context: CallContext,
  uuid: string,
  asked: DeviceChanges,
): Promise<{ device: Device; notApplied: string[] }> {
  const { cloud, caller, callResults } = context
  const given = Object.entries(asked).filter(([, value]) => value !== undefined)
  if (given.length === 0)
    throw new GatewayError('invalid_arguments', 'Give at least one of label, desc, locationId and groupId.')
  const before = await editable(context, uuid)
  const changes: DeviceChanges = Object.fromEntries(given.filter(([field, value]) => before[field] !== value))
  if (Object.keys(changes).length === 0) return { device: before, notApplied: [] }

  await checkPlaces(context, before, changes)
  await keepDoorsGuarded(context, before, { ...before, ...changes })
  await withCallResults(callResults, [{ uuid, name: nameOf(before) }], 'updated', () =>
    cloud.updateDevice(caller.userId, uuid, changes),
  ).finally(() => noteChange(context))

  const device = await readBack(context, uuid)
  const notApplied = Object.keys(changes).filter((field) => device[field] !== changes[field as keyof DeviceChanges])
  if (notApplied.length < Object.keys(changes).length) return { device, notApplied }
  callResults.at(-1)!.status = 'failed'
  throw new GatewayError(
    'not_done',
    `The cloud took the update, but did not change ${notApplied.join(', ')}. Use the maker's app for that.`,
  )
}

export async function deleteDevice(context: CallContext, uuid: string): Promise<void> {
  const { cloud, caller, callResults } = context
  const device = await editable(context, uuid)
  await keepDoorsGuarded(context, device, undefined)
  await withCallResults(callResults, [{ uuid, name: nameOf(device) }], 'deleted', () =>
    cloud.deleteDevice(caller.userId, uuid),
  ).finally(() => noteChange(context))
}

/** An edit of a switch touches all its gangs, so each must allow it. Which one does not is not told: it may be hidden. */
async function editable({ inventory, callResults }: CallContext, uuid: string): Promise<Device> {
  const view = await inventory.view('fresh')
  const device = view.devices.get(uuid) ?? notFound('device', uuid)
  if (view.allElementsOf(uuid).every(mayControl)) return device
  callResults.push({ uuid, name: nameOf(device), status: 'denied' })
  throw new GatewayError(
    'forbidden',
    `Nothing was changed. The householder does not let assistants edit ${quote(nameOf(device))}.`,
  )
}

function noteChange({ inventory, announceChange }: CallContext): Promise<void> {
  inventory.forgetDevices()
  return announceChange()
}

async function checkPlaces(
  { inventory }: CallContext,
  device: Device,
  { locationId, groupId }: DeviceChanges,
): Promise<void> {
  if (locationId !== undefined && !(await inventory.places('locations', 'current')).has(locationId))
    notFound('location', locationId)
  if (groupId === undefined) return
  const group = (await inventory.places('groups', 'current')).get(groupId) ?? notFound('group', groupId)
  if (group.locationId === (locationId ?? device.locationId)) return
  const cure = `Give locationId ${quote(group.locationId)} with it, or choose another group.`
  throw new GatewayError('invalid_arguments', `The group ${quote(group.label)} is in another location. ${cure}`)
}

/** Doors are told by their labels and found in scenes by their rooms, so an edit could take one out from under the rule. */
async function keepDoorsGuarded(context: CallContext, before: Device, after: Device | undefined): Promise<void> {
  const choices = await context.inventory.choices()
  const elements = elementsOf(before, choices)
  const doors = elements.filter(({ door }) => door)
  if (context.caller.allowUnlock || doors.length === 0) return
  const refuse = (what: string): never => {
    context.callResults.push({ uuid: before.uuid, name: nameOf(before), status: 'denied' })
    throw new GatewayError('forbidden', `Nothing was changed. ${quote(before.label)} is a door. ${needsUnlock(what)}`)
  }
  if (after && elementsOf(after, choices).some(({ id, door }) => !door && doors.some((was) => was.id === id))) {
    refuse('A label that no longer says so')
  }
  const places = (['groupId', 'vgroupId', 'locationId'] as const)
    .filter((field) => before[field] !== after?.[field])
    .flatMap((field) => [before[field] ?? [], after?.[field] ?? []].flat())
  if (places.length > 0 && (await isOpenedByPlace(context, elements, places)))
    refuse('Taking it to or from a place where a scene or a schedule would open it')
}

async function readBack({ cloud, caller }: CallContext, uuid: string): Promise<Device> {
  const unread =
    'The update was sent and may have happened, but the device could not be read back. Check with get_device.'
  const device = await cloud.device(caller.userId, uuid).catch((cause: unknown) => {
    throw new GatewayError('cloud_error', unread, { cause })
  })
  if (!device) throw new GatewayError('cloud_error', unread)
  return device
}
