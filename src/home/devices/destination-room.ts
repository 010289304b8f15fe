import { GatewayError } from '../../base/errors.js'
import type { Group } from '../../rogo/records.js'
import { listed, quote } from '../answers/error-messages.js'
import type { CallContext } from '../call-context.js'
import type { Layout, Place } from '../inventory/layout.js'
import { requireOneRoom } from '../names/find-in-scope.js'
import { match, Tier } from '../names/match.js'
import { parseName } from '../names/name.js'
import { isShortNameOf, matchRooms } from '../names/room-names.js'

const MAX_LABEL_LENGTH = 255
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}]/u

/** Where a device is to go: a room by its name, in one home. */
export interface Destination {
  room: string
  locationId: string
  createRoom: boolean
}

/** Finds the room that a device is to go to. It gives nothing if the room does not exist and may be made. */
export function findDestination(
  layout: Layout,
  { room: text, locationId, createRoom }: Destination,
): Place<Group> | undefined {
  const groups = layout.rooms.filter(({ record }) => record.locationId === locationId)
  const rooms = layout.roomsAt(locationId)
  const { found, tier } = matchRooms(text, rooms)
  const inShort = rooms.filter((room) => isShortNameOf(room, parseName(text)))
  // Someone who asks for a new `Phòng ngủ` does not mean `Phòng ngủ 2`.
  const byWords = inShort.length > 0 || createRoom ? inShort : found
  const meant = tier < Tier.words ? found : byWords
  requireOneRoom(layout, text, meant)
  if (meant[0]) return meant[0]

  const tag = match(text, groups)
  if (tag.tier <= Tier.unaccented)
    throw invalid(`${quote(text)} is a tag, and not a room. Give a room, or another name for a new one.`)
  if (createRoom) return checkLabel(layout, text)
  const names = listed(rooms.map(({ name }) => quote(name)))
  const elsewhere = layout.locations.length > 1 ? ' For a room of another home, give locationId too.' : ''
  throw new GatewayError(
    'not_found',
    `The room ${quote(text)} was not found. The rooms are: ${names}. To make it, give createRoom: true.${elsewhere}`,
  )
}

/** Makes the room, unless another call has just made it: a model may send one call for each new device, all at once. */
export async function createRoomOnce(
  context: CallContext,
  destination: Destination,
): Promise<{ room: Place<Group>; created: boolean }> {
  const { cloud, caller, inventory, inFlight, signal } = context
  const readRoom = async (): Promise<Place<Group> | undefined> => {
    await inventory.places('groups', 'fresh')
    return findDestination(await inventory.layout('current'), destination)
  }
  const lock = await inFlight.lockDevices([destination.locationId], signal)
  try {
    const existing = await readRoom()
    if (existing) return { room: existing, created: false }
    await cloud.createRoom(caller.userId, destination.locationId, labelOf(destination.room))
    const room = await readRoom()
    if (room) return { room, created: true }
    throw new GatewayError(
      'not_done',
      'The cloud took the new room, but does not list it yet, so the device was not changed. Check with list_groups.',
    )
  } finally {
    await lock.end()
  }
}

function checkLabel(layout: Layout, text: string): undefined {
  const label = labelOf(text)
  if (layout.room(label) || /^[\da-f-]{24,36}$/i.test(label))
    throw invalid(`${quote(text)} is an id, and no room of this home has it. Give the room's name.`)
  if ([...label].length > MAX_LABEL_LENGTH || UNPRINTABLE.test(label) || parseName(label).words.length === 0)
    throw invalid(
      `A room's name needs a letter or a number, at most ${MAX_LABEL_LENGTH} characters, and no invisible ones.`,
    )
}

function labelOf(text: string): string {
  return text.normalize('NFC').replace(/\s+/g, ' ').trim()
}

function invalid(problem: string): GatewayError {
  return new GatewayError('invalid_arguments', problem)
}
