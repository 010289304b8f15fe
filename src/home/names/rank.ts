import { distance } from 'fastest-levenshtein'
import { parseLooseQuery, tierOf, type Named } from './match.js'
import { parseAskedName, type Name } from './name.js'

const LOOSE_TIER = 6

/**
 * Everything that fits, best first. Use it for searches, and never for commands. After the matcher's own tiers come names
 * that hold the words whatever their accents, or only begin with them. A blank query gives all.
 */
export function rank<Thing extends Named>(
  text: string,
  things: readonly Thing[],
  keywords: (thing: Thing) => readonly string[] = () => [],
): Thing[] {
  if (text.trim() === '') return [...things]
  const query = parseLooseQuery(text)
  return things
    .map((thing) => {
      const tier = tierOf(query, thing)
      return { thing, tier: tier === Infinity ? looseTier(query.name, thing, keywords(thing)) : tier }
    })
    .filter(({ tier }) => tier !== Infinity)
    .sort((one, other) => one.tier - other.tier)
    .map(({ thing }) => thing)
}

function looseTier({ bare: asked }: Name, thing: Named, keywords: readonly string[]): number {
  if (asked.length === 0) return Infinity
  const own = thing.names.flatMap((name) => name.bare)
  const all = [...own, ...(thing.fallback?.bare ?? []), ...thing.places.flatMap((place) => place.bare), ...keywords]
  const begin = (words: string[]): boolean => asked.every((start) => words.some((word) => word.startsWith(start)))
  if (asked.every((word) => own.includes(word))) return LOOSE_TIER
  if (begin(own)) return LOOSE_TIER + 1
  return begin(all) ? LOOSE_TIER + 2 : Infinity
}

/** The few things that a mistyped name may have meant, nearest first. */
export function suggest<Thing extends Named>(text: string, things: readonly Thing[]): Thing[] {
  const typed = parseAskedName(text).bare.join(' ')
  const tolerance = Math.max(1, Math.floor(typed.length / 3))
  const near = things
    .map((thing) => ({ thing, edits: Math.min(...thing.names.map((name) => distance(typed, name.bare.join(' ')))) }))
    .filter(({ edits }) => edits <= tolerance)
    .sort((one, other) => one.edits - other.edits)
  return (near.length > 0 ? near.map(({ thing }) => thing) : rank(text, things)).slice(0, 5)
}
