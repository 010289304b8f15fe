import { attributes } from '../../rogo/attributes.js'
import type { Device, SceneCommand, SceneStep } from '../../rogo/records.js'
import { mayControl } from '../choices/choices.js'
import { takesAttribute } from '../devices/abilities.js'
import { isSecuring, mayOpenDoor, reachedBy } from '../control/plan/doors.js'
import type { ElementCommand } from '../control/plan/settings.js'
import type { Element } from '../devices/elements.js'
import type { CallContext } from '../call-context.js'
import { isIn, type Layout } from '../inventory/layout.js'

export const Target = { device: 1, group: 2, location: 3 } as const

/** One of a scene's commands, as it arrives at one element. */
export type Arrival = ElementCommand & Omit<SceneStep, 'cmd'>

/** A device that a scene reaches, and the commands that it gets. The device may be hidden. */
interface ReachedDevice {
  device: Device
  elements: readonly Element[]
  arrivals: Arrival[]
  /** The scene reaches the device through its room or location. */
  byPlace: boolean
}

export interface SceneReach {
  reachedDevices: ReachedDevice[]
  /** The gateway cannot tell what some of the scene's commands do. */
  unreadable: boolean
}

export function reachOf(commands: readonly SceneCommand[], layout: Layout): SceneReach {
  const reachedDevices: ReachedDevice[] = []
  let unreadable = commands.length === 0
  for (const command of commands) {
    const devices = devicesOf(command, layout)
    const steps = Object.values(command.cmds)
    const isHarmless = ({ cmd, reversing }: SceneStep): boolean => isSecuring(cmd) && !reversing
    unreadable ||=
      steps.length === 0 || steps.some(({ cmd }) => cmd.length === 0) || (!devices && !steps.every(isHarmless))
    for (const device of devices ?? []) {
      const elements = layout.view.allElementsOf(device.uuid)
      reachedDevices.push({
        device,
        elements,
        arrivals: arrivalsOf(command, elements),
        byPlace: command.target !== Target.device,
      })
    }
  }
  return { reachedDevices, unreadable }
}

/** The devices of a command's target. Undefined if the target is not in the user's lists. */
function devicesOf({ target, targetId }: SceneCommand, { view: { all }, lists }: Layout): Device[] | undefined {
  if (target === Target.device) return all.has(targetId) ? [all.get(targetId)!] : undefined
  if (target === Target.group && lists.groups.has(targetId))
    return [...all.values()].filter((device) => isIn(device, targetId))
  if (target === Target.location && lists.locations.has(targetId))
    return [...all.values()].filter(({ locationId }) => locationId === targetId)
  return undefined
}

/** For a group or a location the keys are mesh addresses, so each command may reach each element. */
function arrivalsOf({ target, cmds }: SceneCommand, elements: readonly Element[]): Arrival[] {
  return Object.entries(cmds).flatMap(([key, { cmd, delay, reversing }]) => {
    const ids = target === Target.device ? [Number(key)] : elements.map(({ id }) => id)
    return ids.map((element) => ({ element, command: cmd, delay, reversing }))
  })
}

/** Whether a scene may open a door. A "close" that is reversed later counts as opening. */
export function opensDoor({ elements, arrivals }: Pick<ReachedDevice, 'elements' | 'arrivals'>): boolean {
  const reverses = (arrival: Arrival): boolean =>
    arrival.reversing > 0 && reachedBy(elements, arrival).some(({ door }) => door)
  return mayOpenDoor(elements, arrivals) || arrivals.some(reverses)
}

/** The arrivals that an element would act on: "off" for a room does nothing to its thermometer. */
export function effectiveArrivals({ elements, arrivals, byPlace }: ReachedDevice): Arrival[] {
  const isTaken = ({ element: id, command: [attr = 0] }: Arrival): boolean =>
    !attributes.has(attr) || elements.some((element) => element.id === id && takesAttribute(element, attr))
  return byPlace ? arrivals.filter(isTaken) : arrivals
}

/** Whether a scene may change a device that assistants must not control, or that must be changed only by name. */
export function goesAgainstChoices({ reachedDevices, unreadable }: SceneReach, { view }: Layout): boolean {
  const isKept = (reachedDevice: ReachedDevice): boolean =>
    effectiveArrivals(reachedDevice)
      .flatMap((arrival) => reachedBy(reachedDevice.elements, arrival))
      .some((element) => !mayControl(element) || (reachedDevice.byPlace && element.access === 'named'))
  const keepsAny = (): boolean => [...view.all.keys()].some((uuid) => !view.allElementsOf(uuid).every(mayControl))
  return view.choices.size > 0 && (reachedDevices.some(isKept) || (unreadable && keepsAny()))
}

/** Whether some scene, schedule or automation would open this door through one of these groups or locations. */
export async function isOpenedByPlace(
  { cloud, caller }: CallContext,
  elements: readonly Element[],
  placeIds: readonly string[],
): Promise<boolean> {
  const commands = await cloud.sceneCommands(caller.userId)
  return commands.some(
    (command) =>
      placeIds.includes(command.targetId) && opensDoor({ elements, arrivals: arrivalsOf(command, elements) }),
  )
}
