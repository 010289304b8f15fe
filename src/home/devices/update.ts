import { GatewayError } from '../../base/errors.js'
import type { Device, DeviceChanges } from '../../rogo/records.js'
import { withCallResults } from '../activity/call-results.js'
import { notFound, quote, withPreface } from '../answers/error-messages.js'
import type { CallContext } from '../call-context.js'
import { findOneDevice } from '../names/find-one-device.js'
import { withChoicesUrl } from '../names/name-not-found.js'
import { nameOf } from './appliances.js'
import { createRoomOnce, findDestination } from './destination-room.js'
import { announceEdit, editableDevice, keepDoorsGuarded } from './edit-rules.js'

const NOTHING_CHANGED = 'Nothing was changed.'

/** The changes to a device's record. `room` is `groupId` by name. */
export interface DeviceEdit extends DeviceChanges {
  room?: string
  createRoom?: boolean
}

export interface UpdatedDevice {
  /** The device's record in the cloud after the edit. */
  device: Device
  /** The fields that the cloud left as they were. */
  notApplied: string[]
  /** Set if the edit named a room. */
  room?: string
  createdRoom?: true
}

/** The whole device that a name stands for. The label and the room in the cloud belong to a switch, and not to one gang. */
export async function findDeviceToEdit(context: CallContext, text: string): Promise<Device> {
  const finding = context.inventory.layout('current').then((layout) => {
    const { device, element, name, appliances } = findOneDevice(layout, text)
    if (element === undefined || appliances[0]!.siblings.length === 1) return device
    const page = context.choicesUrl
      ? ` The user can give one gang another name or its own room at ${context.choicesUrl}`
      : ''
    const problem = `${quote(name)} is one gang of ${quote(nameOf(device))} (${device.uuid}). To change all its gangs, name that switch.`
    throw new GatewayError('invalid_arguments', `${problem}${page}`)
  })
  return withPreface(NOTHING_CHANGED, withChoicesUrl(context, finding))
}

export async function updateDevice(context: CallContext, uuid: string, edit: DeviceEdit): Promise<UpdatedDevice> {
  const { room: roomName, createRoom = false, ...asked } = edit
  if (roomName === undefined && Object.values(asked).every((value) => value === undefined))
    throw new GatewayError('invalid_arguments', 'Give at least one of label, desc, room, locationId and groupId.')
  const before = await editableDevice(context, uuid)
  await checkPlaces(context, before, changesTo(before, asked))
  if (roomName === undefined) return apply(context, before, asked)

  const destination = { room: roomName, createRoom, locationId: asked.locationId ?? before.locationId }
  const finding = context.inventory.layout('current').then((layout) => findDestination(layout, destination))
  const existing = await withPreface(NOTHING_CHANGED, finding)
  if (asked.groupId !== undefined && asked.groupId !== existing?.record.uuid)
    throw new GatewayError(
      'invalid_arguments',
      `${NOTHING_CHANGED} room and groupId name different rooms. Give one of them.`,
    )
  // An edit that will be refused must not leave a new room behind.
  if (!existing) await keepDoorsGuarded(context, before, { ...before, ...changesTo(before, asked), groupId: undefined })

  const { room, created } = existing ? { room: existing, created: false } : await createRoomOnce(context, destination)
  const moving = apply(context, before, { ...asked, groupId: room.record.uuid })
  if (!created) return { ...(await moving), room: room.name }
  return {
    ...(await withPreface(`The room ${quote(room.name)} was made.`, moving)),
    room: room.name,
    createdRoom: true,
  }
}

function changesTo(before: Device, asked: DeviceChanges): DeviceChanges {
  return Object.fromEntries(
    Object.entries(asked).filter(([field, value]) => value !== undefined && value !== before[field]),
  )
}

async function apply(context: CallContext, before: Device, asked: DeviceChanges): Promise<UpdatedDevice> {
  const { cloud, caller, callResults } = context
  const [{ uuid }, changes] = [before, changesTo(before, asked)]
  if (Object.keys(changes).length === 0) return { device: before, notApplied: [] }

  await keepDoorsGuarded(context, before, { ...before, ...changes })
  await withCallResults(callResults, [{ uuid, name: nameOf(before) }], 'updated', () =>
    cloud.updateDevice(caller.userId, uuid, changes),
  ).finally(() => announceEdit(context))

  const device = await readBack(context, uuid)
  const notApplied = Object.keys(changes).filter((field) => device[field] !== changes[field as keyof DeviceChanges])
  if (notApplied.length < Object.keys(changes).length) return { device, notApplied }
  callResults.at(-1)!.status = 'failed'
  throw new GatewayError(
    'not_done',
    `The cloud took the update, but did not change ${notApplied.join(', ')}. Use the maker's app for that.`,
  )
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
  const advice = `Give locationId ${quote(group.locationId)} with it, or choose another group.`
  throw new GatewayError('invalid_arguments', `The group ${quote(group.label)} is in another location. ${advice}`)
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
