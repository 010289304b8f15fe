import { GatewayError } from '../../base/errors.js'

/** A label or a query, taken apart once so that comparing is cheap. */
export interface Name {
  /** Equal for texts that differ only in case, spacing, Unicode form, where a tone mark sits, or ornaments. */
  exact: string
  /** Its emoji and the numbers that it pads with zeros. They tell namesakes apart only if a query has them too. */
  ornaments: string
  /** The words, each with its tone mark at its end. Letters and digits are separate words. */
  words: readonly string[]
  /** The same words without accents, and đ as d. */
  bare: readonly string[]
  accented: boolean
}

const TOKENS = /[\p{L}\p{M}]+|\p{N}+|\S/gu
const WORD = /^[\p{L}\p{M}\p{N}\p{S}]/u
const EMOJI = /^[\p{So}\p{Extended_Pictographic}\p{Emoji_Modifier}\u20e3]$/u
const LEADING_ZEROS = /^0+(?=\d)/
const TONES = /[\u0300\u0301\u0303\u0309\u0323]/gu
const ACCENTS = /[\u0300-\u036f]/gu
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu

/** Long enough for the longest label of a device, the longest label of a gang, and a room's name. */
const MAX_ASKED_LENGTH = 600

/** Parses a name that a caller wrote. Its length is limited, because a huge name would delay every other household. */
export function parseAskedName(text: string): Name {
  if (text.normalize('NFKC').length <= MAX_ASKED_LENGTH) return parseName(text)
  throw new GatewayError('invalid_arguments', `A name may have at most ${MAX_ASKED_LENGTH} characters.`)
}

export function parseName(text: string): Name {
  const written = foldCase(text).match(TOKENS) ?? []
  const plain = written.filter((token) => !EMOJI.test(token))
  // A label that has only emoji keeps them, because they are its name.
  const tokens = (plain.length > 0 ? plain : written).map((token) => moveToneToEnd(token.replace(LEADING_ZEROS, '')))
  const ornaments = written.filter((token) => EMOJI.test(token) || LEADING_ZEROS.test(token)).join(' ')
  const words = tokens.filter((token) => WORD.test(token))
  const bare = words.map((word) => word.replace(ACCENTS, '').replaceAll('đ', 'd'))
  return { exact: tokens.join(' '), ornaments, words, bare, accented: hasAccents(words, bare) }
}

function hasAccents(words: readonly string[], bare: readonly string[]): boolean {
  return words.some((word, index) => word !== bare[index])
}

function foldCase(text: string): string {
  // Going through upper case unites ß with ss. The Icelandic ð looks like đ in capitals, and keyboards mix them up.
  const folded = text.replace(INVISIBLE, '').normalize('NFKD').toLowerCase().toUpperCase().toLowerCase()
  return folded.normalize('NFD').replaceAll('ð', 'đ').replaceAll('ς', 'σ')
}

function moveToneToEnd(word: string): string {
  const tones = word.match(TONES)
  return tones ? word.replace(TONES, '') + tones.join('') : word
}

/**
 * Some words of a name. A query may have accents in the room and none in the device, so each part is judged by itself.
 * But a single word without accents among accented ones is taken as written.
 */
export function partOf(name: Name, start: number, end = name.words.length): Name {
  const [words, bare] = [name.words.slice(start, end), name.bare.slice(start, end)]
  const accented = name.accented && (words.length === 1 || hasAccents(words, bare))
  return { exact: words.join(' '), ornaments: '', words, bare, accented }
}

/** The words of two names in the form to compare: accents count only where both have some. */
export function comparable(one: Name, other: Name): [readonly string[], readonly string[]] {
  return one.accented && other.accented ? [one.words, other.words] : [one.bare, other.bare]
}

/** A mac without case or separators. */
export function plainMac(mac: string): string {
  return mac.toLowerCase().replace(/[\s:.-]/g, '')
}
