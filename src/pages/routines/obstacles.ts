import { cameInGroup } from '../../home/control/select/select.js'
import { partOf, type Part } from '../../home/control/select/stored-targets.js'
import type { Appliance } from '../../home/devices/appliances.js'
import type { Action, Routine } from '../../schedules/model/routine.js'
import { conditionsOf } from '../../schedules/model/routine-queries.js'
import type { KnownDevices } from './read-routines.js'

/** Why a routine cannot use one of its devices. */
export interface Obstacle {
  cause: 'hidden' | 'view' | 'named' | 'gone'
  part: Part
  /** Absent for a device that is gone. */
  appliance?: Appliance
}

export interface Obstacles {
  obstacles: Obstacle[]
  /** Nothing of the routine can run. */
  isBlocked: boolean
}

/** A condition is never dropped, so the loss of its device stops the routine. A step goes on with the devices it has left. */
export function obstaclesTo(routine: Routine, devices: KnownDevices): Obstacles {
  const ofConditions = conditionsOf(routine)
    .flatMap(({ source }) => obstaclesAt(source, devices))
    .filter(({ cause }) => cause !== 'view')
  const steps = routine.steps.map(({ action }) => obstaclesToStep(action, devices))
  return {
    obstacles: [...ofConditions, ...steps.flatMap(({ obstacles }) => obstacles)],
    isBlocked: ofConditions.length > 0 || steps.every(({ isBlocked }) => isBlocked),
  }
}

function obstaclesToStep(action: Action, devices: KnownDevices): Obstacles {
  if (action.kind === 'notify') return { obstacles: [], isBlocked: false }
  if (action.kind === 'scene') {
    // A scene runs whole or not at all. The maker's app takes a removed device out of it.
    const obstacles = action.targets.flatMap((part) => obstaclesAt(part, devices)).filter(({ appliance }) => appliance)
    return { obstacles, isBlocked: obstacles.length > 0 }
  }
  const targets = devices.seen.targetsOf(action)
  const controlled = [...devices.seen.chosenBy(targets)].filter(([{ access }]) => access !== 'view')
  const unnamed = controlled
    .filter(([{ access }, how]) => access === 'named' && (how === 'implied' || cameInGroup(how)))
    .map(([appliance]): Obstacle => ({ cause: 'named', part: partOf(appliance), appliance }))
  return {
    obstacles: [...targets.flatMap((part) => obstaclesAt(part, devices)), ...unnamed],
    isBlocked: controlled.length === unnamed.length,
  }
}

function obstaclesAt(part: Part, { all, seen }: KnownDevices): Obstacle[] {
  const appliances = all.appliancesOf(part)
  if (appliances.length === 0) return [{ cause: 'gone', part }]
  return appliances
    .filter(({ access }) => access === 'view')
    .map((appliance) => {
      const own = partOf(appliance)
      return { cause: seen.isHidden(own) ? 'hidden' : 'view', part: own, appliance }
    })
}
