import { WEEKDAYS } from '../../../base/time-words.js'
import { english } from './english.js'
import type { Language, Spelling } from './language.js'
import { vietnamese } from './vietnamese.js'

/** No real time is written with this many characters. The limit also bounds the work of the patterns. */
const MAX_LENGTH = 200
const DAY_AND_MONTH = /(?<![\d/:-])(\d{1,2})\/(\d{1,2})(?:\/(\d{4}))?(?![\d/])/g

export const DAY_NAMES = WEEKDAYS.map((name) => name.toLowerCase())

const fromVietnamese = translator(vietnamese)
const fromEnglish = translator(english)

/** The text in lower case, with one spelling for each word. Empty if it is too long to be a time. */
export function plainSpelling(text: string): string {
  if (text.length > MAX_LENGTH) return ''
  const tidy = singleSpaced(text.normalize('NFKC').toLowerCase().replace(/[–—−]/g, '-').replace(/’/g, "'"))
  if (tidy.length > MAX_LENGTH) return ''
  const translated = fromVietnamese(tidy)
  // Vietnamese always puts the day before the month, so 1/2 means 1 February.
  const isDayFirst = translated !== tidy || tidy.includes('lunar')
  return singleSpaced(fromEnglish(isDayFirst ? translated.replace(DAY_AND_MONTH, '$1 month $2 $3') : translated))
}

export function singleSpaced(text: string): string {
  return text.replace(/\s+/g, ' ').trim()
}

function translator({ phrases, numberWords, words }: Language): (text: string) => string {
  const numbers = new Map<string, string>()
  for (let number = 59; number >= 1; number--) for (const word of numberWords(number)) numbers.set(word, String(number))
  const anyNumber = wholeWords([...numbers.keys()].join('|'))
  const [replacePhrases, replaceWords] = [replacer(phrases), replacer(words)]
  return (text) => replaceWords(replacePhrases(text).replace(anyNumber, (word) => numbers.get(word)!))
}

function replacer(spellings: Spelling[]): (text: string) => string {
  const patterns = spellings.map(([written, plain]) => [wholeWords(written), plain] as const)
  return (text) => patterns.reduce((result, [pattern, plain]) => result.replace(pattern, plain), text)
}

/** Not `\p{L}`, whose table would be compiled anew into each of these many patterns. */
function wholeWords(pattern: string): RegExp {
  return new RegExp(`(?<![a-zà-ỹ])(?:${pattern})(?![a-zà-ỹ])`, 'g')
}
