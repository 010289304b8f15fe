import type { Appliance } from '../../home/devices/appliances.js'
import type { Part } from '../../home/control/select/stored-targets.js'
import { isPending, type Schedule } from '../schedule.js'

type IsNamed = (uuid: string, element: number) => boolean

/** Takes out of the schedules all that they hold, or what concerns the named appliances. Gives what was taken. */
export function cutFrom(schedules: Schedule[], named: Appliance[] | undefined): Schedule[] {
  if (!named) return schedules.map(cutWhole).filter(isPending)
  const isNamed: IsNamed = (uuid, element) =>
    named.some(({ device, elements }) => device.uuid === uuid && elements.some(({ id }) => id === element))
  const commanding = schedules.map((schedule) => cutShare(schedule, isNamed)).filter(isPending)
  if (commanding.length > 0) return commanding
  // "Cancel the pump's timer" is not about what waits for the pump. A sensor has nothing else.
  return schedules.filter((schedule) => waitsFor(schedule, isNamed)).map(cutStart)
}

function waitsFor({ start }: Schedule, isNamed: IsNamed): boolean {
  const source = start?.trigger?.source
  return source !== undefined && source.elements.some((id) => isNamed(source.uuid, id))
}

function cutWhole(schedule: Schedule): Schedule {
  const taken = { ...schedule }
  schedule.start = schedule.end = undefined
  return taken
}

function cutStart(schedule: Schedule): Schedule {
  const taken = { ...schedule, end: undefined }
  schedule.start = undefined
  return taken
}

/** The other devices keep their schedule. */
function cutShare(schedule: Schedule, isNamed: IsNamed): Schedule {
  const { action, start, end } = schedule
  const taken: Schedule = { ...schedule, start: undefined, end: undefined }
  if (end) {
    taken.end = { ...end, settings: end.settings.filter(({ uuid, element }) => isNamed(uuid, element)) }
    end.settings = end.settings.filter(({ uuid, element }) => !isNamed(uuid, element))
  }
  if (!start || 'scene' in action) return taken

  const own = narrowed(action.targets, isNamed)
  if (own.length === 0) return taken
  const others = narrowed(action.targets, (uuid, element) => !isNamed(uuid, element))
  if (others.length > 0) schedule.action = { ...action, targets: others }
  else schedule.start = undefined
  return { ...taken, start, action: { ...action, targets: own } }
}

function narrowed<Target extends Part>(targets: Target[], keeps: IsNamed): Target[] {
  return targets
    .map((target) => ({ ...target, elements: target.elements.filter((id) => keeps(target.uuid, id)) }))
    .filter(({ elements }) => elements.length > 0)
}
