import { countThatFit, estimateTokens } from '../../home/answers/paging.js'
import type { HistoryAnswer, SeriesRow } from './answer.js'

const LISTS_CUT = 'Lists show only their newest entries, but the totals are whole. Ask for a shorter time to see more.'
const ROWS_CUT = 'Some devices are left out. Ask for them by name.'

function listLength({ changes, byHour, byDay }: SeriesRow): number {
  return (changes ?? byHour ?? byDay ?? []).length
}

function withNewest(row: SeriesRow, count: number): SeriesRow {
  const first = Math.max(0, listLength(row) - count)
  const { changes, byHour, byDay } = row
  return { ...row, changes: changes?.slice(first), byHour: byHour?.slice(first), byDay: byDay?.slice(first) }
}

/** Shortens the longest lists of an answer until it fits in so many tokens, and says so. */
export function fitAnswer(answer: HistoryAnswer, tokens: number): HistoryAnswer {
  const isWhole = answer.history.every((row) => (row.changeCount ?? 0) <= listLength(row))
  if (isWhole && estimateTokens(answer) <= tokens) return answer

  const cutTo = (count: number): HistoryAnswer => ({
    ...answer,
    history: answer.history.map((row) => withNewest(row, count)),
    note: `${answer.note} ${LISTS_CUT}`,
  })
  let [fits, tooMany] = [0, Math.max(...answer.history.map(listLength)) + 1]
  while (tooMany - fits > 1) {
    const count = Math.floor((fits + tooMany) / 2)
    if (estimateTokens(cutTo(count)) <= tokens) fits = count
    else tooMany = count
  }

  const cut = cutTo(fits)
  const shown = countThatFit(cut.history, tokens)
  if (shown === cut.history.length) return cut
  return { ...cut, history: cut.history.slice(0, shown), note: `${cut.note} ${ROWS_CUT}` }
}
