import { parseName, partOf, type Name } from './name.js'
import type { Phrases } from './words.js'

export type Language = keyof Phrases

/** A known phrase, and where in a name it stands. */
export interface Term<Sense> {
  sense: Sense
  language: Language
  start: number
  end: number
}

interface Entry<Sense> {
  sense: Sense
  language: Language
  phrase: Name
}

/** Finds the phrases of a table in a name. */
export class PhraseBook<Sense extends string> {
  /** By first word, the longest first. */
  readonly #entries = new Map<string, Entry<Sense>[]>()

  constructor(table: Record<Sense, Phrases>) {
    const entries = (Object.entries(table) as [Sense, Phrases][]).flatMap(([sense, phrases]) =>
      spellingsOf(phrases).map(([language, text]) => ({ sense, language, phrase: parseName(text) })),
    )
    for (const entry of entries.sort((one, other) => other.phrase.words.length - one.phrase.words.length)) {
      const first = entry.phrase.bare[0]!
      this.#entries.set(first, [...(this.#entries.get(first) ?? []), entry])
    }
  }

  /** The known phrases in a name, from left to right and without overlaps. */
  termsIn(name: Name): Term<Sense>[] {
    const terms: Term<Sense>[] = []
    for (let start = 0; start < name.words.length; start = Math.max(start + 1, terms.at(-1)?.end ?? 0)) {
      const entry = this.#entryAt(name, start)
      if (entry)
        terms.push({ sense: entry.sense, language: entry.language, start, end: start + entry.phrase.words.length })
    }
    return terms
  }

  /** The words of each known phrase in a name. */
  phrasesIn(name: Name): Name[] {
    return this.termsIn(name).map(({ start, end }) => partOf(name, start, end))
  }

  /** A name without the known phrases at its start and its end. */
  trim(name: Name): Name {
    const terms = this.termsIn(name)
    let [start, end] = [0, name.words.length]
    for (const term of terms) if (term.start === start) start = term.end
    // Only English words are cut from the end, as in `living room`. An unaccented `cua` there is a door, and not `của`.
    for (const term of terms) if (term.end === end && term.language === 'en') end = term.start
    return partOf(name, start, Math.max(start, end))
  }

  /** The sense of a name that is one phrase and nothing else. */
  senseOf(name: Name): Sense | undefined {
    const first = this.#entryAt(name, 0)
    return first?.phrase.words.length === name.words.length ? first.sense : undefined
  }

  #entryAt(name: Name, start: number): Entry<Sense> | undefined {
    return this.#entries.get(name.bare[start]!)?.find(({ phrase }) => standsAt(phrase, name, start))
  }
}

/** For a list whose phrases all mean the same. */
export function phraseList(phrases: Phrases): PhraseBook<'listed'> {
  return new PhraseBook({ listed: phrases })
}

function listOf(text: string): string[] {
  return text.split(',').map((phrase) => phrase.trim())
}

function spellingsOf(phrases: Phrases): [Language, string][] {
  return (Object.entries(phrases) as [Language, string][]).flatMap(([language, text]) =>
    listOf(text)
      .flatMap((phrase) => (language === 'vi' ? [phrase] : [phrase, pluralOf(phrase)]))
      .map((phrase): [Language, string] => [language, phrase]),
  )
}

function pluralOf(phrase: string): string {
  return /(?:s|x|ch|sh)$/.test(phrase) ? `${phrase}es` : `${phrase}s`
}

/** A word with accents must have the same accents as the phrase. A word without accents only needs the same letters. */
function standsAt(phrase: Name, name: Name, start: number): boolean {
  return phrase.words.every((word, index) => [word, phrase.bare[index]].includes(name.words[start + index]))
}
