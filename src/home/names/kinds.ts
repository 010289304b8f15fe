import { isSame, type Named } from './match.js'
import { parseAskedName, partOf, type Name } from './name.js'
import { PhraseBook, phraseList } from './phrase-book.js'
import { isPartOfRoomName, isShortNameOf, namesOfRoom } from './room-names.js'
import { roomNouns } from './room-words.js'
import { fillers, kindWords, things } from './words.js'

export type Kind = keyof typeof kindWords

/** A request for a kind of device. It has `rooms` if it says where. */
export interface KindRequest<Room> {
  kind: Kind
  rooms?: Room[]
  /** The query gave only a part of the room's name, so it may also be part of a device's name, as `đèn bếp` is. */
  inShort?: boolean
}

const kinds = new PhraseBook(kindWords)
const knownThings = new PhraseBook(things)
const [fillerList, roomNounList] = [phraseList(fillers), phraseList(roomNouns)]

/** Reads `máy lạnh`, `đèn phòng khách` or `the lights in the kitchen`. Nothing if the text says more than that. */
export function readKindRequest<Room extends Named>(
  text: string,
  rooms: readonly Room[],
): KindRequest<Room> | undefined {
  const query = withoutFillers(parseAskedName(text))
  const kind = kinds.senseOf(query)
  if (kind) return { kind }

  const inRooms = (fits: (room: Named, place: Name) => boolean): KindRequest<Room> | undefined =>
    waysToSplit(query)
      .map(({ kind, place }) => ({ kind, rooms: rooms.filter((room) => fits(room, place)) }))
      .find((request) => request.rooms.length > 0)
  const inFull = inRooms((room, place) => isCalled(room, place) || isCalled(room, withoutFillers(place)))
  // `đèn ngủ` is a night lamp, and not the lights of `Phòng ngủ`.
  if (inFull || knownThings.senseOf(query)) return inFull
  const inShort = inRooms(isCalledInShort) ?? inRooms(isCalledInPart)
  return inShort && { ...inShort, inShort: true }
}

/** Each way to take the query as a kind with a place after it, or before it. */
function waysToSplit(query: Name): { kind: Kind; place: Name }[] {
  return query.words.slice(1).flatMap((_, index) => {
    const [left, right] = [partOf(query, 0, index + 1), partOf(query, index + 1)]
    const [first, last] = [kinds.senseOf(left), kinds.senseOf(right)]
    return [...(first ? [{ kind: first, place: right }] : []), ...(last ? [{ kind: last, place: left }] : [])]
  })
}

function isCalled(room: Named, place: Name): boolean {
  return place.words.length > 0 && namesOfRoom(room).some((name) => isSame(place, name))
}

function isCalledInShort(room: Named, place: Name): boolean {
  return isShortNameOf(room, withoutFillers(place))
}

function isCalledInPart(room: Named, place: Name): boolean {
  const part = withoutFillers(place)
  return roomNounList.termsIn(part).length > 0 && namesOfRoom(room).some((name) => isPartOfRoomName(name, part))
}

/** `all the lights` without `all the`. */
export function withoutFillers(name: Name): Name {
  return fillerList.trim(name)
}
