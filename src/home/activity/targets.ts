import { unpack } from '../../rogo/attributes-commands.js'
import { Attr, COVER_MOVING, irKeyCodes, nameOfCode, POWER_TOGGLE, type Command } from '../../rogo/attributes.js'
import type { ElementCommand } from '../control/plan/settings.js'
import { mayOpenDoor } from '../control/plan/doors.js'
import { addressOf, identityOf, type Appliance } from '../devices/appliances.js'
import type { Element } from '../devices/elements.js'
import type { Layout } from '../inventory/layout.js'
import { readingsFor } from '../state/readings.js'
import type { ActivityTarget, DeviceAction, PlainSettings } from './entry.js'

/** A scene's command may wait for `delay` seconds, and be reversed after `reversing` seconds. */
type TimedCommand = ElementCommand & { delay?: number; reversing?: number }

/** An appliance as the activity records it, with what the commands do to it. */
export function targetOf(appliance: Appliance, commands: readonly TimedCommand[] = []): Omit<ActivityTarget, 'status'> {
  const { device, element, name, room, door, siblings } = appliance
  const opens = mayOpenDoor(siblings, commands)
  return {
    uuid: device.uuid,
    ...(element !== undefined && { element }),
    name,
    ...(room && { room }),
    locationId: device.locationId,
    ...((opens || door) && { door: opens ? 'opens' : 'door' }),
    ...(commands.length > 0 && { did: actionsOf(appliance, commands) }),
  }
}

/** A scene and then its appliances, each once. A scene that cannot be read may open a door, and is recorded as one. */
export function sceneTargets(
  { uuid, name }: { uuid: string; name: string },
  shares: readonly { appliance: Appliance; arrivals: readonly TimedCommand[]; opens: boolean }[],
  isUnreadable: boolean,
): Omit<ActivityTarget, 'status'>[] {
  const byAddress = new Map<string, (typeof shares)[number]>()
  for (const { appliance, arrivals, opens } of shares) {
    const address = addressOf(identityOf(appliance))
    const earlier = byAddress.get(address)
    byAddress.set(address, {
      appliance,
      arrivals: [...(earlier?.arrivals ?? []), ...arrivals],
      opens: opens || Boolean(earlier?.opens),
    })
  }
  const appliances = [...byAddress.values()].map(({ appliance, arrivals, opens }) => ({
    ...targetOf(appliance, arrivals),
    ...(opens && { door: 'opens' as const }),
  }))
  return [{ uuid, name, scene: true, ...(isUnreadable && { door: 'door' }) }, ...appliances]
}

/** The audit log has ids alone, and none of the household's names. */
export function auditTarget({ uuid, element, status }: ActivityTarget): AuditTarget {
  return { uuid, ...(element !== undefined && { element }), status }
}

export type AuditTarget = Pick<ActivityTarget, 'uuid' | 'element' | 'status'>

/** Adds the room, the home's id and whether it is a door to a target that was given by its id and name alone. */
export function withPlace(target: ActivityTarget, layout: Layout | undefined): ActivityTarget {
  const device = layout?.lists.devices.get(target.uuid)
  if (target.locationId || !layout || !device) return target
  const appliances = layout.appliancesOf(device).filter(({ element }) => isSameGang(element, target.element))
  const room = appliances[0]?.room
  const isDoor = appliances.some(({ door }) => door)
  return { ...(room && { room }), locationId: device.locationId, ...(isDoor && { door: 'door' }), ...target }
}

/** No element stands for the whole device, which includes every gang. */
export function isSameGang(one: number | undefined, other: number | undefined): boolean {
  return one === undefined || other === undefined || one === other
}

/** Commands with the same delay and duration make one action. */
function actionsOf({ elements }: Appliance, commands: readonly TimedCommand[]): DeviceAction[] {
  const actions = new Map<string, DeviceAction>()
  for (const { element: id, command, aims, delay = 0, reversing = 0 } of commands) {
    const timing = `${delay} ${reversing}`
    const action = actions.get(timing) ?? {
      settings: {},
      ...(delay > 0 && { delayMs: delay * 1000 }),
      ...(reversing > 0 && { durationMs: reversing * 1000 }),
    }
    const element = elements.find((one) => one.id === id)
    for (const value of aims?.length ? aims : [command]) Object.assign(action.settings, plainSettings(value, element))
    actions.set(timing, action)
  }
  return [...actions.values()].sort((one, other) => (one.delayMs ?? 0) - (other.delayMs ?? 0))
}

/** A command in plain units. It is empty for a command that cannot be read. */
export function plainSettings(command: Command, element?: Element): PlainSettings {
  const [attr, first, percent] = command
  if (first === undefined) return {}
  if (attr === Attr.irKey) return { irKey: nameOfCode(irKeyCodes, first) ?? first }
  if (attr === Attr.power && first === POWER_TOGGLE) return { power: 'toggle' }
  if (attr === Attr.cover && first === COVER_MOVING && percent !== undefined) return { coverPercent: percent }
  // The number after open, close or stop says nothing more.
  const parts = unpack(attr === Attr.cover ? command.slice(0, 2) : command)
  const readings = readingsFor(element, Object.fromEntries(parts.map((part) => [part[0]!, part])))
  return Object.fromEntries(
    Object.entries(readings).map(([name, value]) => [name, Array.isArray(value) ? String(value) : value]),
  )
}
