import type { Reason, ReasonCode } from '../../home/activity/entry.js'
import type { PartReadings } from '../../home/state/part-readings.js'
import { limits } from '../limits.js'
import type { Condition, Routine, RunOutcome } from '../model/routine.js'
import type { Run } from '../model/run.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { addNextRun, noteOutcome } from '../routines/lifecycle.js'
import { allOf, observe, observeAll, type Poll } from '../triggers/observe.js'
import { watchedConditions } from '../triggers/what-to-watch.js'
import type { StepReport } from './report.js'
import { startsAfterItsEnd } from '../routines/step-effects.js'

/** The results of the checks that some runs need before they can begin. */
export interface RunChecks {
  /** The runs that were checked. */
  runIds: Set<string>
  /** Absent if no run has conditions, or the cloud could not be read. */
  readings?: PartReadings
  /** The runs that a replica of release 8935d65 has claimed. */
  takenElsewhere: Set<string>
}

interface Refusal {
  outcome: RunOutcome
  reason?: Reason
}

/** The conditions that are read as a run is about to begin. */
export function conditionsToCheck(routine: Routine): Condition[] {
  return [...(routine.if ?? []), ...(routine.until ?? [])]
}

/** Lets a run begin, or drops it and gives the report of why. Either way, its routine moves on to the next run. */
export function beginRun(
  record: ScheduleRecord,
  routine: Routine,
  run: Run,
  checks: RunChecks,
  time: number,
): StepReport | undefined {
  const poll = { readings: checks.readings, time, dueAt: run.start.at }
  const refusal = whyNotNow(routine, run, checks, time) ?? whyConditionsFail(routine, run, poll)
  if (!run.requested) advanceToNextRun(record, routine, run, refusal, time)
  if (!refusal) return void (run.begun = true)

  record.runs = record.runs.filter((other) => other !== run)
  noteOutcome(routine, run, refusal.outcome, refusal.reason)
  return {
    routine,
    steps: run.steps.map(({ index, dueAt }) => ({ step: routine.steps[index]!, index, dueAt })),
    ...refusal,
  }
}

function whyNotNow(routine: Routine, run: Run, { takenElsewhere }: RunChecks, time: number): Refusal | undefined {
  if (takenElsewhere.has(run.id)) return { outcome: 'interrupted' }
  if (routine.skipNext && !run.requested) return { outcome: 'skipped', reason: { code: 'skipRequested' } }
  if (time - run.start.at > limits.latenessMs) return { outcome: 'missed' }
  const isPastItsEnd = startsAfterItsEnd(routine.steps, run.steps)
  return isPastItsEnd ? { outcome: 'skipped', reason: { code: 'pastItsEnd' } } : undefined
}

/** Why the conditions do not allow a run. This also gives the run its `until`, whose time counts from now. */
function whyConditionsFail(routine: Routine, run: Run, poll: Poll): Refusal | undefined {
  const skipped = (code: ReasonCode, { source }: Condition): Refusal => {
    const [appliance] = poll.readings?.devices.withHidden().appliancesOf(source) ?? []
    const device = appliance && { uuid: source.uuid, element: source.elements[0], name: appliance.name }
    return { outcome: 'skipped', reason: { code, device } }
  }
  const lost = conditionsToCheck(routine).find(({ source }) => poll.readings?.of(source).lost)
  if (lost) return skipped('deviceUnavailable', lost)
  for (const condition of routine.if ?? []) {
    const state = routine.watched?.[watchedConditions(routine).indexOf(condition)] ?? {}
    const isTrue = observe(condition, state, poll.readings?.of(condition.source) ?? {}, poll)
    if (!isTrue) return skipped(isTrue === false ? 'conditionFalse' : 'conditionUnknown', condition)
  }
  if (!routine.until) return undefined
  run.until = { conditions: routine.until, watched: [] }
  return allOf(observeAll(routine.until, run.until.watched, poll))
    ? skipped('untilHolds', routine.until[0]!)
    : undefined
}

function advanceToNextRun(
  record: ScheduleRecord,
  routine: Routine,
  run: Run,
  refusal: Refusal | undefined,
  time: number,
): void {
  const { starts, once } = routine.timetable
  if (refusal?.reason?.code === 'skipRequested') delete routine.skipNext
  if (once && refusal?.outcome !== 'skipped') routine.finishedAt = time
  // After an outage one run counts as missed, and an interval does not catch up.
  const passedOver = starts?.kind === 'interval' ? time : time - limits.latenessMs
  addNextRun(record, routine, Math.max(run.start.at, passedOver))
}
