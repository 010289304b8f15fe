import { Attr } from '../../rogo/attributes.js'
import type { Appliance } from '../devices/appliances.js'
import type { Candidate } from '../inventory/layout.js'
import { everydayWords } from './everyday-words.js'
import { readNounPhrase } from './head-noun.js'
import { withoutFillers } from './kinds.js'
import { hasRun, isSame } from './match.js'
import { parseAskedName, partOf, type Name } from './name.js'
import { PhraseBook, type Term } from './phrase-book.js'
import { isPartOfRoomName, shortRoomName } from './room-names.js'

type Sense = keyof typeof everydayWords

const vocabulary = new PhraseBook(everydayWords)

/** The words that a device answers to because of its product type, whatever its label says. */
const isBuiltAs: Partial<Record<Sense, (appliance: Appliance) => boolean>> = {
  curtain: ({ type, door }) => type === 'curtain' && !door,
  thermometer: sensorOf(Attr.measuredTemperature, Attr.climate),
  hygrometer: sensorOf(Attr.humidity, Attr.climate),
  motionSensor: sensorOf(Attr.motion, Attr.motionAndLux, Attr.presence),
  doorSensor: sensorOf(Attr.contact),
  smokeAlarm: sensorOf(Attr.smoke),
}

/** The devices that a text names by another word than their label's: `water heater` finds `Bình nóng lạnh`. */
export function findByEverydayWord(text: string, candidates: readonly Candidate[]): Candidate[] {
  const query = parseAskedName(text)
  const term = mainTermOf(query)
  if (!term) return []
  const rest = [partOf(query, 0, term.start), partOf(query, term.end)]
    .map(withoutFillers)
    .filter(({ words }) => words.length > 0)
  const found = candidates.filter((one) => isA(term.sense, one) && rest.every((words) => describes(words, one)))
  // A gang whose label fits outranks its switch.
  const withGang = new Set(found.filter(({ element }) => element !== undefined).map(({ uuid }) => uuid))
  return found.filter(({ uuid, element }) => element !== undefined || !withGang.has(uuid))
}

function isA(sense: Sense, { names, appliances, element }: Candidate): boolean {
  const [first] = appliances as [Appliance]
  // A gang without a label only borrows the name of its switch.
  if (element !== undefined && first.elements.every(({ label, otherNames }) => !label && otherNames.length === 0))
    return false
  const labelled = names.flatMap((name) => mainTermOf(name)?.sense ?? [])
  if (labelled.includes(sense)) return true
  // The label wins over the product: a projector screen has a curtain's motor. But a sensor may measure several things.
  return (labelled.length === 0 || first.type === 'sensor') && appliances.some((one) => isBuiltAs[sense]?.(one))
}

/**
 * The everyday word that says what the named thing is. `Đèn bể cá` has none, because it is a lamp and not an aquarium.
 */
function mainTermOf(name: Name): Term<Sense> | undefined {
  const terms = vocabulary.termsIn(name)
  if (terms.length === 0) return undefined
  const { head, vietnamese } = readNounPhrase(name.exact)
  const term = vietnamese ? terms[0]! : terms.at(-1)!
  const words = partOf(name, term.start, term.end)
  return !head || hasRun(words, head) ? term : undefined
}

/** The words beside the everyday word must be more of the device's name, or its place. */
function describes(words: Name, { names, places }: Candidate): boolean {
  const short = shortRoomName(words) ?? words
  const isPlace = (place: Name): boolean => isSame(words, place) || isSame(short, shortRoomName(place) ?? place)
  return names.some((name) => isPartOfRoomName(name, words)) || places.some(isPlace)
}

function sensorOf(...attrs: number[]): (appliance: Appliance) => boolean {
  return ({ type, elements }) =>
    type === 'sensor' && elements.some((one) => one.attrs.some((attr) => attrs.includes(attr)))
}
