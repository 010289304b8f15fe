import { parseName, partOf, type Name } from './name.js'
import { PhraseBook, phraseList, type Term } from './phrase-book.js'
import { doorsAsLandmarks, doubtful, others, things } from './words.js'

export type Thing = keyof typeof things
type Sense = Thing | keyof typeof others

/** A part of a label that names at most one thing. */
export interface NounPhrase {
  name: Name
  terms: Term<Sense>[]
  vietnamese: boolean
  /** The noun that says what the thing is, if the gateway knows that noun. */
  head?: Name
  /** `machine` means that the label does not say what the thing is, but it is not a lamp. */
  thing?: Thing | 'machine'
  /** The phrase only says where something else is: `sân sau`, `master bedroom`, `cạnh tủ lạnh`. */
  isPlace: boolean
}

const CARRIERS: Sense[] = ['carrier', 'machine']
const vocabulary = new PhraseBook<Sense>({ ...things, ...others })
const landmarks = phraseList(doorsAsLandmarks)
const ALWAYS_DOUBTFUL = parseName(doubtful.always).words
const DOUBTFUL_AMONG_ACCENTS = parseName(doubtful.amongAccents).words

export function readNounPhrase(text: string): NounPhrase {
  const name = parseName(text)
  const found = vocabulary.termsIn(name).map((term) => asLeadingDoor(term, name))
  const terms = found.filter((term) => !isInDoubt(term, name, found))
  const vietnamese = isVietnamese(name, terms)
  const head = vietnamese ? vietnameseHead(terms) : englishHead(terms)
  if (head) return { name, terms, vietnamese, head: wordsOf(head, name), thing: head.sense as Thing, isPlace: false }

  // An unknown thing beside a gate may be the gate's motor, so it counts as a door.
  const isByAGate = terms.some((term) => term.sense === 'door' && !landmarks.senseOf(wordsOf(term, name)))
  if (isByAGate) return { name, terms, vietnamese, thing: 'door', isPlace: false }
  const isPlace = isHeadedByPlace(name, terms, vietnamese)
  return { name, terms, vietnamese, thing: !isPlace && has(terms, 'machine') ? 'machine' : undefined, isPlace }
}

export function has(terms: Term<Sense>[], ...senses: Sense[]): boolean {
  return terms.some(({ sense }) => senses.includes(sense))
}

/**
 * The positions of the words that carry meaning. Numbers, single letters and words such as `on/off` or `switch` do not.
 */
export function tellingWords({ name, terms }: Pick<NounPhrase, 'name' | 'terms'>): number[] {
  return name.words.flatMap((word, at) => (/\p{L}.*\p{L}/u.test(word) && !isCovered(at, terms, 'carrier') ? [at] : []))
}

/** Without accents, `cua` may be "của" (of) or "cửa" (door). No label starts with "of", so `Cua con` is a door. */
function asLeadingDoor(term: Term<Sense>, { words }: Name): Term<Sense> {
  const isDoor = term.sense === 'lookalike' && term.start === 0 && words[0] === 'cua'
  return isDoor ? { ...term, sense: 'door', end: 1 } : term
}

function isInDoubt({ start, end }: Term<Sense>, name: Name, terms: Term<Sense>[]): boolean {
  const word = name.words[start]!
  const isDoubtful = ALWAYS_DOUBTFUL.includes(word) || (name.accented && DOUBTFUL_AMONG_ACCENTS.includes(word))
  const leads = name.words.slice(0, start).every((_, index) => isCovered(index, terms, ...CARRIERS))
  return end - start === 1 && isDoubtful && !leads
}

/**
 * The nouns decide the language, so `Gate light tầng 1` is English. If all are borrowed words, the other words decide.
 */
function isVietnamese(name: Name, terms: Term<Sense>[]): boolean {
  const nouns = terms.filter(isNoun)
  const inVietnamese = ({ language }: Term<Sense>): boolean => language === 'vi'
  if (!nouns.some(({ language }) => language === 'en')) return name.accented || terms.some(inVietnamese)
  // The `Den` of `Den fan` is an English room.
  return nouns.filter(inVietnamese).some(({ start }) => !ALWAYS_DOUBTFUL.includes(name.words[start]!))
}

function vietnameseHead(terms: Term<Sense>[]): Term<Sense> | undefined {
  return beforeBeside(terms).find(isNoun)
}

/**
 * The last noun before a word such as `by`: `Socket by the lamp` is a socket. If no noun stands before it, the last of
 * all: `Kitchen over sink light` is a light.
 */
function englishHead(terms: Term<Sense>[]): Term<Sense> | undefined {
  const leading = beforeBeside(terms)
  const hasSaid = leading.some(isNoun) || has(leading, ...CARRIERS)
  return (hasSaid ? leading : terms).findLast(isNoun)
}

/** What follows a word such as `cạnh` or `near` only says where the thing is. */
function beforeBeside(terms: Term<Sense>[]): Term<Sense>[] {
  const at = terms.findIndex(({ sense, start }) => sense === 'beside' && start > 0)
  return at < 0 ? terms : terms.slice(0, at)
}

/** Whether the main word is a place. `bếp nhỏ` (small kitchen) is a place, and `quầy bếp` (kitchen counter) is not. */
function isHeadedByPlace(name: Name, terms: Term<Sense>[], vietnamese: boolean): boolean {
  const headAt = tellingWords({ name, terms }).at(vietnamese ? 0 : -1)
  return headAt !== undefined && isCovered(headAt, terms, 'place', 'beside')
}

function isNoun({ sense }: Term<Sense>): boolean {
  return sense in things
}

function isCovered(index: number, terms: Term<Sense>[], ...senses: Sense[]): boolean {
  return terms.some(({ sense, start, end }) => senses.includes(sense) && start <= index && index < end)
}

function wordsOf({ start, end }: Term<Sense>, name: Name): Name {
  return partOf(name, start, end)
}
