import type { AskedChanges } from '../../../home/control/plan/changes.js'
import { slotOf } from '../../../home/control/plan/settings.js'
import type { Part, StoredTarget } from '../../../home/control/select/stored-targets.js'
import { putBackCommandOf, type Restorable } from '../../../home/control/undo/restore.js'
import { DAY } from '../../../base/time-words.js'
import type { Hold } from '../../model/hold.js'
import type { Author, Comparison, Routine, Step } from '../../model/routine.js'
import { emptyRecord, type RecordOwner, type ScheduleRecord } from '../../model/schedule-record.js'
import { addRun } from '../../routines/lifecycle.js'
import { timetableOfRelease } from '../../time/index.js'

/** All of one user's schedules, as release 8935d65 stores them. */
export interface Book extends RecordOwner {
  schedules: BookSchedule[]
}

interface BookSchedule extends Author {
  id: string
  offsetMinutes: number
  action: { targets: StoredTarget[]; changes: AskedChanges } | { scene: string; name: string }
  durationMs?: number
  start?: {
    /** A trigger has no time until it fires. */
    runsAt?: number
    days?: number[]
    trigger?: { source: Part; condition: Comparison; repeats: boolean; isTrue: boolean; firedAt: number[] }
  }
  end?: { endsAt: number; tryAt: number; firstTriedAt?: number; startingUntil?: number; settings: Restorable[] }
}

/** The same schedules as routines, runs and holds, under the same ids and at the same times. */
export function recordOfBook(book: Book, time: number): ScheduleRecord {
  const record = emptyRecord(book)
  for (const schedule of book.schedules) {
    record.holds.push(...holdsOf(schedule))
    if (!schedule.start) continue
    const routine = routineOf(schedule, time)
    const { runsAt: at, trigger } = schedule.start
    record.routines.push(routine)
    if (at !== undefined) addRun(record, routine, { at, plannedAt: at, triggered: trigger && true })
  }
  return record
}

function routineOf(schedule: BookSchedule, time: number): Routine {
  const { id, action, durationMs, offsetMinutes } = schedule
  const { runsAt, days, trigger } = schedule.start!
  const step: Step = {
    action: 'scene' in action ? { kind: 'scene', ...action, targets: [] } : { kind: 'change', ...action },
    duration: durationMs === undefined ? undefined : { ms: durationMs },
  }
  const clock = { zone: offsetMinutes, source: 'profile' as const }
  const common = {
    id,
    author: authorOf(schedule),
    savedAt: 0,
    clock,
    steps: [step],
    lastRuns: [],
    upgraded: true as const,
  }
  if (!trigger) return { ...common, timetable: timetableOfRelease(runsAt!, days, offsetMinutes) }

  const today = trigger.firedAt.filter((at) => at > time - DAY)
  return {
    ...common,
    timetable: trigger.repeats ? {} : { once: true },
    when: [{ ...trigger.condition, source: trigger.source }],
    watched: [{ isTrue: trigger.isTrue }],
    windowFrom: 0,
    trigger: { wasMet: trigger.isTrue, firedAt: today.at(-1), today: { from: today[0] ?? time, runs: today.length } },
  }
}

function holdsOf(schedule: BookSchedule): Hold[] {
  if (!schedule.end) return []
  const { endsAt, tryAt, firstTriedAt, startingUntil, settings } = schedule.end
  const lastOfEach = [...new Map(settings.filter(putBackCommandOf).map((one) => [slotOf(one), one])).values()]
  return lastOfEach.map((setting) => ({
    uuid: setting.uuid,
    element: setting.element,
    label: { name: setting.uuid },
    set: setting.set,
    returnsTo: putBackCommandOf(setting)!,
    named: setting.named,
    unseen: setting.unseen ? true : undefined,
    scheduleId: schedule.id,
    commandId: `${schedule.id}-${endsAt}`,
    author: authorOf(schedule),
    zone: schedule.offsetMinutes,
    endsAt,
    askedMs: schedule.start ? undefined : schedule.durationMs,
    sendingUntil: startingUntil,
    tries: firstTriedAt === undefined ? undefined : { firstAt: firstTriedAt, nextAt: tryAt },
  }))
}

function authorOf({ connectionId, clientId, clientName }: Author): Author {
  return { connectionId, clientId, clientName }
}
