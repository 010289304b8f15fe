/**
 * How one language says times. Its words are rewritten to the plain spelling that the parsers read: lower-case English,
 * digits, and the units w, d, h, m and s.
 */
export interface Language {
  /** Replaced first, because they hold a word that is also a number, such as "thứ hai" (Monday). */
  phrases: Spelling[]
  /** The ways to write each number from 1 to 59. */
  numberWords: (number: number) => string[]
  /** Replaced in this order, once numbers are digits. */
  words: Spelling[]
}

/** A regular expression that matches whole words, and its replacement. */
export type Spelling = [written: string, plain: string]
