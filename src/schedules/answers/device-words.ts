import { quote } from '../../home/answers/error-messages.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { partsOfElements, type Part } from '../../home/control/select/stored-targets.js'
import type { Appliance } from '../../home/devices/appliances.js'
import type { Hold } from '../model/hold.js'
import type { Action, Routine } from '../model/routine.js'
import { conditionsOf, partsOf } from '../model/routine-queries.js'

const NAMES_SHOWN = 4

export function namesOf(appliances: readonly Pick<Appliance, 'name'>[], shown = NAMES_SHOWN): string {
  const names = appliances.slice(0, shown).map(({ name }) => quote(name))
  return names.join(', ') + (appliances.length > names.length ? ` and ${appliances.length - names.length} more` : '')
}

/** A step's devices today, with the lights that have joined it. */
export function partsOfAction(action: Action, devices: StoredDevices): Part[] {
  return action.kind === 'change' ? devices.targetsOf(action) : action.targets
}

export function appliancesOfAction(action: Action, devices: StoredDevices): Appliance[] {
  return partsOfAction(action, devices).flatMap((part) => devices.appliancesOf(part))
}

export function appliancesOfHolds(holds: readonly Hold[], devices: StoredDevices): Appliance[] {
  return partsOfElements(holds).flatMap((part) => devices.appliancesOf(part))
}

/** Whether an assistant may know of a routine. Its name and its notices may speak of the devices that it waits for. */
export function isVisible(routine: Routine, devices: StoredDevices): boolean {
  const sources = conditionsOf(routine).map(({ source }) => source)
  if (sources.some((source) => devices.isHidden(source))) return false
  const isThere = (part: Part): boolean => devices.appliancesOf(part).length > 0
  const showsStep = routine.steps.some(
    ({ action }) => action.kind !== 'change' || partsOfAction(action, devices).some(isThere),
  )
  return routine.name === undefined
    ? showsStep && sources.every(isThere)
    : showsStep || !hasHiddenDevice(routine, devices)
}

/**
 * Whether a routine names a hidden device. An assistant must not edit such a routine, since it cannot see all of it.
 */
export function hasHiddenDevice(routine: Routine, devices: StoredDevices): boolean {
  return partsOf(routine).some((part) => devices.isHidden(part))
}
