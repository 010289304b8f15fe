import { refusing } from './refusal.js'
import { DAY_NAMES, plainSpelling } from './spellings.js'

const DAY_SETS = new Map([
  ['daily', [0, 1, 2, 3, 4, 5, 6]],
  ['weekdays', [1, 2, 3, 4, 5]],
  ['weekends', [0, 6]],
])

/** The home's weekdays in order, with Sunday as 0. */
export function parseRepeat(text: string): number[] {
  const refuse = refusing('repeat', text)
  const dependencies = plainSpelling(text)
    .replace(/ ?- ?| to /g, '-')
    .split(/[ ,;/&]+/)
    .filter((word) => !['', 'every', 'each', 'on', 'and', 'from', 'từ', 'mỗi'].includes(word))
  const sets = dependencies.map((part) => DAY_SETS.get(part) ?? daysInRange(part))
  if (sets.length === 0 || !sets.every((days) => days !== undefined)) return refuse('does not name days of the week')
  if (dependencies.length > 1 && dependencies.includes('daily')) return refuse('names both every day and certain days')
  return [...new Set(sets.flat())].sort()
}

/** One day, or a range that may run past Sunday, such as `friday-monday`. */
function daysInRange(range: string): number[] | undefined {
  const ends = range.split('-').map((name) => DAY_NAMES.indexOf(name))
  // From a day to itself could be that day or the whole week.
  if (ends.includes(-1) || ends.length > 2 || ends[0] === ends[1]) return undefined
  const [first = 0, last = first] = ends
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, step) => (first + step) % 7)
}
