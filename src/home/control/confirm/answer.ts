import { GatewayError } from '../../../base/errors.js'
import { addressOf, mention } from '../../devices/appliances.js'
import { ANSWER_TOKENS, countThatFit, estimateTokens } from '../../answers/paging.js'
import { listed } from '../../answers/error-messages.js'
import type { ControlResult, ResultRow } from '../order.js'

const SKIPPED_TOKENS = 2000
const SHORT_NAME = 12

type Skipped = NonNullable<ControlResult['skipped']>

/** Ways to shorten the rows, applied in turn until the answer fits. Each target always keeps its row and status. */
const rowShorteners: ((row: ResultRow, index: number, rows: ResultRow[]) => ResultRow)[] = [
  ({ state, ...row }) => row,
  ({ reason, ...row }, index, rows) =>
    rows.findIndex((other) => other.reason === reason) < index ? row : { ...row, reason },
  (row) => ({ ...row, name: row.name.length > SHORT_NAME ? addressOf(row) : row.name, room: '' }),
]

export function answer(rows: ResultRow[], allSkipped: Skipped, remarks: string[] = []): ControlResult {
  const results = rowShorteners.reduce(
    (kept, shorten) => (estimateTokens(kept) > ANSWER_TOKENS ? kept.map(shorten) : kept),
    rows,
  )
  const space = Math.min(SKIPPED_TOKENS, ANSWER_TOKENS - estimateTokens(results))
  const skipped = allSkipped.slice(0, countThatFit(allSkipped, space))
  const unlisted = allSkipped.length - skipped.length
  const note = [...(unlisted > 0 ? [`${unlisted} more were skipped.`] : []), ...remarks].join(' ')
  return { results, ...(skipped.length > 0 && { skipped }), ...(note && { note }) }
}

interface Unsent {
  results: ResultRow[]
  skipped: Skipped
  remarks: string[]
  failure: GatewayError | undefined
  badValue: boolean
}

/** The error for a call that sent nothing. If the cloud was at fault, the error has the code of that failure. */
export function nothingSent({ results: rows, skipped, remarks, failure, badValue }: Unsent): GatewayError {
  const lines = [...rows, ...skipped.map((row) => ({ ...row, status: 'skipped' }))].map(
    (row) => `${mention(row)}: ${row.status}. ${row.reason}`,
  )
  const denied = rows.some(({ status }) => status === 'denied')
  const code = failure?.code ?? (denied ? 'forbidden' : badValue ? 'invalid_arguments' : 'not_done')
  const why = lines.length > 0 ? listed(lines, '\n') : 'Those devices can only be read: call get_home.'
  return new GatewayError(code, ['Nothing was sent.', why, ...remarks].join('\n'), {
    cause: failure,
    retryAfterSeconds: failure?.retryAfterSeconds,
  })
}
