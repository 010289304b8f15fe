import type { Device, SceneCommand } from '../../rogo/records.js'
import { isSecuring, mayOpenDoor } from '../control/doors.js'
import { elementsOf } from '../elements.js'
import type { Household } from '../household.js'
import type { Lists } from '../inventory-cache.js'
import { isIn } from '../layout.js'

export const Target = { device: 1, group: 2, location: 3 } as const

/** The devices that a scene's command reaches, or nothing if its target is not in the user's lists. */
function reachOf({ target, targetId }: SceneCommand, { devices, groups, locations }: Lists): Device[] | undefined {
  if (target === Target.device) return devices.has(targetId) ? [devices.get(targetId)!] : undefined
  if (target === Target.group && groups.has(targetId))
    return [...devices.values()].filter((device) => isIn(device, targetId))
  if (target === Target.location && locations.has(targetId))
    return [...devices.values()].filter(({ locationId }) => locationId === targetId)
  return undefined
}

function opens({ target, cmds }: SceneCommand, device: Device): boolean {
  // For a group or a location the keys are mesh addresses, so each command may reach each element.
  const elementsFor = (key: string): number[] =>
    target === Target.device ? [Number(key)] : elementsOf(device).map(({ id }) => id)
  const steps = Object.entries(cmds).flatMap(([key, { cmd }]) =>
    elementsFor(key).map((element) => ({ element, command: cmd })),
  )
  return mayOpenDoor(device, steps)
}

/** The doors that a scene may open, and whether there is a part of it that cannot be judged. */
export function doorsOf(commands: readonly SceneCommand[], lists: Lists): { doors: Device[]; unreadable: boolean } {
  const doors = new Set<Device>()
  let unreadable = commands.length === 0
  for (const command of commands) {
    const reach = reachOf(command, lists)
    const sent = Object.values(command.cmds).map(({ cmd }) => cmd)
    if (sent.length === 0 || sent.some((cmd) => cmd.length === 0) || (!reach && !sent.every(isSecuring)))
      unreadable = true
    for (const device of reach ?? []) if (opens(command, device)) doors.add(device)
  }
  return { doors: [...doors], unreadable }
}

/** Whether some scene, schedule or automation would open this door through one of these groups or locations. */
export async function isOpenedByPlace(
  { cloud, caller }: Household,
  door: Device,
  placeIds: readonly string[],
): Promise<boolean> {
  const commands = await cloud.sceneCommands(caller.userId)
  return commands.some((command) => placeIds.includes(command.targetId) && opens(command, door))
}
