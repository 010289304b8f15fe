import { isoAt } from '../../base/home-time.js'
import { durationInWords } from '../../base/time-words.js'
import type { CallResult } from '../../home/activity/call-results.js'
import type { RoutineMention } from '../../home/activity/entry.js'
import { quote } from '../../home/answers/error-messages.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { mention } from '../../home/devices/appliances.js'
import { zoneRemark } from '../../home/time/home-clock.js'
import { conflictNotes, type Intent } from '../answers/conflicts.js'
import { DRY_RUN, noteOf } from '../answers/notes.js'
import { promiseOf, rowOf, upcomingRuns, zoneOf, type Promised } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import { limits } from '../limits.js'
import type { Routine } from '../model/routine.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { scheduleIn } from '../model/schedule.js'
import { summaryOf } from '../runs/report.js'
import { FAST_POLL_INTERVAL_MS } from '../storage/schedule-jobs.js'
import { endOf, needsZone, repeats, stepStarts, type Occurrence } from '../time/index.js'
import { needsNoCooldown } from '../triggers/apply-poll.js'
import { needsFastPolls, watchedConditions } from '../triggers/what-to-watch.js'
import { authorOf } from './asked.js'
import { loadRecord } from './load.js'
import type { CheckedRoutine } from './check-routine.js'
import { storeRoutine, type StoredRoutine } from './store-routine.js'

const NEXT_RUNS = 3
const OBSTACLES_SHOWN = 3

const CHANGE_NOTES: Record<StoredRoutine['change'], string | undefined> = {
  new: undefined,
  replaced: 'It replaces the routine that had this name, and keeps its id.',
  known: 'That was scheduled already, so there is no second one.',
}

export interface Saved {
  schedule: Promised
  nextRuns: string[]
  note: string
}

/** Stores a routine that has been checked, and reads it back in words. A dry run changes only a copy of the record. */
export async function save(call: Call, checked: CheckedRoutine, dryRun: boolean | undefined): Promise<Saved> {
  const { dependencies, home } = call
  const [author, devices, loaded] = await Promise.all([authorOf(call), home.unattended.devices(), loadRecord(call)])
  const store = (record: ScheduleRecord): StoredRoutine => storeRoutine(record, checked, author, devices)
  const { record, result } = dryRun
    ? { record: loaded, result: store(loaded) }
    : await dependencies.scheduleStore.update(loaded, store)
  const { routine, change } = result
  const schedule = scheduleIn(record, routine.id)!
  const runs = upcomingRuns(schedule, routine, NEXT_RUNS)
  if (!dryRun) await noteSaved(call, result, runs[0])

  const row = rowOf(schedule, record.holds, devices)!
  const intents = runs[0] ? intentsOf(routine, checked, runs[0]) : []
  const note = noteOf(
    row.says,
    CHANGE_NOTES[change],
    routine.trigger?.wasMet && 'The condition is true already. It fires only when it becomes true again.',
    ...readingNotes(call, routine, devices),
    usesTimeOfDay(routine) && zoneRemark(checked.clock),
    ...obstacleNotes(checked),
    ...conflictNotes(record, devices, home.unattended.cachedAppSchedules(), intents),
    dryRun && DRY_RUN,
  )
  return { schedule: promiseOf(row, dryRun), nextRuns: runs.map(({ at }) => isoAt(at, zoneOf(routine))), note: note! }
}

/** The details by which the activity tells this routine from the user's others. */
export function mentionOf(routine: Routine, startsAt?: number): RoutineMention {
  const { id, name, steps, timetable, when } = routine
  if (name !== undefined) return { id, name }
  const does = steps.length === 1 ? summaryOf(steps[0]!.action) : undefined
  return { id, does, startsAt, repeats: repeats(timetable) || undefined, triggered: when && true }
}

async function noteSaved(
  { home }: Call,
  { routine, change }: StoredRoutine,
  next: Occurrence | undefined,
): Promise<void> {
  const targets: CallResult[] = home.unattended.callResults
  for (const target of targets) if (target.status === 'planned') target.status = 'scheduled'
  const { duration } = routine.steps.length === 1 ? routine.steps[0]! : {}
  await Promise.all([
    // The schedule is now the last request, so `undo` must not take back an earlier command.
    home.commands.noteChange({ schedule: routine.id }),
    change !== 'known' &&
      home.unattended.noteActivity({
        by: 'assistant',
        routine: mentionOf(routine, next?.at),
        action: { kind: change === 'new' ? 'schedule' : 'edit' },
        durationMs: duration && 'ms' in duration ? duration.ms : undefined,
        outcome: 'ok',
        targets,
      }),
  ])
}

function intentsOf(routine: Routine, { actions }: CheckedRoutine, run: Occurrence): Intent[] {
  const { id: scheduleId, steps, clock } = routine
  const starts = stepStarts(
    steps.map(({ at }) => at),
    run,
    clock,
  )
  return steps.map(({ action, duration }, index) => ({
    scheduleId,
    orders: actions[index]?.orders ?? [],
    changes: action.kind === 'change' ? action.changes : undefined,
    from: starts[index]!.at,
    until: duration && endOf(duration, starts[index]!, clock),
    isNow: false,
    zone: clock.zone,
  }))
}

function readingNotes({ dependencies }: Call, routine: Routine, devices: StoredDevices): string[] {
  const conditions = [...watchedConditions(routine), ...(routine.until ?? [])]
  if (conditions.length === 0) return []
  const { watchIntervalMs } = dependencies.scheduleStore.jobs
  const every = (ms: number): string => (ms < 1000 ? `${ms} ms` : durationInWords(ms))
  const isFaster = needsFastPolls(conditions) && FAST_POLL_INTERVAL_MS < watchIntervalMs
  const faster = isFaster ? `, and every ${every(FAST_POLL_INTERVAL_MS)} while the gateway has room for that` : ''
  const coolsDown =
    routine.when && !routine.timetable.once && !routine.steps.every((step) => needsNoCooldown(step, devices))
  return [
    `The home is read every ${every(watchIntervalMs)}${faster}, so a shorter event can be missed.`,
    ...(coolsDown ? [`It runs at most once a minute, and ${limits.runsADay} times a day.`] : []),
  ]
}

/**
 * Warns of steps that would fail now. Only a device's first step counts, since it may remove the obstacle for later
 * ones.
 */
function obstacleNotes({ actions }: CheckedRoutine): string[] {
  const orders = actions.flatMap((action) => action.orders)
  return orders
    .filter(
      (order) =>
        order.obstacle && orders.find(({ appliance }) => mention(appliance) === mention(order.appliance)) === order,
    )
    .slice(0, OBSTACLES_SHOWN)
    .map(({ appliance, obstacle }) => `As things are now, this would fail for ${quote(appliance.name)}: ${obstacle}`)
}

function usesTimeOfDay({ timetable, steps }: Routine): boolean {
  return (
    needsZone(timetable) || steps.some(({ at, duration }) => (at && 'time' in at) || (duration && 'until' in duration))
  )
}
