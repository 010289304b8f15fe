import { GatewayError } from '../../base/errors.js'
import { Attr, coverCodes } from '../../rogo/attributes.js'
import type { ElementStates } from '../../rogo/records.js'
import { identityOf, type Appliance } from '../appliances.js'
import type { Household } from '../household.js'
import { answer, nothingSent } from './answer.js'
import { mayOpenDoor, needsUnlock } from './doors.js'
import { Observation } from './observation.js'
import {
  MAX_TARGETS,
  type ControlResult,
  type Order,
  type Plan,
  type Progress,
  type Refusal,
  type ResultRow,
} from './order.js'
import { isPending, leftTheGateway, outcomeOf } from './outcome.js'
import { send } from './send.js'

type Planner = (appliance: Appliance, reported: ElementStates | undefined) => Plan
type Refused = Refusal & { appliance: Appliance }

/** The one way by which a command reaches a device: plan, apply the door rule, send, and see what came of it. */
export async function dispatch(
  household: Household,
  appliances: readonly Appliance[],
  planner: Planner,
  { dryRun = false, progress }: { dryRun?: boolean; progress?: Progress },
): Promise<ControlResult> {
  const observation = await Observation.begin(household, appliances)

  const targets: (Order | Refused)[] = []
  const skipped: NonNullable<ControlResult['skipped']> = []
  for (const appliance of appliances) {
    const plan = planner(appliance, observation.before(appliance))
    if (!('skip' in plan))
      targets.push({
        appliance,
        taken: 0,
        ...('steps' in plan ? (vet(household, observation, appliance, plan) ?? plan) : plan),
      })
    else if (appliance.type !== 'sensor') skipped.push({ ...identityOf(appliance), reason: plan.skip })
  }
  if (targets.length > MAX_TARGETS) {
    const cure = 'Narrow it by room, type or location.'
    throw new GatewayError(
      'too_large',
      `Nothing was sent. That is ${targets.length} targets, and a command takes at most ${MAX_TARGETS}. ${cure}`,
    )
  }

  const orders = targets.filter((target) => 'steps' in target)
  // Until more is known the journal must assume that a command went out: the call may be cut off at any moment.
  const entries = targets.map((target) => {
    const { uuid, element } = identityOf(target.appliance)
    return {
      uuid,
      ...(element !== undefined && { element }),
      status: 'steps' in target ? 'unconfirmed' : target.status,
    }
  })
  household.journal.push(...entries)
  if (!dryRun) {
    await send(household, orders)
    await observation.follow(orders, (order) => isPending(order, observation), progress)
  }

  const results = targets.map((target, index): ResultRow => {
    const outcome = !('steps' in target)
      ? { status: target.status, reason: target.reason }
      : dryRun
        ? { status: 'planned' as const, reason: target.note }
        : outcomeOf(target, observation)
    entries[index]!.status = outcome.status
    if ('steps' in target && !dryRun) household.onConfirmation?.(outcome.status)
    return { ...identityOf(target.appliance), ...outcome }
  })
  if (orders.some((order) => dryRun || leftTheGateway(order))) return answer(results, skipped)
  throw nothingSent(
    results,
    skipped,
    orders[0]?.failure,
    targets.length > 0 && targets.every((target) => 'badValue' in target),
  )
}

function vet(
  { caller }: Household,
  observation: Observation,
  appliance: Appliance,
  { steps }: Pick<Order, 'steps'>,
): Refusal | undefined {
  const door = mayOpenDoor(appliance.device, steps)
  if (door && !caller.allowUnlock)
    return { status: 'denied', reason: needsUnlock('It is a door. All but lock, close and stop') }

  // The broker may keep a command, and a door would then open hours later with nobody there.
  const opens = door || steps.some(({ command }) => command[0] === Attr.cover && command[1] === coverCodes.open)
  if (opens && observation.isOffline(appliance))
    return { status: 'offline', reason: 'Not sent: it could open later, when it is back online.' }
  return undefined
}
