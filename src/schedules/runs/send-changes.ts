import { now } from '../../base/clock.js'
import { asGatewayError, GatewayError } from '../../base/errors.js'
import { SECOND } from '../../base/time-words.js'
import type { CommandBatch } from '../../home/control/batch.js'
import { callResultOf, rowsOf } from '../../home/control/planned-command.js'
import { senderOf, type Order } from '../../home/control/order.js'
import type { PlannedTargets } from '../../home/control/plan/plan-targets.js'
import { hasValue, slotOf } from '../../home/control/plan/settings.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { partsOfElements, type StoredTarget } from '../../home/control/select/stored-targets.js'
import { whyNoDuration } from '../holds/duration-rules.js'
import type { ChangeAction } from '../model/routine.js'
import type { DueStep, Work } from './due-work.js'
import { sendEndNotices } from './end-notices.js'
import { claimEnds, dropHoldsChangedByHand, planEnds, seenTimesOf, settleEnds, type EndTry } from './end-tries.js'
import { planFade } from './fade.js'
import { claimStep, extendLastChange, failOrPostpone, noteLateness, settleStep, whyNoSteps } from './planned-step.js'
import type { PlannedStep, StepResult } from './planned-step.js'
import type { Round } from './round.js'
import { heldStep } from './step-holds.js'

const OVERRIDDEN = 'Another step that was due at the same time has changed it.'

interface PlannedChange extends PlannedStep {
  planned: PlannedTargets[]
  error?: GatewayError
}

interface Begun {
  batch: CommandBatch
  devices: StoredDevices
  refusal: GatewayError | undefined
}

/** Works out the ends and the steps that are due together, and sends only the result. False if the cloud failed. */
export async function sendChanges(round: Round, work: Work): Promise<boolean> {
  let begun: Begun
  try {
    begun = await begin(round, work)
  } catch (error) {
    await recordFailure(round, work, error)
    return false
  }

  const { batch } = begun
  try {
    const ends = planEnds(batch, work.ends, round.turn.time)
    const steps = work.steps.map((due) => planOrFail(begun, due))
    const claimed = await round.claim((record, stored, claim) => {
      claimEnds(record, ends, stored.ends, claim)
      if (steps.length > 0) dropHoldsChangedByHand(record, ends)
      return { claim, steps: steps.map((step, index) => claimStep(record, step, stored.steps[index]!, claim)) }
    })
    if (!claimed) return true
    noteLateness(round, steps)
    noteLatenessOfEnds(round, ends)

    await batch.send()
    await batch.release()
    await Promise.all([sendEndNotices(round.dependencies, round.record, ends), extendLastChange(round, steps)])
    await round.settle((record) => ({
      steps: claimed.steps.flatMap((step, index) => settleStep(record, step, resultOf(steps[index]!))),
      ends: settleEnds(record, ends, claimed.claim),
    }))
    return true
  } finally {
    await batch.release()
  }
}

/** Each run reads ownership and the householder's choices afresh, and a step also the account. */
async function begin({ unattended, record }: Round, work: Work): Promise<Begun> {
  if (!unattended) throw whyNoSteps(unattended)!
  const { home } = unattended
  const startsStep = work.steps.some(({ pending }) => !pending.fade)
  const [devices, account] = await Promise.all([
    home.unattended.freshDevices(),
    startsStep ? home.unattended.account() : undefined,
  ])
  const parts = [
    ...partsOfElements(work.ends.flatMap(({ ended }) => ended)),
    ...work.steps.flatMap((due) => targetsOf(due, devices)),
  ]
  const batch = await home.unattended.beginBatch(devices, parts, seenTimesOf(record.holds))
  return { batch, devices, refusal: whyNoSteps(unattended, account) }
}

function targetsOf({ pending, step }: DueStep, devices: StoredDevices): StoredTarget[] {
  return pending.fade?.lamps.map(({ target }) => target) ?? devices.targetsOf(step.action as ChangeAction)
}

/** A step that cannot be planned must not hold back the ends that are due with it. */
function planOrFail(begun: Begun, due: DueStep): PlannedChange {
  try {
    return planStep(begun, due)
  } catch (error) {
    return { due, planned: [], error: asGatewayError(error) }
  }
}

function planStep({ batch, devices, refusal }: Begun, due: DueStep): PlannedChange {
  const { step } = due
  const { changes } = step.action as ChangeAction
  const targets = targetsOf(due, devices)
  const isThere = targets.some((target) => devices.appliancesOf(target).length > 0)
  const error = refusal ?? (isThere ? undefined : new GatewayError('not_found', 'Its devices are no longer there.'))
  if (error) return { due, planned: [], error, reason: refusal ? undefined : { code: 'deviceUnavailable' } }

  const time = now()
  const plan = step.transitionMs
    ? planFade(batch, devices, due, { targets, changes }, time)
    : { planned: [batch.planChange(targets, changes)] }
  const orders = plan.planned.flatMap((one) => one.orders)
  // A plug that has become a door since must not get an end that opens it.
  if (step.duration) for (const order of orders) order.failure = whyNoDuration(order)
  return { due, ...plan, command: heldStep(due, orders, time, devices) }
}

function resultOf({ planned, error }: PlannedChange): StepResult {
  if (error) return { error }
  const all = planned.flatMap((one) => one.targets)
  const overridden = all.filter((target) => 'commands' in target && isOverridden(target))
  const targets = all.filter((target) => !overridden.includes(target))
  const skips = [
    ...planned.flatMap((one) => one.skips),
    ...overridden.map(({ appliance }) => ({ appliance, skip: OVERRIDDEN })),
  ]
  return {
    rows: rowsOf({ targets, skips }),
    targets: all.map((target) => ({
      ...callResultOf(target),
      ...(overridden.includes(target) && { status: 'skipped' }),
    })),
    error: planned.flatMap((one) => one.orders).find(({ failure }) => failure)?.failure,
    outcome: all.length === 0 ? 'failed' : undefined,
  }
}

/** Whether a later order replaced all of this one with other values. */
function isOverridden(order: Order): boolean {
  const wasSentAnyway = order.settings.every((setting) =>
    senderOf(order, setting).settings.some(
      (sent) => slotOf(sent) === slotOf(setting) && hasValue(sent.set, setting.set),
    ),
  )
  return order.commands.length === 0 && !wasSentAnyway
}

/** Records that the devices could not be read, so nothing was sent. For an end, that counts as a try. */
async function recordFailure(round: Round, work: Work, error: unknown): Promise<void> {
  const ends = work.ends.map((end) => ({ ...end, triedAt: round.turn.time, isOurs: undefined, error }))
  await sendEndNotices(round.dependencies, round.record, ends)
  const reports = await round.commit((record, stored) => {
    claimEnds(record, ends, stored.ends, undefined)
    return { steps: failOrPostpone(round, stored.steps, error), ends: settleEnds(record, ends, undefined) }
  })
  if (reports) await round.report(reports)
}

function noteLatenessOfEnds({ dependencies }: Round, ends: EndTry[]): void {
  const firstTries = ends.flatMap(({ ended }) => ended).filter(({ tries }) => !tries)
  for (const { endsAt } of new Map(firstTries.map((hold) => [hold.scheduleId, hold])).values())
    dependencies.metrics.lateness.observe({ step: 'end' }, (now() - endsAt) / SECOND)
}
