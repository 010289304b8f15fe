import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { includesElement, overlap, type Part, type StoredTarget } from '../../home/control/select/stored-targets.js'
import type { Routine, Step } from '../model/routine.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { dropRuns } from '../routines/lifecycle.js'
import { switchedOnBy } from '../routines/step-effects.js'

export function deleteRoutine(record: ScheduleRecord, routine: Routine): void {
  dropRuns(record, routine)
  record.routines = record.routines.filter((other) => other !== routine)
}

/** Takes some devices out of a routine's steps, and keeps the other devices. Gives the steps that were taken out. */
export function removeDevices(record: ScheduleRecord, routine: Routine, named: Part[], devices: StoredDevices): Step[] {
  // A scene cannot be taken apart. So if a scene switches a device on, the step that switches it off must stay.
  const startedByScene = routine.steps.filter(({ action }) => action.kind === 'scene').flatMap(switchedOnBy)
  const parts = named.filter((part) => !startedByScene.some((one) => overlap(one, part)))
  const taken: Step[] = []
  const left = routine.steps.map((step): Step | undefined => {
    const { action } = step
    if (action.kind !== 'change') return step
    const own = narrowed(devices.targetsOf(action), parts, true)
    if (own.length === 0) return step
    taken.push({ ...step, action: { kind: 'change', changes: action.changes, targets: own } })
    const spared = [...(action.spared ?? []), ...own.map(({ uuid, elements }) => ({ uuid, elements }))]
    // Words that named the device itself would bring it back, so they are forgotten.
    const asked = own.some(({ chosenBy }) => chosenBy === 'name' || chosenBy === 'words') ? undefined : action.asked
    const rest = { ...action, targets: narrowed(action.targets, parts, false), spared, asked }
    return devices.targetsOf(rest).length > 0 ? { ...step, action: rest } : undefined
  })
  if (taken.length === 0) return []

  routine.steps = left.filter((step) => step !== undefined)
  for (const run of record.runs.filter(({ routineId }) => routineId === routine.id)) {
    run.steps = run.steps.filter(({ index }) => left[index])
    for (const pending of run.steps) {
      pending.index = routine.steps.indexOf(left[pending.index]!)
      if (pending.fade)
        pending.fade.lamps = pending.fade.lamps.filter(({ target }) => !parts.some((part) => overlap(part, target)))
    }
  }
  if (routine.steps.length === 0) deleteRoutine(record, routine)
  return taken
}

function narrowed(targets: StoredTarget[], parts: Part[], keepsNamed: boolean): StoredTarget[] {
  const isNamed = (uuid: string, element: number): boolean =>
    parts.some((part) => includesElement(part, { uuid, element }))
  return targets
    .map((target) => ({ ...target, elements: target.elements.filter((id) => isNamed(target.uuid, id) === keepsNamed) }))
    .filter(({ elements }) => elements.length > 0)
}
