import { parseName, partOf, type Name } from './name.js'
import { listOf, PhraseBook, phraseList, type Term } from './phrase-book.js'
import { doorsAsLandmarks, doorsAsPlaces, doubtful, heatMarks, others, things } from './words.js'

export type Thing = keyof typeof things
type Sense = Thing | keyof typeof others

/** What a label says is wired to a switch or plug. */
export interface Meaning {
  /** `several` is a list of different things, and `machine` something unnamed that is no lamp. */
  thing?: Thing | 'several' | 'machine'
  door: boolean
  /** It heats or sterilises. */
  heats: boolean
}

/** One of the things that a label lists, or the whole label. */
interface Part extends Meaning {
  name: Name
  terms: Term<Sense>[]
  head?: Term<Sense>
}

const vocabulary = new PhraseBook<Sense>({ ...things, ...others })
const [marks, placeDoors, landmarkDoors] = [
  phraseList(heatMarks),
  phraseList(doorsAsPlaces),
  phraseList(doorsAsLandmarks),
]
const [ALWAYS_DOUBTFUL, DOUBTFUL_AMONG_ACCENTS] = [listOf(doubtful.always), listOf(doubtful.amongAccents)]
const JOINS = /[+&/,;|]|\s(?:và|va|với|voi|kèm|kem|cùng|and|with|plus)\s/iu

/** For one relay, whose label may put one thing in several places: `Đèn sân và cổng`. */
export function meaningOf(label: string): Meaning {
  const parts = partsOf(label)
  return together(parts.filter((part, index) => !isPlace(part) && !isDoorAsPlace(parts, index)))
}

/** For a switch of several gangs, whose label may list them: nothing says which gang of `Đèn sân và cổng` is which. */
export function meaningForGangs(label: string): Meaning {
  return together(partsOf(label).filter((part) => !isPlace(part)))
}

function together(parts: Part[]): Meaning {
  const kinds = new Set(parts.map(({ thing }) => thing))
  return {
    thing: kinds.size > 1 ? 'several' : parts[0]?.thing,
    door: parts.some(({ door }) => door),
    heats: parts.some(({ heats }) => heats),
  }
}

function partsOf(label: string): Part[] {
  const spaced = label
    .normalize('NFKC')
    .replace(/\ba\/c\b/gi, 'ac')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
  return spaced.split(JOINS).map(readPart).filter(saysSomething)
}

/** The `2` of `Đèn 1, 2` and the `off` of `Đèn on/off` are no things of their own. */
function saysSomething({ name, terms }: Part): boolean {
  return name.words.some((word, index) => /\p{L}.*\p{L}/u.test(word) && !isCovered(index, terms, ['carrier']))
}

function readPart(text: string): Part {
  const name = parseName(text)
  const found = vocabulary.termsIn(name)
  const terms = found.filter((term) => !isInDoubt(term, name, found))
  const head = headOf(name, terms)
  const thing = (head?.sense as Thing | undefined) ?? thingWithoutHead(name, terms)
  return { name, terms, head, thing, door: thing === 'door', heats: heats(thing, name) }
}

function isInDoubt({ start, end }: Term<Sense>, name: Name, terms: Term<Sense>[]): boolean {
  const word = name.words[start]!
  const isDoubtful = ALWAYS_DOUBTFUL.includes(word) || (name.accented && DOUBTFUL_AMONG_ACCENTS.includes(word))
  const leads = name.words.slice(0, start).every((_, index) => isCovered(index, terms, ['carrier', 'machine']))
  return end - start === 1 && isDoubtful && !leads
}

function isCovered(index: number, terms: Term<Sense>[], senses: Sense[]): boolean {
  return terms.some(({ sense, start, end }) => senses.includes(sense) && start <= index && index < end)
}

/** The first thing in Vietnamese and the last in English, up to any word that says where it is. */
function headOf(name: Name, terms: Term<Sense>[]): Term<Sense> | undefined {
  const nouns = terms.filter(({ sense }) => sense in things)
  const besideAt = terms.find(({ sense, start }) => sense === 'beside' && start > 0)?.start ?? Infinity
  const leading = nouns.filter(({ start }) => start < besideAt)
  if (isVietnamese(name, terms)) return leading[0]
  // `Socket by the lamp` has said what it is before `by`, and `Walk-in closet light` has not before `in`.
  const hasSaid = leading.length > 0 || terms.some((term) => isCarrier(term) && term.start < besideAt)
  return (hasSaid ? leading : nouns).at(-1)
}

function isCarrier({ sense }: Term<Sense>): boolean {
  return sense === 'carrier' || sense === 'machine'
}

function isVietnamese(name: Name, terms: Term<Sense>[]): boolean {
  const hasEnglish = terms.some(({ language, sense }) => language === 'en' && sense in things)
  // The `Den` of `Den fan` is an English room.
  const proves = ({ language, start }: Term<Sense>): boolean =>
    language === 'vi' && !(hasEnglish && ALWAYS_DOUBTFUL.includes(name.words[start]!))
  return name.accented || terms.some(proves)
}

/** An unknown thing by a gate may be what opens it. */
function thingWithoutHead(name: Name, terms: Term<Sense>[]): Meaning['thing'] {
  if (terms.some((term) => term.sense === 'door' && !landmarkDoors.senseOf(wordsOf(term, name)))) return 'door'
  return terms.some(({ sense }) => sense === 'machine') ? 'machine' : undefined
}

function heats(thing: Meaning['thing'], name: Name): boolean {
  if (thing === 'heater' || thing === 'slowHeater') return true
  const mayBeMarked = thing === 'light' || thing === 'fan' || thing === 'machine' || thing === undefined
  return mayBeMarked && marks.termsIn(name).length > 0
}

function isPlace({ thing, terms }: Part): boolean {
  return thing === undefined && terms.some(({ sense }) => sense === 'place')
}

/** `Đèn sân và cổng` and `Gate and garden light` share one lamp between two places. `Đèn và cổng` is two things. */
function isDoorAsPlace(parts: Part[], index: number): boolean {
  const { name, head, terms } = parts[index]!
  const standsBare = head && !terms.some(isCarrier)
  if (!standsBare || !placeDoors.senseOf(wordsOf(head, name))) return false
  const shares = (lamp: Part, at: number): boolean =>
    isLampOfAPlace(lamp) && (isVietnamese(lamp.name, lamp.terms) ? at < index : at > index)
  return parts.some(shares)
}

function isLampOfAPlace({ thing, terms }: Part): boolean {
  return thing === 'light' && terms.some(({ sense }) => sense === 'place' || sense === 'door')
}

function wordsOf({ start, end }: Term<Sense>, name: Name): Name {
  return partOf(name, start, end)
}
