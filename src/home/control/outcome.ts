import { unpack } from '../../rogo/attributes-commands.js'
import { valuesOf } from '../../rogo/attributes-readings.js'
import { Attr, attributes, coverCodes, type Command } from '../../rogo/attributes.js'
import { CloudError } from '../../rogo/cloud-error.js'
import type { ElementStates } from '../../rogo/records.js'
import { stateOf } from '../reports.js'
import type { Observation } from './observation.js'
import type { Order, ResultRow, Step } from './order.js'

type Outcome = Pick<ResultRow, 'status' | 'state' | 'reason'>

/** Whether the device got a command, or may have. */
export function leftTheGateway(order: Order): boolean {
  return order.taken > 0 || isInDoubt(order)
}

function isInDoubt({ failure }: Order): boolean {
  return failure instanceof CloudError && failure.mayHaveHappened
}

/** Whether waiting longer could still confirm the order. */
export function isPending(order: Order, observation: Observation): boolean {
  const { appliance, steps, failure } = order
  if ((failure && !isInDoubt(order)) || !isConfirmable(order, observation)) return false
  const before = observation.before(appliance)
  return !shows(before, steps, before) && !shows(observation.latest(appliance), steps, before)
}

export function outcomeOf(order: Order, observation: Observation): Outcome {
  const { appliance, failure, note } = order
  if (!leftTheGateway(order)) return { status: 'failed', reason: failure?.message }
  const { status, reason } = judge(order, observation)
  // What the cloud stores for infrared is only the last command, and says nothing of the device.
  const state = appliance.infrared || status === 'sent' ? {} : stateOf(appliance, observation.latest(appliance))
  return {
    status,
    ...(Object.keys(state).length > 0 && { state }),
    reason: [reason, note].filter(Boolean).join(' ') || undefined,
  }
}

function judge(order: Order, observation: Observation): Outcome {
  const { appliance, steps, failure } = order
  const [before, latest] = [observation.before(appliance), observation.latest(appliance)]
  const confirmable = isConfirmable(order, observation)
  const reached = confirmable && shows(latest, steps, before)

  if (reached && !shows(before, steps, before) && observation.hasBaseline(appliance)) return { status: 'confirmed' }
  if (failure)
    return {
      status: 'unconfirmed',
      reason: isInDoubt(order) ? failure.message : `Only part was sent. ${failure.message}`,
    }
  if (observation.isOffline(appliance))
    return { status: 'offline', reason: 'Sent, but the device is offline. Any state is its last report.' }
  if (!confirmable) return { status: 'sent', reason: appliance.infrared ? 'Infrared cannot report back.' : undefined }
  if (!observation.hasBaseline(appliance))
    return { status: 'unconfirmed', reason: 'Sent, but its earlier state could not be read.' }
  return shows(before, steps, before)
    ? { status: 'already' }
    : { status: 'unconfirmed', reason: 'Sent, but no change was reported in time.' }
}

function isConfirmable({ appliance, steps }: Order, observation: Observation): boolean {
  const hasState = ({ element, command: [attr] }: Step): boolean => {
    if (attr === Attr.irKey) return false
    const alwaysReported = attributes.has(attr!) && attr !== Attr.buttonLock
    return alwaysReported || observation.before(appliance)?.[element]?.[attr!] !== undefined
  }
  return !appliance.infrared && steps.every(hasState)
}

/** Whether a state is what the steps ask for. A combined attribute counts as a whole only if it is new since `earlier`. */
function shows(state: ElementStates | undefined, steps: readonly Step[], earlier: ElementStates | undefined): boolean {
  return steps.every(({ element, command }) => {
    const values = valuesOf(state?.[element])
    if (standsPartWay(command, values.get(Attr.cover), earlier?.[element]?.[Attr.cover])) return false
    if (unpack(command).every((part) => beginsWith(values.get(part[0]!), part))) return true
    return (
      beginsWith(state?.[element]?.[command[0]!], command) && !beginsWith(earlier?.[element]?.[command[0]!], command)
    )
  })
}

/** A curtain that was left half drawn still reports "open" or "close", and is neither. */
function standsPartWay([attr, motion]: Command, now: Command | undefined, earlier: Command | undefined): boolean {
  const percent = now?.[2] ?? 0
  const travels = attr === Attr.cover && motion !== coverCodes.stop
  return travels && percent > 0 && percent < 100 && String(now) === String(earlier)
}

/** A state may say more than the command did, as a curtain adds its percentage. */
function beginsWith(value: Command | undefined, command: Command): boolean {
  return command.every((number, index) => value?.[index] === number)
}
