import type { Dependencies } from '../dependencies.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { NOTICE_AFTER_MS, outcomeOf, triedForMs, type EndTry } from './end-tries.js'
import { heldTargets } from './report.js'

type Kind = 'end_unconfirmed' | 'end_confirmed' | 'end_given_up'

/**
 * Tells the householder of an end that keeps failing, and of its final outcome. Call this before the try is stored.
 * After a crash the notice is then sent again and not lost, and its key prevents a duplicate.
 */
export async function sendEndNotices(
  { notices }: Dependencies,
  record: ScheduleRecord,
  tries: EndTry[],
): Promise<void> {
  for (const kind of ['end_unconfirmed', 'end_confirmed', 'end_given_up'] as const) {
    const holds = tries.filter((tried) => noticeFor(tried) === kind).flatMap(({ ended }) => ended)
    const devices = heldTargets(holds, '').map(({ uuid, element, name }) => ({ uuid, element, name }))
    const [first] = holds
    if (first)
      await notices?.send(record, { kind, devices }, `${kind} ${first.commandId} ${first.uuid} ${first.element}`)
  }
}

function noticeFor(tried: EndTry): Kind | undefined {
  const outcome = outcomeOf(tried)
  const isNoticed = tried.ended.some(({ tries }) => tries?.noticed)
  if (outcome === 'retrying') return !isNoticed && triedForMs(tried) >= NOTICE_AFTER_MS ? 'end_unconfirmed' : undefined
  if (outcome === 'abandoned') return 'end_given_up'
  return isNoticed ? (outcome === 'ok' ? 'end_confirmed' : 'end_given_up') : undefined
}
