import { SECOND } from '../../base/time-words.js'
import { stopsOrShuts } from '../../home/control/plan/doors.js'
import { hasValue } from '../../home/control/plan/settings.js'
import type { Command } from '../../rogo/attributes.js'
import type { Hold } from '../model/hold.js'
import { routineOf, type ScheduleRecord } from '../model/schedule-record.js'
import { bySetting, valueAt } from './setting-holds.js'

/** An end waits this long for a step on the same device, so that a lamp does not go dark between the two. */
const TOGETHER_MS = SECOND

/** The end of some of the holds on one setting. */
export interface DueEnd {
  /** All the holds on the setting. */
  holds: Hold[]
  /** The holds whose time is over. */
  ended: Hold[]
  /** The value that the setting gets. */
  value: Command
}

/** When each hold's end is next to be tried. No end overtakes a command that is being sent to its device. */
export function dueTimesOf(record: ScheduleRecord): Map<Hold, number> {
  const busyUntil = new Map<string, number>()
  for (const { uuid, sendingUntil = 0, tries } of record.holds)
    busyUntil.set(uuid, Math.max(busyUntil.get(uuid) ?? 0, sendingUntil, tries?.claim?.until ?? 0))
  const dueAt = (hold: Hold): number => hold.tries?.nextAt ?? withStepJustAfter(record, hold)
  return new Map(record.holds.map((hold) => [hold, Math.max(dueAt(hold), busyUntil.get(hold.uuid)!)]))
}

/** The ends to try at `time`. Only the holds that were over by `endedBy` count. */
export function dueEnds(record: ScheduleRecord, time: number, endedBy = time): DueEnd[] {
  const dueTimes = dueTimesOf(record)
  return bySetting(record.holds).flatMap((holds) => {
    const ended = holds.filter(({ endsAt }) => endsAt <= endedBy)
    return ended.some((hold) => dueTimes.get(hold)! <= time) ? [{ holds, ended, value: valueAt(holds, endedBy) }] : []
  })
}

/** Whether another hold keeps the setting as it is. If so, the device need not even be read. */
export function changesNothing({ holds, value }: DueEnd): boolean {
  const { set, unseen } = holds.at(-1)!
  const mayStillRun = stopsOrShuts(value) && unseen
  return hasValue(set, value) && !mayStillRun
}

/** An `until` that was never met must not restart what its run switched off. */
export function wouldRestart({ holds, ended, value }: DueEnd): boolean {
  const newest = holds.at(-1)!
  return ended.includes(newest) && Boolean(newest.waitsForUntil) && stopsOrShuts(newest.set) && !stopsOrShuts(value)
}

function withStepJustAfter(record: ScheduleRecord, { uuid, endsAt }: Hold): number {
  for (const run of record.runs)
    for (const { dueAt, index } of run.steps) {
      if (dueAt <= endsAt || dueAt > endsAt + TOGETHER_MS) continue
      const action = routineOf(record, run).steps[index]?.action
      if (action?.kind !== 'notify' && action?.targets.some((target) => target.uuid === uuid)) return dueAt
    }
  return endsAt
}
