import { hasRun, isSame, match, startOfRun, type Match, type Named } from './match.js'
import type { Name } from './name.js'
import { PhraseBook, phraseList, type Term } from './phrase-book.js'
import { roomJoins, roomJoinSigns, roomKinds, roomWords } from './room-words.js'

type RoomTerm = Term<keyof typeof roomKinds>

/** If a name has words of several of these, the first says what kind of room it is, and the others where it lies. */
const PRECEDENCE = ['annex', 'room', 'floor'] as const
const kinds = new PhraseBook(roomKinds)
const [joins, roomWordList] = [phraseList(roomJoins), phraseList(roomWords)]

/** Like `match`, but `phòng ngủ` does not find `WC phòng ngủ`. */
export function matchRooms<Room extends Named>(text: string, rooms: readonly Room[]): Match<Room> {
  return match(text, rooms, isPartOfRoomName)
}

/** Whether some words are part of a room's name, and do more than say where that room lies. */
export function isPartOfRoomName(name: Name, words: Name): boolean {
  return hasRun(name, words) && !onlySaysWhere(name, words)
}

/** A room's label, and its description. */
export function namesOfRoom({ names, fallback }: Named): Name[] {
  return [...names, ...(fallback ? [fallback] : [])]
}

/** `bếp` for `Phòng bếp`. Nothing for `Phòng 2`, because the 2 of `đèn 2` numbers a lamp. */
export function shortRoomName(name: Name): Name | undefined {
  const short = roomWordList.trim(name)
  return short.words.some((word) => /\p{L}{2}/u.test(word)) ? short : undefined
}

/** Whether some words are a room's name with or without its word for "room". */
export function isShortNameOf(room: Named, words: Name): boolean {
  const short = shortRoomName(words)
  return short !== undefined && namesOfRoom(room).some((name) => isSame(short, roomWordList.trim(name)))
}

function onlySaysWhere(name: Name, words: Name): boolean {
  const start = startOfRun(name, words)
  const isAmongWords = (term: RoomTerm): boolean => term.start < start + words.words.length && start < term.end
  const terms = kinds.termsIn(name)
  const own = termsOfOwnKind(name, terms)
  if (own.length === 0 || own.some(isAmongWords)) return false
  // `master` names `Phòng ngủ master`, but not `WC master`.
  return own[0]!.sense === 'annex' || terms.some(isAmongWords)
}

/** Vietnamese says first what a room is, and English last: `Sân phòng khách`, `Kitchen garden`. */
function termsOfOwnKind(name: Name, terms: RoomTerm[]): RoomTerm[] {
  const detailAt = terms.findIndex(({ sense, start }) => sense === 'detail' && start > 0)
  const leading = detailAt < 0 ? terms : terms.slice(0, detailAt)
  const kind = PRECEDENCE.find((sense) => leading.some((term) => term.sense === sense))
  const ofKind = leading.filter(({ sense }) => sense === kind)
  if (roomJoinSigns.test(name.exact) || joins.termsIn(name).length > 0) return ofKind
  return ofKind.some(({ language }) => language === 'vi') ? ofKind.slice(0, 1) : ofKind.slice(-1)
}
