import { parseName, type Name } from './name.js'

const wordsOf = (text: string): readonly string[] => parseName(text).words

const LIGHT_NOUNS = wordsOf('light lights lamp lamps')
const FAN_WORDS = wordsOf('quạt quat fan fans')
const DOOR_WORDS = wordsOf('cổng khoá gate gates lock locks doorlock smartlock unlock garage')
const [LAMP] = wordsOf('đèn')
/** Without accents "cong" may be cổng, a gate, but not in công tắc, công suất, công ty or ban công. */
const AFTER_HARMLESS_CONG = wordsOf('tac suat ty vien nghiep')
const JOINS = /[+&/,;]|\s(?:và|va|and)\s/iu

/** What a label says is wired to a switch or plug. */
export interface LabelMeaning {
  light: boolean
  fan: boolean
  door: boolean
}

/** For one relay. "Đèn sân và cổng" is a light in two places, but "Đèn và cổng" is two things. */
export function meaningOf(label: string): LabelMeaning {
  const parts = partsOf(label)
  const lightStandsAlone = parts.some((part) => saysLamp(part, part.words.length - 1) || isLightNoun(part))
  const whole = meaningOfName(parseLabel(label))
  const door = lightStandsAlone && parts.some((part) => meaningOfName(part).door)
  return door ? { ...whole, light: false, door } : whole
}

/** For a switch of several gangs, whose label may list them: nothing says which gang of "Đèn hiên, bơm" is the light. */
export function meaningForGangs(label: string): LabelMeaning {
  const meanings = partsOf(label).map(meaningOfName)
  const all = (kind: 'light' | 'fan', other: 'light' | 'fan'): boolean =>
    meanings.length > 0 && meanings.every((meaning) => meaning[kind] && !meaning[other])
  return { light: all('light', 'fan'), fan: all('fan', 'light'), door: meanings.some(({ door }) => door) }
}

function parseLabel(label: string): Name {
  return parseName(label.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2'))
}

/** The "2" of "Đèn 1, 2" is no thing of its own. */
function partsOf(label: string): Name[] {
  return label
    .normalize('NFKC')
    .split(JOINS)
    .filter((part) => /\p{L}/u.test(part))
    .map(parseLabel)
}

function isLightNoun({ words }: Name): boolean {
  return words.length === 1 && LIGHT_NOUNS.includes(words[0]!)
}

function meaningOfName(name: Name): LabelMeaning {
  const doorAt = name.words.findIndex((_, index) => saysDoor(name, index))
  const lampAt = name.words.findIndex((_, index) => saysLamp(name, index))
  // Vietnamese names the thing first: "Đèn cổng" is a light, and "Cổng có đèn" a gate.
  const light =
    name.words.some((word) => LIGHT_NOUNS.includes(word)) || (lampAt >= 0 && (doorAt < 0 || lampAt < doorAt))
  return { light, fan: name.words.some((word) => FAN_WORDS.includes(word)), door: doorAt >= 0 && !light }
}

function saysDoor({ words, bare, accented }: Name, index: number): boolean {
  const word = words[index]!
  const [previous, next = ''] = [bare[index - 1], bare[index + 1]]
  if (word === 'cong') return previous !== 'ban' && !AFTER_HARMLESS_CONG.includes(next)
  // Among accented words a bare "Khoa" is someone's name, unless it stands where the thing's name does.
  if (word === 'khoa') return !accented || index === 0 || next === 'cua'
  return DOOR_WORDS.includes(word) || (bare[index] === 'cua' && (next === 'cuon' || next === 'gara'))
}

/** A bare "den" may also be đen, black, so it counts only first, or after công tắc or ổ cắm. */
function saysLamp({ words, bare }: Name, index: number): boolean {
  if (words[index] === LAMP) return true
  return words[index] === 'den' && (index === 0 || bare[index - 1] === 'tac' || bare[index - 1] === 'cam')
}
