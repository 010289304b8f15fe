import type { Group } from '../../rogo/records.js'
import { quote } from '../answers/error-messages.js'
import { isInRoom, mention, type Appliance } from '../devices/appliances.js'
import type { Candidate, Layout, Place } from '../inventory/layout.js'
import { hasRun } from './match.js'
import type { Name } from './name.js'
import { PhraseBook } from './phrase-book.js'
import { isPartOfRoomName, namesOfRoom, shortRoomName } from './room-names.js'
import { things } from './words.js'

const MAX_NAMED = 6
const knownThings = new PhraseBook(things)

/**
 * The appliances that are named after one of these rooms but are not in it, such as a gang `Đèn bếp` in the hallway.
 */
export function namedAfterRooms(layout: Layout, rooms: readonly Place<Group>[] = []): Appliance[] {
  const isInside = (appliance: Appliance): boolean => rooms.some(({ record }) => isInRoom(appliance, record.uuid))
  const found = rooms.flatMap((room) => {
    const saysRoom = roomTestFor(room)
    return layout.candidates
      .filter((one) => one.device.locationId === room.record.locationId && one.names.some(saysRoom))
      .filter((one) => !saysItsOwnRoom(layout, one))
      .flatMap(({ appliances }) => appliances)
  })
  // A gang that the householder has put in a room is there, whatever its name says.
  return [...new Set(found)].filter((one) => !isInside(one) && one.ownRoomId === undefined)
}

export function passedOverNote(appliances: readonly Appliance[]): string[] {
  if (appliances.length === 0) return []
  const names = appliances.slice(0, MAX_NAMED).map((one) => (one.room ? mention(one) : `${quote(one.name)} in no room`))
  const more = appliances.length > names.length ? ` and ${appliances.length - names.length} more` : ''
  return [
    `These devices are named after that room, but are not in it, and were left out: ${names.join(', ')}${more}. Tell the user, who may mean them too.`,
  ]
}

/** `Đèn bếp` and `Kitchen light` say the kitchen. `Bếp từ` is a stove, and `Đèn WC bếp` says a toilet. */
function roomTestFor(room: Place<Group>): (name: Name) => boolean {
  const fullNames = namesOfRoom(room).filter(({ words }) => words.some((word) => /\p{L}/u.test(word)))
  const roomNames = [...fullNames, ...fullNames.flatMap((name) => shortRoomName(name) ?? [])]
  return (name) => roomNames.some((roomName) => isPartOfRoomName(name, roomName) && !isPartOfThing(name, roomName))
}

/** The `ngủ` of `Đèn ngủ`, a night lamp, is not the bedroom. */
function isPartOfThing(name: Name, roomName: Name): boolean {
  const isLonger = ({ words }: Name): boolean => words.length > roomName.words.length
  return knownThings.phrasesIn(name).some((phrase) => isLonger(phrase) && hasRun(phrase, roomName))
}

/** `Đèn phòng ngủ 2` in `Phòng ngủ 2` says its own room, and not `Phòng ngủ`. */
function saysItsOwnRoom(layout: Layout, { device, names }: Candidate): boolean {
  const own = layout.room(device.groupId)
  return own !== undefined && names.some(roomTestFor(own))
}
