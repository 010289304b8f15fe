import { GatewayError } from '../../base/errors.js'
import { identityOf, type Appliance } from '../devices/appliances.js'
import { targetOf } from '../activity/targets.js'
import type { CallContext } from '../call-context.js'
import { answer, nothingSent } from './confirm/answer.js'
import type { LockedDevices } from './send/lock-and-read.js'
import { sendAndConfirm } from './send/send-and-confirm.js'
import {
  MAX_TARGETS,
  type ControlResult,
  type Known,
  type CommandOptions,
  type Order,
  type Plan,
  type Refusal,
} from './order.js'
import { leftTheGateway, type Outcome } from './confirm/outcome.js'
import { cameInGroup } from './select/select.js'
import type { ChosenBy } from './select/chosen-by.js'
import { settingsOf } from './plan/settings.js'
import { applySafetyRules } from './plan/safety-rules.js'

/** What a call wants of its appliances. */
export interface CommandRequest {
  appliances: readonly Appliance[]
  plan: (appliance: Appliance, known: Known) => Plan
  /** By name, unless this says otherwise. */
  chosenBy?: (appliance: Appliance) => ChosenBy
  /** Something to say of the call as a whole. */
  remarks?: (skipped: readonly Appliance[]) => string[]
}

type Target = Order | (Refusal & { appliance: Appliance })

/** The one way by which a command reaches a device: plan, apply the rules, send, and see what came of it. */
export async function dispatch(
  context: CallContext,
  locked: Omit<LockedDevices<unknown>, 'found'>,
  request: CommandRequest,
  options: CommandOptions,
): Promise<ControlResult> {
  const plans = request.appliances.map((appliance) => ({
    appliance,
    ...planOne(context, locked, request, options, appliance),
  }))
  const targets = plans.filter((plan) => !('skip' in plan)) as Target[]
  const skips = plans.filter((plan) => 'skip' in plan).filter(({ appliance }) => appliance.type !== 'sensor')
  const orders = targets.filter((target) => 'steps' in target)
  refuseTooMany(targets.length)
  if (orders.length > 0) await options.onPlanned?.(orders)

  // Until more is known the journal must assume that a command went out: the call may be cut off at any moment.
  const entries = targets.map((target) =>
    'steps' in target
      ? { ...targetOf(target.appliance, target.steps), status: 'unconfirmed' }
      : { ...targetOf(target.appliance), status: target.status },
  )
  context.callResults.push(...entries)
  const outcomes = options.dryRun ? undefined : await sendAndConfirm(context, locked, orders, options.progress)

  const results = targets.map((target, index) => {
    const outcome = 'steps' in target ? (outcomes?.get(target) ?? planned(target)) : refused(target)
    entries[index]!.status = outcome.status
    return { ...identityOf(target.appliance), ...outcome }
  })
  const skipped = skips.map(({ appliance, skip }) => ({ ...identityOf(appliance), reason: skip }))
  const remarks = request.remarks?.(skips.map(({ appliance }) => appliance)) ?? []
  const isAnswer = options.mayDoNothing || orders.some((order) => options.dryRun || leftTheGateway(order))
  if (isAnswer) return answer(results, skipped, remarks)
  const badValue = targets.length > 0 && targets.every((target) => 'badValue' in target)
  throw nothingSent({ results, skipped, remarks, failure: orders[0]?.failure, badValue })
}

function planOne(
  context: CallContext,
  { observation }: Pick<LockedDevices<unknown>, 'observation'>,
  { plan: planner, chosenBy: howOf }: CommandRequest,
  options: CommandOptions,
  appliance: Appliance,
): Omit<Order, 'appliance'> | Refusal | { skip: string } {
  const chosenBy = howOf?.(appliance) ?? 'name'
  const known = observation.before(appliance)
  const offline = observation.isOffline(appliance)
  const wanted = planner(appliance, known)
  const plan = applySafetyRules({ context, options, appliance, offline }, wanted)
  // What stands in the way now may be gone by then.
  if (options.forLater && 'forNow' in plan) return { steps: [], settings: [], chosenBy, taken: 0 }
  if ('skip' in plan) return plan
  if ('reason' in plan)
    return offline && plan.status !== 'offline' ? { ...plan, reason: `${plan.reason} It is offline.` } : plan

  const named = !cameInGroup(chosenBy)
  const settings = settingsOf(appliance.device.uuid, plan.steps, known.expected).map((one) => ({ ...one, named }))
  return { ...plan, settings, chosenBy, taken: 0 }
}

function refuseTooMany(targets: number): void {
  if (targets <= MAX_TARGETS) return
  const problem = `That is ${targets} targets, and a command takes at most ${MAX_TARGETS}.`
  throw new GatewayError('too_large', `Nothing was sent. ${problem} Narrow it by room, type or location.`)
}

function planned({ note }: Order): Outcome {
  return { status: 'planned', reason: note }
}

function refused({ status, reason }: Refusal): Outcome {
  return { status, reason }
}
