import { parseName, partOf, type Name } from './name.js'
import { PhraseBook, phraseList, type Term } from './phrase-book.js'
import { doorsAsLandmarks, doubtful, others, things } from './words.js'

export type Thing = keyof typeof things
type Sense = Thing | keyof typeof others

/** Some words that name one thing at most. */
export interface NounPhrase {
  name: Name
  terms: Term<Sense>[]
  vietnamese: boolean
  /** The words that say what it is, if they are known. */
  head?: Name
  /** `machine` is something unnamed that is no lamp. */
  thing?: Thing | 'machine'
  /** It only says where something else is: `sân sau`, `master bedroom`, `cạnh tủ lạnh`. */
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

  // An unknown thing by a gate may be what opens it.
  const isByAGate = terms.some((term) => term.sense === 'door' && !landmarks.senseOf(wordsOf(term, name)))
  if (isByAGate) return { name, terms, vietnamese, thing: 'door', isPlace: false }
  const isPlace = isHeadedByPlace(name, terms, vietnamese)
  return { name, terms, vietnamese, thing: !isPlace && has(terms, 'machine') ? 'machine' : undefined, isPlace }
}

export function has(terms: Term<Sense>[], ...senses: Sense[]): boolean {
  return terms.some(({ sense }) => senses.includes(sense))
}

/** Where the words stand that are neither numbers, single letters nor carriers: `Đèn on/off` lists nothing. */
export function tellingWords({ name, terms }: Pick<NounPhrase, 'name' | 'terms'>): number[] {
  return name.words.flatMap((word, at) => (/\p{L}.*\p{L}/u.test(word) && !isCovered(at, terms, 'carrier') ? [at] : []))
}

/** No label starts with "của", so `Cua con` is the small door. */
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

/** The nouns tell the language, and only borrowed ones leave it to the other words: `Gate light tầng 1` is English. */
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

/** `Socket by the lamp` has said what it is before `by`, and `Kitchen over sink light` has not before `over`. */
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

/** A place stands where the head noun would: `bếp nhỏ` is one, and `quầy bếp` is something in the kitchen. */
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
