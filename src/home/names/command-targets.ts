import { commandWords } from './command-words.js'
import { withoutFillers } from './kinds.js'
import { parseAskedName, partOf, type Name } from './name.js'
import { phraseList } from './phrase-book.js'

const [opening, closing] = [phraseList(commandWords.opening), phraseList(commandWords.closing)]
/** At each end of a command. Every part is then looked for in the whole home, so there must be only a few. */
const MAX_CUTS = 3
/** `26 độ`, `40%` or `trong 15 phút`, and whatever follows. */
const AMOUNT =
  /\s(?:(?:trong|sau|in)\s)?\d+\s?(?:%|°|(?:độ|phút|tiếng|giờ|giây|percent|degrees?|minutes?|hours?)(?:\s|$)).*/iu

/**
 * The parts of a spoken command that may name its target, the longest first. `tắt đèn bếp đi` gives `đèn bếp đi` and
 * `đèn bếp`. A word such as `khoá` may be a verb or the start of a name, so each way to cut the command is given.
 */
export function possibleTargets(command: string): string[] {
  const words = parseAskedName(command.normalize('NFC').replace(AMOUNT, ''))
  const afterVerbs = [0]
  for (const term of opening.termsIn(words)) if (term.start === afterVerbs.at(-1)) afterVerbs.push(term.end)
  const closings = closing.termsIn(words).filter(({ start }) => start >= afterVerbs.at(-1)!)
  const starts = afterVerbs.slice(-MAX_CUTS)
  const ends = [words.words.length, ...closings.map(({ start }) => start)].slice(0, MAX_CUTS)

  const parts = ends.flatMap((end) => starts.filter((start) => start < end).map((start) => partOf(words, start, end)))
  const texts = parts
    .flatMap((part) => [part, withoutFillers(part)])
    .sort(longestFirst)
    .map(({ exact }) => exact)
  return [...new Set(texts)].filter((text) => text !== '')
}

function longestFirst(one: Name, other: Name): number {
  return other.words.length - one.words.length
}
