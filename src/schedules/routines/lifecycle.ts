import type { Reason } from '../../home/activity/entry.js'
import { limits } from '../limits.js'
import type { PastRun, Pause, Routine, RunOutcome } from '../model/routine.js'
import { isOrphaned } from '../model/routine-queries.js'
import type { Run } from '../model/run.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { activeWindow, nextRun, stepStarts, type Occurrence } from '../time/index.js'

const LAST_RUNS_KEPT = 5
/** From the best to the worst. */
const OUTCOMES: RunOutcome[] = ['ok', 'skipped', 'capped', 'unconfirmed', 'interrupted', 'missed', 'failed']

export function addRun(record: ScheduleRecord, routine: Routine, start: Occurrence, more: Partial<Run> = {}): Run {
  const times = routine.steps.map(({ at }) => at)
  const steps = stepStarts(times, start, routine.clock)
    .map((stepStart, index) => ({ index, start: stepStart, dueAt: Math.max(stepStart.at, start.at) }))
    .sort((one, other) => one.start.at - other.start.at)
  const run = { id: `${routine.id}-${start.at.toString(36)}`, routineId: routine.id, start, steps, ...more }
  record.runs.push(run)
  return run
}

/** Gives a routine with times its first run after `after`, or finds that it has none left. */
export function addNextRun(record: ScheduleRecord, routine: Routine, after: number): void {
  if (!routine.timetable.starts) return
  const start = nextRun(routine.timetable, after, routine.clock)
  if (start) addRun(record, routine, start)
  else routine.finishedAt = after
}

/** The run that the routine's times have set, and that has not begun. */
export function nextRunOf({ runs }: Pick<ScheduleRecord, 'runs'>, { id, timetable }: Routine): Run | undefined {
  return timetable.starts && runs.find((run) => run.routineId === id && !run.begun && !run.requested)
}

/** Drops a run's unsent steps. Its holds and its `until` stay, and so does a step that is being sent. */
export function dropSteps(run: Run): void {
  run.steps = run.steps.filter(({ claim, fade }) => claim && !fade)
  for (const step of run.steps) step.isLast = true
}

export function dropRuns(record: ScheduleRecord, { id }: Routine): void {
  for (const run of record.runs) if (run.routineId === id) dropSteps(run)
  record.runs = record.runs.filter((run) => run.routineId !== id || run.begun)
}

export function pause(record: ScheduleRecord, routine: Routine, why: Pause): void {
  dropRuns(record, routine)
  routine.pause = why
  forgetWhatWasWatched(routine)
}

/** Resumes a routine at `time`. The runs that fell in the pause are not made up. */
export function resume(record: ScheduleRecord, routine: Routine, time: number): void {
  delete routine.pause
  if (routine.finishedAt !== undefined) return
  addNextRun(record, routine, time)
  const window = routine.when && activeWindow(routine.timetable, time, routine.clock)
  if (routine.when && !window) routine.finishedAt = time
  // The trigger's hours have begun already, so their beginning must not fire it.
  if (window && window.from <= time) routine.windowFrom = Math.max(window.from, 0)
}

export function forgetWhatWasWatched(routine: Routine): void {
  delete routine.watched
  delete routine.windowFrom
  delete routine.trigger?.wasMet
}

/** When the routine resumes by itself, or is deleted. */
export function nextChangeOf(routine: Routine): number {
  if (isOrphaned(routine)) return routine.pause!.since + limits.orphanedMs
  if (routine.pause?.until !== undefined) return routine.pause.until
  return routine.name !== undefined && routine.finishedAt !== undefined
    ? routine.finishedAt + limits.finishedMs
    : Infinity
}

export function resumeOrDeleteWhenDue(record: ScheduleRecord, time: number): void {
  for (const routine of record.routines.filter((one) => nextChangeOf(one) <= time)) {
    const until = routine.pause?.until
    if (until !== undefined) resume(record, routine, Math.max(until - 1, time - limits.latenessMs))
    else record.routines = record.routines.filter((other) => other !== routine)
  }
}

/** Notes how a step went. A run keeps the outcome of its worst step. */
export function noteOutcome(
  routine: Routine,
  run: Pick<Run, 'id' | 'start'>,
  outcome: RunOutcome,
  reason?: Reason,
): PastRun {
  const known = routine.lastRuns.find(({ id }) => id === run.id)
  const past = known ?? { id: run.id, at: run.start.at, outcome }
  if (OUTCOMES.indexOf(outcome) >= OUTCOMES.indexOf(past.outcome))
    Object.assign(past, { outcome }, reason && { reason })
  if (!known) routine.lastRuns = [past, ...routine.lastRuns].slice(0, LAST_RUNS_KEPT)
  return past
}
