import { changesNothing, dueEnds, wouldRestart } from '../holds/due-ends.js'
import { expireHoldsBefore } from '../holds/holds-for-undo.js'
import { dropHolds, retireHolds } from '../holds/setting-holds.js'
import { groupBy } from '../../base/group-by.js'
import { limits } from '../limits.js'
import type { Claim, Hold } from '../model/hold.js'
import type { Routine, Step } from '../model/routine.js'
import { onlyStops } from '../model/routine-queries.js'
import type { PendingStep, Run } from '../model/run.js'
import { routineOf, type ScheduleRecord } from '../model/schedule-record.js'
import { noteOutcome, resumeOrDeleteWhenDue } from '../routines/lifecycle.js'
import { endOf } from '../time/index.js'
import { beginRun, conditionsToCheck, type RunChecks } from './begin-run.js'
import { heldTargets, stepKey, withTryKey, type EndOutcome, type EndReport, type StepReport } from './report.js'

/** Who is running what is due, and when. */
export interface Turn {
  time: number
  /** The time of the queue's job. */
  jobAt?: number
  /** In place of a job: the run that a caller has asked for and waits for. */
  runId?: string
}

export interface Reports {
  steps: StepReport[]
  ends: EndReport[]
}

/** Does the due work that needs no command. It begins runs, and removes missed steps, dead claims and idle ends. */
export function prepare(record: ScheduleRecord, turn: Turn, checks: RunChecks): Reports {
  const { time } = turn
  resumeOrDeleteWhenDue(record, time)
  expireHoldsBefore(record, time)
  const steps: StepReport[] = []
  for (const run of runsToBegin(record, turn)) {
    const routine = routineOf(record, run)
    if (needsCheck(routine) && !checks.runIds.has(run.id)) continue
    const report = beginRun(record, routine, run, checks, time)
    if (report) steps.push(report)
  }
  for (const run of record.runs.filter(({ begun }) => begun))
    for (const pending of run.steps) steps.push(...clearStep(record, run, pending, turn))
  return { steps, ends: [...clearDeadTries(record, turn), ...clearEndsWithoutCommand(record, time)] }
}

export function runsToBegin({ runs }: ScheduleRecord, turn: Turn): Run[] {
  return runs.filter((run) => !run.begun && run.start.at <= turn.time && isOurs(run, turn))
}

export function needsCheck(routine: Routine): boolean {
  return Boolean(routine.upgraded) || conditionsToCheck(routine).length > 0
}

/** A run that was asked for is left to its caller for a moment, so that the answer can say what happened. */
export function isOurs({ id, requested }: Run, { time, runId }: Turn): boolean {
  return runId === undefined ? (requested?.reservedUntil ?? 0) <= time : id === runId
}

function isDead(claim: Claim, { time, jobAt }: Turn): boolean {
  return claim.until <= time || (jobAt !== undefined && claim.jobAt === jobAt)
}

/** Drops a step that must not be sent any more. A start is sent at most once, so a dead replica's is not sent again. */
function clearStep(record: ScheduleRecord, run: Run, pending: PendingStep, turn: Turn): StepReport[] {
  const { index, dueAt, claim, fade } = pending
  if (claim ? !isDead(claim, turn) : dueAt > turn.time) return []
  const routine = routineOf(record, run)
  const step = routine.steps[index]
  // A fade goes by the lamp's state, so it can safely be taken up again.
  if (claim && (fade || (step && maySendTwice(step)))) Object.assign(pending, { claim: undefined, wasTakenOver: true })

  const isLate = turn.time - dueAt > limits.latenessMs
  const isPastItsEnd =
    step?.duration && 'until' in step.duration && endOf(step.duration, pending.start, routine.clock) <= turn.time
  // "At 01:00" in a run that begins at 02:00 is neither now, nor 23 hours later.
  const hasPassed = run.start.at - pending.start.at > limits.latenessMs
  if (step && !pending.claim && !isLate && !isPastItsEnd && !hasPassed) return []
  run.steps = run.steps.filter((other) => other !== pending)
  if (fade || !step) return []
  const outcome = pending.claim ? 'interrupted' : isLate ? 'missed' : 'skipped'
  const reason =
    outcome === 'skipped' ? { code: hasPassed ? ('timePassed' as const) : ('pastItsEnd' as const) } : undefined
  noteOutcome(routine, run, outcome, reason)
  return [{ routine, steps: [{ step, index, dueAt }], outcome, reason, onceKey: claim && stepKey(run.id, index) }]
}

/** A notice is kept under its step's id, so it is stored once. An "off" that is lost would leave a pump running. */
function maySendTwice(step: Step): boolean {
  return step.action.kind === 'notify' || onlyStops(step)
}

function clearDeadTries({ holds }: ScheduleRecord, turn: Turn): EndReport[] {
  const interrupted = holds.filter(({ tries }) => tries?.claim && isDead(tries.claim, turn))
  const reports = groupBy(interrupted, ({ tries }) => `${tries!.claim!.until}`).flatMap((some) =>
    reportsOf(some, 'interrupted', 'unconfirmed').map((report) => withTryKey(report, some[0]!.tries!.claim!)),
  )
  for (const hold of interrupted) hold.tries = { ...hold.tries!, claim: undefined, nextAt: turn.time }
  return reports
}

function clearEndsWithoutCommand(record: ScheduleRecord, time: number): EndReport[] {
  const cleared: Hold[] = []
  for (const end of dueEnds(record, time)) {
    if (wouldRestart(end)) dropHolds(record, end.holds)
    else if (changesNothing(end)) retireHolds(record, end.ended)
    else continue
    cleared.push(...end.ended)
  }
  return reportsOf(cleared, 'ok', 'skipped')
}

function reportsOf(all: Hold[], outcome: EndOutcome, status: string): EndReport[] {
  return groupBy(all, ({ scheduleId }) => scheduleId).map((holds) => {
    return { holds, outcome, targets: heldTargets(holds, status), isNews: outcome === 'ok' }
  })
}
