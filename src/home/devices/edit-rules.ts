import { GatewayError } from '../../base/errors.js'
import type { Device } from '../../rogo/records.js'
import { notFound, quote } from '../answers/error-messages.js'
import type { CallContext } from '../call-context.js'
import { mayControl } from '../choices/choices.js'
import { needsUnlock } from '../control/plan/doors.js'
import { isOpenedByPlace } from '../scenes/scene-targets.js'
import { nameOf } from './appliances.js'
import { elementsOf } from './elements.js'

/** An edit of a switch touches all its gangs, so each must allow it. The error names no gang, since one may be hidden. */
export async function editableDevice({ inventory, callResults }: CallContext, uuid: string): Promise<Device> {
  const view = await inventory.view('current')
  const device = view.devices.get(uuid) ?? notFound('device', uuid)
  if (view.allElementsOf(uuid).every(mayControl)) return device
  callResults.push({ uuid, name: nameOf(device), status: 'denied' })
  throw new GatewayError(
    'forbidden',
    `Nothing was changed. The householder does not let assistants edit ${quote(nameOf(device))}.`,
  )
}

/**
 * A relay counts as a door by its label, and a scene reaches it through its room. So a connection that may not open
 * doors could get round that rule by renaming, moving or deleting one. `after` is absent for a deletion.
 */
export async function keepDoorsGuarded(context: CallContext, before: Device, after: Device | undefined): Promise<void> {
  const choices = await context.inventory.choices()
  const elements = elementsOf(before, choices)
  const doors = elements.filter(({ door }) => door)
  if (context.caller.allowUnlock || doors.length === 0) return
  const refuse = (what: string): never => {
    context.callResults.push({ uuid: before.uuid, name: nameOf(before), status: 'denied' })
    throw new GatewayError('forbidden', `Nothing was changed. ${quote(before.label)} is a door. ${needsUnlock(what)}`)
  }
  if (after && elementsOf(after, choices).some(({ id, door }) => !door && doors.some((was) => was.id === id))) {
    refuse('Giving it a label that no longer says that it is a door')
  }
  const places = (['groupId', 'vgroupId', 'locationId'] as const)
    .filter((field) => before[field] !== after?.[field])
    .flatMap((field) => [before[field] ?? [], after?.[field] ?? []].flat())
  if (places.length > 0 && (await isOpenedByPlace(context, elements, places)))
    refuse('Taking it to or from a place where a scene or a schedule would open it')
}

export function announceEdit({ inventory, announceChange }: CallContext): Promise<void> {
  inventory.forgetDevices()
  return announceChange()
}
