import { changesIn, type AskedChanges } from '../../home/control/plan/changes.js'
import type { Part } from '../../home/control/select/stored-targets.js'
import type { Step, Condition, RoutineDefinition, Pause, Routine } from './routine.js'

export function conditionsOf(routine: RoutineDefinition): Condition[] {
  return [...(routine.when ?? []), ...(routine.if ?? []), ...(routine.until ?? [])]
}

/** Every device that a routine names, in its steps and in its conditions. */
export function partsOf(routine: RoutineDefinition): Part[] {
  const targets = routine.steps.flatMap(({ action }): Part[] => action.targets)
  return [...targets, ...conditionsOf(routine).map(({ source }) => source)]
}

/** False for a routine that runs only on request. */
export function startsByItself({ timetable, when }: RoutineDefinition): boolean {
  return timetable.starts !== undefined || when !== undefined
}

/** Whether an assistant may not lift the pause, because the householder or the operator brought it about. */
export function needsHouseholder(pause: Pause | undefined): boolean {
  return pause?.cause === 'connectionRevoked' || pause?.cause === 'connectionViewOnly'
}

/** Whether the routine is paused because no connection may run it. */
export function isOrphaned({ pause }: Routine): boolean {
  return pause?.cause === 'connectionEnded' || needsHouseholder(pause)
}

/** Whether a step only switches off, closes or locks, with no duration and no fade. */
export function onlyStops({ action, duration, transitionMs }: Step): boolean {
  if (duration || transitionMs || action.kind === 'notify') return false
  if (action.kind === 'scene') return action.targets.length > 0 && action.targets.every(({ power }) => power === 'off')
  const stops: AskedChanges = { power: 'off', brightness: 0, cover: 'close', coverPercent: 0, lock: 'lock' }
  return changesIn(action.changes).every((change) => action.changes[change] === stops[change])
}
