import { countThatFit, estimateTokens } from '../../home/answers/paging.js'
import type { HistoryAnswer, SeriesRow } from './answer.js'

const LISTS_CUT = 'Lists show only their newest entries, but the totals are whole. Ask for a shorter time to see more.'
const ROWS_CUT = 'Some devices are left out. Ask for them by name.'

function listOf({ changes, byHour, byDay }: SeriesRow): object[] {
  return changes ?? byHour ?? byDay ?? []
}

function withNewest(row: SeriesRow, count: number): SeriesRow {
  const first = Math.max(0, listOf(row).length - count)
  const { changes, byHour, byDay } = row
  return { ...row, changes: changes?.slice(first), byHour: byHour?.slice(first), byDay: byDay?.slice(first) }
}

/** How many of its newest entries each list may keep, so that all lists together fit in so many tokens. */
function entriesThatFit(lists: object[][], tokens: number): number {
  let spent = 0
  for (let count = 0; ; count++) {
    const entries = lists.flatMap((list) => list.at(-count - 1) ?? [])
    spent += estimateTokens(entries)
    if (entries.length === 0 || spent > tokens) return count
  }
}

/** Shortens the longest lists of an answer until it fits in so many tokens, and says so. */
export function fitAnswer(answer: HistoryAnswer, tokens: number): HistoryAnswer {
  const isWhole = answer.history.every((row) => (row.changeCount ?? 0) <= listOf(row).length)
  if (isWhole && estimateTokens(answer) <= tokens) return answer

  const cutTo = (count: number): HistoryAnswer => ({
    ...answer,
    history: answer.history.map((row) => withNewest(row, count)),
    note: `${answer.note} ${LISTS_CUT}`,
  })
  const cut = cutTo(entriesThatFit(answer.history.map(listOf), tokens - estimateTokens(cutTo(0))))
  const shown = countThatFit(cut.history, tokens)
  if (shown === cut.history.length) return cut
  return { ...cut, history: cut.history.slice(0, shown), note: `${cut.note} ${ROWS_CUT}` }
}
