import { has, readNounPhrase, tellingWords, type NounPhrase, type Thing } from './head-noun.js'
import type { Name } from './name.js'
import { phraseList, type PhraseBook } from './phrase-book.js'
import { doorsAsPlaces, doorsAsRooms, heatMarks } from './words.js'

/** What a label says is wired to a switch or plug. */
export interface Meaning {
  /** `several` means a list of different things. `machine` means an unnamed thing that is not a lamp. */
  thing?: Thing | 'several' | 'machine'
  door: boolean
  /** It heats or sterilises. */
  heats: boolean
}

/** One of the things that a label lists. */
type Item = NounPhrase & { heats: boolean }

/** The words and signs that stand between the things of a list. */
const JOINS = /[+&/,;|]|\s(?:và|va|với|voi|kèm|kem|cùng|and|with|plus)\s/iu
/** The signs around a remark. A remark may give a room, a brand or another thing: `Gara - Đèn`, `Light (garage)`. */
const REMARKS = /\s-|-\s|[–—:()[\]]|\s(?:for|cho)\s/iu
const [marks, placeDoors, roomDoors] = [phraseList(heatMarks), phraseList(doorsAsPlaces), phraseList(doorsAsRooms)]

/** Reads the label of one relay. Such a label may put one thing in several places: `Đèn sân và cổng`. */
export function meaningOf(label: string): Meaning {
  const items = itemsOf(label, placeDoors)
  return together(items.filter((_, index) => !sharesALamp(items, index)))
}

/**
 * Reads the label of a switch with several gangs. `Đèn sân và cổng` may list the gangs, so any of them may be the gate.
 */
export function meaningForGangs(label: string): Meaning {
  return together(itemsOf(label, roomDoors))
}

export function isKnownThing(thing: Meaning['thing']): boolean {
  return thing !== undefined && thing !== 'machine'
}

function together(items: Item[]): Meaning {
  const kinds = new Set(items.filter(({ isPlace }) => !isPlace).map(({ thing }) => thing))
  return {
    thing: kinds.size > 1 ? 'several' : [...kinds][0],
    door: kinds.has('door'),
    heats: items.some(({ heats }) => heats),
  }
}

/**
 * The things that a label lists. A `harmless` word for a door, if it stands in a remark, only says where the thing is.
 */
function itemsOf(label: string, harmless: PhraseBook<'listed'>): Item[] {
  // Most gangs have no label.
  if (label === '') return []
  const spaced = label
    .normalize('NFKC')
    .replace(/\ba\/c\b/gi, 'ac')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
  return spaced.split(JOINS).flatMap((text) => {
    const whole = readNounPhrase(text)
    if (tellingWords(whole).length === 0) return []
    const named = REMARKS.test(text) ? thingsAmongRemarks(text, harmless) : []
    return (named.length > 0 ? named : [whole]).map((phrase) => ({ ...phrase, heats: heats(phrase, whole.name) }))
  })
}

function thingsAmongRemarks(text: string, harmless: PhraseBook<'listed'>): NounPhrase[] {
  const phrases = text.split(REMARKS).map(readNounPhrase)
  const firstAt = phrases.findIndex(({ thing }) => thing !== undefined)
  const isOnlyARemark = (phrase: NounPhrase, index: number): boolean => {
    if (!phrase.head) return phrase.thing !== 'door' || index > firstAt
    // Vietnamese names the thing first, so `Cổng - Đèn` may be the gate.
    if (index === firstAt) return isBareDoor(phrase, phrase.vietnamese ? roomDoors : harmless)
    const saysWhere = phrase.terms[0]!.sense === 'beside' || isBareDoor(phrase, harmless)
    return saysWhere || marks.senseOf(phrase.head) !== undefined
  }
  return phrases.filter((phrase, index) => !isOnlyARemark(phrase, index))
}

function heats({ thing }: NounPhrase, words: Name): boolean {
  if (thing === 'heater' || thing === 'slowHeater') return true
  const mayBeMarked = thing === 'light' || thing === 'fan' || thing === 'machine' || thing === undefined
  return mayBeMarked && marks.termsIn(words).length > 0
}

/** `Đèn sân và cổng` and `Gate and garden light` share one lamp between two places. `Đèn và cổng` is two things. */
function sharesALamp(items: Item[], index: number): boolean {
  const comesWith = (lamp: Item, at: number): boolean => (lamp.vietnamese ? at < index : at > index)
  const isLampOfAPlace = ({ thing, terms }: Item): boolean => thing === 'light' && has(terms, 'place', 'door')
  return isBareDoor(items[index]!, placeDoors) && items.some((item, at) => isLampOfAPlace(item) && comesWith(item, at))
}

/**
 * Whether a word for a door may mean only a place. Beside a word such as `motor` or `opener`, it means the door itself.
 */
function isBareDoor({ head, terms }: NounPhrase, doors: PhraseBook<'listed'>): boolean {
  return head !== undefined && doors.senseOf(head) !== undefined && !has(terms, 'carrier', 'machine')
}
