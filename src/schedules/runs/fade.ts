import { SECOND } from '../../base/time-words.js'
import type { Reason } from '../../home/activity/entry.js'
import type { CommandBatch } from '../../home/control/batch.js'
import type { AskedChanges } from '../../home/control/plan/changes.js'
import type { PlannedTargets } from '../../home/control/plan/plan-targets.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import type { StoredTarget } from '../../home/control/select/stored-targets.js'
import type { Readings } from '../../rogo/attributes-readings.js'
import type { Fade, Levels } from '../model/run.js'
import type { DueStep } from './due-work.js'
import type { PlannedStep } from './planned-step.js'

const CHANGES_IN_A_FADE = 40
/** A lamp may round what it is sent. */
const TOLERANCE: Required<Levels> = { brightness: 1, kelvin: 50 }
const LEVELS = ['brightness', 'kelvin'] as const

interface PlannedFade extends Pick<PlannedStep, 'next' | 'reason'> {
  planned: PlannedTargets[]
}

/** Plans a fade's next change for each of its lamps. A lamp that a person has changed is left out from then on. */
export function planFade(
  batch: CommandBatch,
  devices: StoredDevices,
  { pending, step }: DueStep,
  { targets, changes }: { targets: StoredTarget[]; changes: AskedChanges },
  time: number,
): PlannedFade {
  const readingsOf = (target: StoredTarget): Readings => {
    const [appliance] = devices.appliancesOf(target)
    return appliance ? batch.readingsOf(appliance) : {}
  }
  const fade = pending.fade ?? {
    startedAt: time,
    lamps: targets.map((target) => ({ target, from: startingLevels(readingsOf(target), changes), sent: [] })),
  }
  const endsAt = fade.startedAt + step.transitionMs!
  const progress = Math.min(1, (time - fade.startedAt) / step.transitionMs!)
  // "Off, at brightness 0" is the fade's last change, and cannot go with its first level.
  const others = { ...changes, power: changes.power === 'off' ? undefined : changes.power }
  const planned: PlannedTargets[] = []
  const lamps: Fade['lamps'] = []
  let reason: Reason | undefined

  for (const lamp of fade.lamps) {
    const { target, from, sent } = lamp
    const before = readingsOf(target)
    if (pending.fade && isChangedByHand(before, sent)) {
      reason = { code: 'changedByHand' }
      continue
    }
    const isDarkAlready = changes.brightness === 0 && before.power === 'off'
    const levels = progress < 1 && !isDarkAlready ? levelsAt(progress, from, changes) : levelsIn(changes)
    const isDue =
      !pending.fade || progress === 1 || (before.power !== undefined && !isNear(levelsIn(before), levels, 0))
    if (isDue) planned.push(batch.planChange([target], pending.fade ? levels : { ...others, ...levels }))
    const sentNow = pick(levelsIn(readingsOf(target)), changes)
    if (!isDarkAlready) lamps.push({ ...lamp, sent: isDue ? [...sent.slice(-1), sentNow] : sent })
  }

  const dueAt = Math.min(endsAt, time + Math.max(SECOND, Math.round(step.transitionMs! / CHANGES_IN_A_FADE)))
  return { planned, reason, next: progress < 1 && lamps.length > 0 ? { fade: { ...fade, lamps }, dueAt } : undefined }
}

/** A dark lamp starts from its lowest level, whatever it remembers. */
function startingLevels(readings: Readings, changes: AskedChanges): Levels {
  return pick({ ...levelsIn(readings), ...(readings.power !== 'on' && { brightness: 1 }) }, changes)
}

/** Brightness 0 means off, which only the last change may send. */
function levelsAt(progress: number, from: Levels, changes: AskedChanges): Levels {
  const between = (level: keyof Levels): number => {
    const to = Math.max(1, changes[level]!)
    return Math.round((from[level] ?? to) + (to - (from[level] ?? to)) * progress)
  }
  return Object.fromEntries(
    LEVELS.filter((level) => changes[level] !== undefined).map((level) => [level, between(level)]),
  )
}

function isChangedByHand(readings: Readings, sent: Levels[]): boolean {
  if (readings.power === undefined) return false
  return readings.power === 'off' || !sent.some((levels) => isNear(levelsIn(readings), levels, 1))
}

/** Whether the lamp has each of the wanted levels. A level that the lamp does not report counts as right. */
function isNear(had: Levels, wanted: Levels, tolerances: number): boolean {
  return LEVELS.every((level) => {
    const [one, other] = [had[level], wanted[level]]
    return one === undefined || other === undefined || Math.abs(one - other) <= TOLERANCE[level] * tolerances
  })
}

function levelsIn(values: Readings | AskedChanges): Levels {
  return Object.fromEntries(
    LEVELS.flatMap((level) => (typeof values[level] === 'number' ? [[level, values[level]]] : [])),
  )
}

/** Only the levels that the step fades. */
function pick(levels: Levels, changes: AskedChanges): Levels {
  return Object.fromEntries(Object.entries(levels).filter(([level]) => changes[level as keyof Levels] !== undefined))
}
