import { GatewayError } from '../../base/errors.js'
import type { Targets } from '../../home/control/select/select.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import type { Part } from '../../home/control/select/stored-targets.js'
import { addressOf, identityOf, isInRoom, type Appliance } from '../../home/devices/appliances.js'
import { findOneDevice } from '../../home/names/find-one-device.js'
import type { ChangeAction, Condition, Routine, Step } from '../model/routine.js'
import type { AskedCondition, AskedRoutine, AskedStep } from '../requests/asked.js'
import { durationArgument, lengthArgument, stepTimeArgument, timetableArguments } from '../time/index.js'

/** A routine as `save_routine` takes it. Saving these arguments again gives the same routine. */
export function routineArguments(routine: Routine, devices: StoredDevices): AskedRoutine {
  const conditions = (some: Condition[] | undefined): AskedCondition[] | undefined =>
    some?.map(({ source, reading, operator, value, forMs }) => ({
      device: namesFor([source], devices)[0] ?? source.uuid,
      state: `${reading}${operator}${value}`,
      for: forMs === undefined ? undefined : lengthArgument(forMs),
    }))
  const isInOneHome = routine.steps.every(({ action }) =>
    action.targets
      .flatMap((part) => devices.appliancesOf(part))
      .every(({ device }) => device.locationId === routine.locationId),
  )
  return {
    name: routine.name,
    ...timetableArguments(routine.timetable, routine.clock),
    when: conditions(routine.when),
    if: conditions(routine.if),
    until: conditions(routine.until),
    steps: routine.steps.map((step) => stepArguments(step, devices)),
    ...(isInOneHome && routine.locationId && devices.layout?.distinguishing(routine.locationId)),
  }
}

function stepArguments({ action, at, duration, transitionMs }: Step, devices: StoredDevices): AskedStep {
  return {
    at: at && stepTimeArgument(at),
    ...(action.kind === 'change' && { ...targetArguments(action, devices), ...action.changes }),
    ...(action.kind === 'scene' && { scene: action.name }),
    ...(action.kind === 'notify' && { notify: action.text }),
    ...(action.kind === 'notify' && action.targets.length > 0 && { devices: namesFor(action.targets, devices) }),
    duration: duration && durationArgument(duration),
    transition: transitionMs === undefined ? undefined : lengthArgument(transitionMs),
  }
}

/** A room or a kind is given back as such, so that the step still skips what must be named and takes in new lights. */
function targetArguments(action: ChangeAction, devices: StoredDevices): Targets {
  const { asked, targets, spared = [], sparedRoomIds = [] } = action
  if (!asked) return { devices: namesFor(targets, devices) }
  const rooms = sparedRoomIds.flatMap((roomId) => devices.layout?.placeName(roomId) ?? [])
  // A name in `except` spares all that it fits, so a device is given by its id.
  const others = spared
    .flatMap((part) => devices.appliancesOf(part))
    .filter((one) => !sparedRoomIds.some((roomId) => isInRoom(one, roomId)))
  const except = [...rooms, ...others.map((one) => addressOf(identityOf(one)))]
  return { ...asked, except: except.length > 0 ? except : undefined }
}

/** Each appliance by its name, or by its id where the name would not lead back to it alone. */
function namesFor(parts: readonly Part[], devices: StoredDevices): string[] {
  return parts
    .flatMap((part) => devices.appliancesOf(part))
    .map((one) => (isFoundByName(one, devices) ? one.name : addressOf(identityOf(one))))
}

function isFoundByName(appliance: Appliance, { layout }: StoredDevices): boolean {
  try {
    const found = layout && findOneDevice(layout, appliance.name).appliances
    return found?.length === 1 && addressOf(identityOf(found[0]!)) === addressOf(identityOf(appliance))
  } catch (error) {
    if (error instanceof GatewayError) return false
    throw error
  }
}
