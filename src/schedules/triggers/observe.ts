import { SECOND } from '../../base/time-words.js'
import type { PartReading, PartReadings } from '../../home/state/part-readings.js'
import { isOutdated } from '../../home/state/report-time.js'
import type { Condition, ConditionState } from '../model/routine.js'
import { isMet } from './condition.js'

/** If a poll is later than this, the time of its delay counts as not watched. */
export const ON_TIME_MS = 5 * SECOND

/** One reading of the devices in a user's conditions. */
export interface Poll {
  /** Absent if the cloud could not be read. */
  readings: PartReadings | undefined
  time: number
  /** When the poll was due. Nobody watched from then until `time`. */
  dueAt: number
}

/** Undefined means unknown. */
type Truth = boolean | undefined

/** Stores a poll's result for each condition, and tells whether each is true and has lasted. */
export function observeAll(conditions: readonly Condition[], states: ConditionState[], poll: Poll): Truth[] {
  return conditions.map((condition, index) =>
    observe(condition, (states[index] ??= {}), poll.readings?.of(condition.source) ?? {}, poll),
  )
}

/** One false condition decides, even beside an unknown one. */
export function allOf(truths: readonly Truth[]): Truth {
  if (truths.includes(false)) return false
  return truths.includes(undefined) ? undefined : true
}

export function observe(condition: Condition, state: ConditionState, reading: PartReading, poll: Poll): Truth {
  const isTrue = isOutdated(reading.reportedAt, state.reportedAt) ? undefined : isMet(condition, reading.readings)
  if (isTrue === undefined) {
    if (state.since !== undefined)
      state.countedMs = Math.max(0, Math.min(poll.dueAt - state.since, condition.forMs! - 1))
    delete state.since
    return undefined
  }
  if (isTrue !== state.isTrue) {
    Object.assign(state, { isTrue, reportedAt: reading.reportedAt })
    if (!isTrue) delete state.chain
  }
  if (!isTrue) Object.assign(state, { since: undefined, countedMs: undefined })
  return isTrue && (!condition.forMs || hasLasted(condition.forMs, state, reading, poll))
}

function hasLasted(forMs: number, state: ConditionState, reading: PartReading, { time, dueAt }: Poll): boolean {
  const { since, countedMs = 0 } = state
  if (countedMs >= forMs) return true
  // While nobody watched, the state is known only from the device's last report on.
  const unknownMs = time - dueAt > ON_TIME_MS ? Math.max(0, (reading.reportedAt ?? time) - dueAt) : 0
  // A count that begins in the future comes from a clock that has been set back.
  const from = since === undefined ? time - countedMs : Math.min(since + unknownMs, time)
  const isOver = time - from >= forMs
  Object.assign(state, isOver ? { since: undefined, countedMs: forMs } : { since: from, countedMs: undefined })
  return isOver
}
