import { Attr, attributes } from '../../../rogo/attributes.js'
import { CloudError } from '../../../rogo/cloud-error.js'
import { stateOf } from '../../state/readings.js'
import { isInAskedState, shows } from './compare-state.js'
import type { Observation } from './observation.js'
import type { Order, Outcome } from '../order.js'
import type { ElementCommand } from '../plan/settings.js'
import { aimsOf } from '../plan/settings.js'

/** Whether the device got a command, or may have. */
export function mayHaveBeenSent(order: Order): boolean {
  return order.taken > 0 || isInDoubt(order)
}

function isInDoubt({ failure }: Order): boolean {
  return failure instanceof CloudError && failure.mayHaveHappened
}

/** Whether a longer wait could still change the order's outcome. */
export function isPending(order: Order, observation: Observation): boolean {
  const { appliance, commands, failure } = order
  if ((failure && !isInDoubt(order)) || !isConfirmable(order, observation)) return false
  // A state that is right may be about to change, through an earlier command that is still on its way.
  const { reported, expected } = observation.before(appliance)
  return !(isInAskedState(commands, reported) && isInAskedState(commands, expected)) && !hasArrived(order, observation)
}

export function outcomeOf(order: Order, observation: Observation): Outcome {
  const { appliance, failure, note } = order
  if (!mayHaveBeenSent(order)) return { status: 'failed', reason: failure?.message }
  const { status, reason } = judge(order, observation)
  // For infrared, the cloud stores only the last command, which says nothing about the device's real state.
  const state = appliance.infrared || status === 'sent' ? {} : stateOf(appliance, observation.history(appliance).at(-1))
  return {
    status,
    ...(Object.keys(state).length > 0 && { state }),
    reason: [reason, note].filter(Boolean).join(' ') || undefined,
  }
}

function judge(order: Order, observation: Observation): Outcome {
  const { appliance, commands, failure } = order
  const confirmable = isConfirmable(order, observation)
  const hasBaseline = observation.hasBaseline(appliance)

  if (confirmable && hasBaseline && hasArrived(order, observation)) return { status: 'confirmed' }
  if (failure)
    return {
      status: 'unconfirmed',
      reason: isInDoubt(order) ? failure.message : `Only part was sent. ${failure.message}`,
    }
  if (observation.isOffline(appliance))
    return { status: 'offline', reason: 'Sent, but the device is offline. Any state is its last report.' }
  if (!confirmable) return { status: 'sent', reason: appliance.infrared ? 'Infrared cannot report back.' : undefined }
  if (!hasBaseline) return { status: 'unconfirmed', reason: 'Sent, but its earlier state could not be read.' }
  return observation.history(appliance).every((state) => isInAskedState(commands, state))
    ? { status: 'already' }
    : { status: 'unconfirmed', reason: 'Sent, but no change was reported in time.' }
}

/** Whether the device was seen in another state, and is now in the asked one. */
function hasArrived({ appliance, commands }: Order, observation: Observation): boolean {
  const history = observation.history(appliance)
  return (
    shows(commands, history.at(-1), history[0]) &&
    history.slice(0, -1).some((state) => !isInAskedState(commands, state))
  )
}

function isConfirmable({ appliance, commands }: Order, observation: Observation): boolean {
  const hasState = (one: ElementCommand): boolean => {
    const attr = one.command[0]!
    if (attr === Attr.irKey || aimsOf(one).length === 0) return false
    const alwaysReported = attributes.has(attr) && attr !== Attr.buttonLock
    return alwaysReported || observation.history(appliance)[0]?.[one.element]?.[attr] !== undefined
  }
  return !appliance.infrared && commands.every(hasState)
}
