import { now } from '../../base/clock.js'
import { asGatewayError, GatewayError, type ErrorCode } from '../../base/errors.js'
import { SECOND } from '../../base/time-words.js'
import type { CallResult } from '../../home/activity/call-results.js'
import type { Reason } from '../../home/activity/entry.js'
import { isDone, type ControlResult } from '../../home/control/order.js'
import type { User } from '../../rogo/records.js'
import type { UnattendedHome } from '../dependencies.js'
import { wasSent, type HeldCommand, type PlacedHolds } from '../holds/held-command.js'
import { placeHolds } from '../holds/place-holds.js'
import { settleHolds } from '../holds/settle-holds.js'
import type { Claim } from '../model/hold.js'
import type { PastRun, RunOutcome } from '../model/routine.js'
import type { Fade } from '../model/run.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { noteOutcome } from '../routines/lifecycle.js'
import { passChainOn } from '../triggers/loops.js'
import type { DueStep } from './due-work.js'
import { stepKey, type StepReport } from './report.js'
import type { Round } from './round.js'

/** After these errors a step is tried again, if nothing has been sent yet. */
const TEMPORARY_ERRORS: readonly ErrorCode[] = [
  'cloud_error',
  'timeout',
  'rate_limited',
  'store_unavailable',
  'cancelled',
]
const RETRY_MS = 2 * SECOND

/** A step that is ready to be claimed. */
export interface PlannedStep {
  due: DueStep
  /** Absent if the step sends no command. */
  command?: HeldCommand
  /** A fade goes on with these lamps at this time. */
  next?: { fade: Fade; dueAt: number }
  reason?: Reason
}

/** The result of a step that was claimed. */
export interface StepResult {
  targets?: CallResult[]
  rows?: ControlResult
  error?: unknown
  /** In place of the outcome that follows from the targets. */
  outcome?: RunOutcome
  notice?: NonNullable<PastRun['notices']>[number]
}

export interface ClaimedStep extends PlannedStep {
  claim: Claim
  holds?: PlacedHolds
}

/** Why no step may be sent in this home, if there is a reason. */
export function whyNoSteps(unattended: UnattendedHome | undefined, account?: User): GatewayError | undefined {
  if (!unattended || unattended.project.readOnly)
    return new GatewayError('forbidden', 'The project is read-only, or has been removed.')
  return account?.userMode ? new GatewayError('forbidden', 'The account is disabled.') : undefined
}

/** Marks a step as being sent, and stores its ends. `stored` is the same step in the record that is being written. */
export function claimStep(record: ScheduleRecord, planned: PlannedStep, stored: DueStep, claim: Claim): ClaimedStep {
  const { command } = planned
  Object.assign(stored.pending, { claim, retryAt: undefined })
  if (command) passChainOn(record, command.orders, stored.run.chain)
  return { ...planned, claim, holds: command && placeHolds(record, command, now()) }
}

/** Gives the step's report. If the claim is gone, another replica may have reported the step already. */
export function settleStep(record: ScheduleRecord, claimed: ClaimedStep, result: StepResult): StepReport[] {
  const { due, command, holds, claim, next, reason } = claimed
  if (command) settleHolds(record, command, holds!, now())
  const run = record.runs.find(({ id }) => id === due.run.id)
  const pending = run?.steps.find((one) => one.index === due.pending.index && one.claim?.until === claim.until)

  const outcome = result.outcome ?? outcomeOf(result)
  const routine = record.routines.find(({ id }) => id === due.routine.id)
  if (run && pending) {
    if (next && !pending.isLast) Object.assign(pending, next, { claim: undefined })
    else run.steps = run.steps.filter((other) => other !== pending)
    const past = routine && noteOutcome(routine, run, due.pending.fade ? 'ok' : outcome, reason)
    if (past && result.notice) past.notices = [...(past.notices ?? []), result.notice]
  }
  // A fade is one step, and has the audit line of its first change.
  if (due.pending.fade) return []
  const onceKey = !pending || pending.wasTakenOver ? stepKey(due.run.id, due.pending.index) : undefined
  return [{ ...result, command, routine: due.routine, steps: [placeOf(due)], outcome, reason, onceKey }]
}

/** Handles steps that could not be planned. They are tried again, unless the fault will last or a caller waits. */
export function failOrPostpone({ turn }: Round, steps: DueStep[], error: unknown): StepReport[] {
  const isTemporary = TEMPORARY_ERRORS.includes(asGatewayError(error).code) && turn.runId === undefined
  return steps.flatMap((due) => {
    const { routine, run, pending } = due
    if (isTemporary) pending.retryAt = now() + RETRY_MS
    else run.steps = run.steps.filter((other) => other !== pending)
    if (isTemporary || pending.fade) return []
    noteOutcome(routine, run, 'failed')
    return [{ routine, steps: [placeOf(due)], outcome: 'failed' as const, error }]
  })
}

export function noteLateness({ dependencies }: Round, steps: PlannedStep[]): void {
  for (const { due } of steps.filter(({ due: { pending } }) => !pending.fade))
    dependencies.metrics.lateness.observe({ step: 'start' }, (now() - due.pending.dueAt) / SECOND)
}

/** `undo` puts back all that a routine on request has sent so far. */
export async function extendLastChange({ unattended }: Round, steps: PlannedStep[]): Promise<void> {
  for (const { command } of steps) {
    const settings = command?.orders.filter(wasSent).flatMap((order) => order.settings) ?? []
    if (command?.undoId) await unattended?.home.commands.extendChange({ commandId: command.undoId, settings })
  }
}

function placeOf({ step, pending: { index, dueAt } }: DueStep): StepReport['steps'][number] {
  return { step, index, dueAt }
}

function outcomeOf({ targets = [], error }: StepResult): RunOutcome {
  const statuses = targets.filter(({ status }) => status !== 'skipped')
  if (!error && statuses.every(isDone)) return 'ok'
  const mayHaveHappened = ({ status }: CallResult): boolean =>
    isDone({ status }) || ['unconfirmed', 'offline'].includes(status)
  return statuses.some(mayHaveHappened) ? 'unconfirmed' : 'failed'
}
