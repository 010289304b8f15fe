import { GatewayError } from '../../../base/errors.js'
import type { CallContext } from '../../call-context.js'
import type { Appliance } from '../../devices/appliances.js'
import type { Observation } from '../confirm/observation.js'
import { MAX_TARGETS, type CommandOptions, type Known, type Order, type Plan, type Refusal } from '../order.js'
import type { ChosenBy } from '../select/chosen-by.js'
import { cameInGroup } from '../select/select.js'
import { applySafetyRules } from './safety-rules.js'
import { settingsOf } from './settings.js'

/** The appliances of a command, and how to plan each. */
export interface CommandRequest {
  appliances: readonly Appliance[]
  plan: (appliance: Appliance, known: Known) => Plan
  /** How each appliance was chosen. The default is by name. */
  chosenBy?: (appliance: Appliance) => ChosenBy
  /** Notes about the command as a whole. */
  remarks?: (skipped: readonly Appliance[]) => string[]
}

export type Target = Order | (Refusal & { appliance: Appliance })

export interface PlannedTargets {
  /** The orders and the refusals, in the order of the request. */
  targets: Target[]
  orders: Order[]
  skips: { appliance: Appliance; skip: string }[]
}

/** Plans each appliance, and applies the rules that hold for every command. */
export function planTargets(
  context: CallContext,
  observation: Observation,
  request: CommandRequest,
  options: CommandOptions,
): PlannedTargets {
  const plans = request.appliances.map((appliance) => ({
    appliance,
    ...planOne(context, observation, request, options, appliance),
  }))
  const targets = plans.filter((plan) => !('skip' in plan)) as Target[]
  const skips = plans.filter((plan) => 'skip' in plan).filter(({ appliance }) => appliance.type !== 'sensor')
  // A run that was within the limit when it was saved must not fail because a device now counts as several gangs.
  if (!options.unattended || options.forLater) refuseTooMany(targets.length)
  return { targets, orders: targets.filter((target) => 'commands' in target), skips }
}

function planOne(
  context: CallContext,
  observation: Observation,
  request: CommandRequest,
  options: CommandOptions,
  appliance: Appliance,
): Omit<Order, 'appliance'> | Refusal | { skip: string } {
  const chosenBy = request.chosenBy?.(appliance) ?? 'name'
  const assumed = observation.assumed(appliance)
  const offline = observation.isOffline(appliance)
  const plan = applySafetyRules({ context, options, appliance, offline }, request.plan(appliance, assumed))
  const unsent = { chosenBy, known: observation.before(appliance), taken: 0 }
  // An obstacle in the device's present state may be gone by the time of the run.
  if (options.forLater && 'forNow' in plan)
    return { ...unsent, commands: [], settings: [], obstacle: 'skip' in plan ? plan.skip : plan.reason }
  if ('skip' in plan) return plan
  if ('reason' in plan)
    return offline && plan.status !== 'offline' ? { ...plan, reason: `${plan.reason} It is offline.` } : plan

  const named = !cameInGroup(chosenBy)
  const settings = settingsOf(appliance.device.uuid, plan.commands, assumed.expected).map((one) => ({ ...one, named }))
  return { ...plan, ...unsent, settings, ...(options.forLater && offline && { obstacle: 'It is offline.' }) }
}

function refuseTooMany(targets: number): void {
  if (targets <= MAX_TARGETS) return
  const problem = `That is ${targets} targets, and a command takes at most ${MAX_TARGETS}.`
  throw new GatewayError('too_large', `Nothing was sent. ${problem} Narrow it by room, type or location.`)
}
