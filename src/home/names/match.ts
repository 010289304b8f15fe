import { comparable, parseAskedName, partOf, plainMac, type Name } from './name.js'

/** Anything that a person can name: a device, a gang, a room, a location or a scene. */
export interface Named {
  /** Its uuid and the like, in lower case. */
  ids: readonly string[]
  mac?: string
  names: readonly Name[]
  /** A room's description, which counts after the labels. */
  fallback?: Name
  /** The names of its room, its location and, for a gang, its switch. A query may say one before or after the name. */
  places: readonly Name[]
}

/** How well a query fits, best first. */
export const Tier = {
  id: 1,
  exact: 2,
  unaccented: 3,
  fallback: 3.5,
  withPlace: 4,
  words: 5,
  fallbackWords: 5.5,
} as const

const NUMBER = /^\d/

export interface Query {
  id: string
  mac: string
  name: Name
  /** Whether the query is part of a name. */
  isPartOf: (name: Name, query: Name) => boolean
}

/** The query for a command, in which a part of a name must be neighbouring words in their order. */
function parseQuery(text: string): Query {
  return { id: text.trim().toLowerCase(), mac: plainMac(text), name: parseAskedName(text), isPartOf: hasRun }
}

/** The query for `except` and for reads, in which any words of a name count as a part of it. */
export function parseLooseQuery(text: string): Query {
  return { ...parseQuery(text), isPartOf: hasAllWords }
}

export interface Match<Thing> {
  found: Thing[]
  tier: number
}

/** The things that fit best. If an id or an exact name fits, the slower tiers are not tried. */
export function match<Thing extends Named>(text: string, things: readonly Thing[], isPartOf = hasRun): Match<Thing> {
  const query = { ...parseQuery(text), isPartOf }
  const exact = best(things, (thing) => exactTierOf(query, thing))
  return exact.found.length > 0 ? exact : best(things, (thing) => looserTierOf(query, thing))
}

function best<Thing>(things: readonly Thing[], tierFor: (thing: Thing) => number): Match<Thing> {
  let found: Thing[] = []
  let lowest = Infinity
  for (const thing of things) {
    const tier = tierFor(thing)
    if (tier < lowest) [found, lowest] = [[thing], tier]
    else if (tier === lowest && tier !== Infinity) found.push(thing)
  }
  return { found, tier: lowest }
}

/** All that a text fits, however loosely. */
export function matchAll<Thing extends Named>(text: string, things: readonly Thing[]): Thing[] {
  const query = parseLooseQuery(text)
  return things.filter((thing) => tierOf(query, thing) !== Infinity)
}

export function tierOf(query: Query, thing: Named): number {
  const exact = exactTierOf(query, thing)
  return exact === Infinity ? looserTierOf(query, thing) : exact
}

function exactTierOf({ id, mac, name: query }: Query, thing: Named): number {
  if (thing.ids.includes(id) || (mac !== '' && thing.mac === mac)) return Tier.id
  return query.exact !== '' && thing.names.some((name) => isExact(query, name)) ? Tier.exact : Infinity
}

function looserTierOf({ name: query, isPartOf }: Query, { names, fallback, places }: Named): number {
  if (query.words.length === 0) return Infinity
  if (names.some((name) => isSame(query, name))) return Tier.unaccented
  if (fallback && isSame(query, fallback)) return Tier.fallback

  const rests = places.flatMap((place) => without(query, place))
  if (rests.some((rest) => names.some((name) => isSame(rest, name)))) return Tier.withPlace
  // Only the whole name of a place counts: "Đèn ngủ" does not match the "Đèn trần" in "Phòng ngủ".
  if ([query, ...rests].some((words) => names.some((name) => isPartOf(name, words)))) return Tier.words
  return fallback && isPartOf(fallback, query) ? Tier.fallbackWords : Infinity
}

function isExact(query: Name, name: Name): boolean {
  return name.exact === query.exact && (query.ornaments === '' || query.ornaments === name.ornaments)
}

export function isSame(query: Name, name: Name): boolean {
  const [asked, given] = comparable(query, name)
  return asked[0]?.[0] === given[0]?.[0] && runTogether(asked) === runTogether(given)
}

/** "living room" is "LivingRoom", but "1 2" is not "12". */
function runTogether(words: readonly string[]): string {
  return words.join(' ').replace(/(?<!\d) | (?!\d)/g, '')
}

/** Whether the words of a query stand in a name, side by side and in their order. */
export function hasRun(name: Name, query: Name): boolean {
  return startOfRun(name, query) >= 0
}

export function startOfRun(name: Name, query: Name): number {
  const [asked, given] = comparable(query, name)
  return given.findIndex((_, start) => asked.every((word, index) => given[start + index] === word))
}

function hasAllWords(name: Name, query: Name): boolean {
  const [asked, given] = comparable(query, name)
  const unused = [...given]
  const hasAll = asked.every((word) => unused.includes(word) && unused.splice(unused.indexOf(word), 1))
  return hasAll && numbersAgree(asked, given)
}

/** A number belongs to the word before it: "Tầng 1" is not "Tầng 2 phòng 1", though both its words are there. */
function numbersAgree(asked: readonly string[], given: readonly string[]): boolean {
  return asked.every((word, index) => {
    if (!NUMBER.test(word) || index === 0) return true
    const numbers = given.filter((other, at) => NUMBER.test(other) && given[at - 1] === asked[index - 1])
    return numbers.length === 0 || numbers.includes(word)
  })
}

/** What is left of a query that begins or ends with the place. */
function without(query: Name, place: Name): Name[] {
  const size = place.words.length
  const spare = query.words.length - size
  if (spare < 1 || size === 0) return []
  const standsAt = (start: number): boolean => {
    if (query.bare[start] !== place.bare[0]) return false
    const [asked, given] = comparable(partOf(query, start, start + size), place)
    return given.every((word, index) => word === asked[index])
  }
  return [...(standsAt(0) ? [partOf(query, size)] : []), ...(standsAt(spare) ? [partOf(query, 0, spare)] : [])]
}
