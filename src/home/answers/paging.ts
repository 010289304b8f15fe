export const DEFAULT_LIMIT = 100
/** The most tokens that the rows of one answer may take, unless the call gives `limit`. */
export const ANSWER_TOKENS = 11_000

export interface Paging {
  limit?: number
  offset?: number
}

export type Page<Key extends string, Row> = { total: number; nextOffset?: number } & Record<Key, Row[]>

interface PageSize {
  defaultLimit?: number
  tokens?: number
}

/** A page of the asked size or else a default one, which ends early when its rows are costly. */
export function page<Key extends string, Row>(
  key: Key,
  rows: readonly Row[],
  paging: Paging,
  size?: PageSize,
): Page<Key, Row> {
  return pageOfRows(key, rows, (row) => row, paging, size)
}

/** Like `page`, but it makes rows only for the things on this page. */
export function pageOfRows<Key extends string, Thing, Row>(
  key: Key,
  things: readonly Thing[],
  rowOf: (thing: Thing) => Row,
  { limit, offset = 0 }: Paging,
  { defaultLimit = DEFAULT_LIMIT, tokens = ANSWER_TOKENS }: PageSize = {},
): Page<Key, Row> {
  const shown = things.slice(offset, offset + (limit ?? defaultLimit)).map((thing) => rowOf(thing))
  if (limit === undefined) shown.length = countThatFit(shown, tokens)
  const end = offset + shown.length
  return { total: things.length, ...(end < things.length && { nextOffset: end }), [key]: shown } as Page<Key, Row>
}

/** How many of the first rows fit in so many tokens. At least one, so that paging always gets further. */
export function countThatFit(rows: readonly unknown[], tokens: number): number {
  let spent = 0
  const firstOver = rows.findIndex((row) => (spent += estimateTokens(row)) > tokens)
  return firstOver < 0 ? rows.length : Math.max(1, firstOver)
}

const PIECES = /[A-Z]?[a-z]{1,5}|[A-Z]{1,2}|\d{1,3}|[",:[\]{}]{1,3}|[^ ]/g
const BEYOND_LATIN = /[^\x20-\u024f\u1e00-\u1eff]/g

/**
 * Estimates too high rather than too low. A real tokenizer would take tens of megabytes, and each assistant has
 * another.
 */
export function estimateTokens(value: unknown): number {
  const json = JSON.stringify(value)
  return (json.match(PIECES)?.length ?? 0) + (json.match(BEYOND_LATIN)?.length ?? 0)
}
