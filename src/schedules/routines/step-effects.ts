import { HOUR } from '../../base/time-words.js'
import { invalid } from '../../home/answers/error-messages.js'
import { NEED_POWER } from '../../home/control/plan/changes.js'
import { overlap, type Part } from '../../home/control/select/stored-targets.js'
import type { RoutineDefinition, Step } from '../model/routine.js'
import { onlyStops } from '../model/routine-queries.js'
import { endOf, nextRuns, stepStarts, type Occurrence } from '../time/index.js'

/** Enough runs to cover all the times of one day. */
const RUNS_CHECKED = 13
/** If a new start makes a run this much longer, the start is now after one of the run's times of day. */
const WRAPPED_MS = 12 * HOUR

export function switchedOnBy({ action }: Step): Part[] {
  if (action.kind === 'scene') return action.targets.filter(({ power }) => power === 'on')
  const starts =
    action.kind === 'change' && (action.changes.power === 'on' || NEED_POWER.some((one) => action.changes[one]))
  return starts ? action.targets : []
}

/** The devices that a step switches off without a duration. */
export function switchedOffBy({ action, duration }: Step): Part[] {
  if (duration || action.kind === 'notify') return []
  if (action.kind === 'scene') return action.targets.filter(({ power }) => power === 'off')
  return action.changes.power === 'off' || action.changes.brightness === 0 ? action.targets : []
}

/** Whether the sun, `random` or a trigger's time has put a step that switches on after the step that is its end. */
export function startsAfterItsEnd(
  steps: Step[],
  starts: { index: number; start: Occurrence; dueAt: number }[],
): boolean {
  return starts.some((on) =>
    switchedOnBy(steps[on.index]!).some((part) => {
      const ends = starts.filter(
        ({ index }) =>
          index > on.index && steps[index]!.at && switchedOffBy(steps[index]!).some((off) => overlap(off, part)),
      )
      return ends.length > 0 && ends.every(({ start }) => start.at < on.dueAt)
    }),
  )
}

/**
 * The indexes of the steps that only switch off, at once, a device that no other step changes. No cooldown or daily
 * limit may hold these steps back.
 */
export function independentStops(steps: Step[]): number[] {
  const isTouchedElsewhere = (step: Step, part: Part): boolean =>
    steps.some(
      (other) =>
        other !== step && other.action.kind !== 'notify' && other.action.targets.some((one) => overlap(one, part)),
    )
  return steps.flatMap((step, index) =>
    onlyStops(step) && !step.at && !step.action.targets.some((part) => isTouchedElsewhere(step, part)) ? [index] : [],
  )
}

/** "At 05:30 and 17:30, until 06:00" would run the pump all night. */
export function requireRunsApart(routine: RoutineDefinition, time: number): void {
  const { starts } = routine.timetable
  const runsOften = starts?.kind === 'interval' || (starts?.kind === 'times' && starts.times.length > 1)
  const runs = runsOften ? nextRuns(routine.timetable, time, routine.clock, RUNS_CHECKED) : []
  if (runs.some((run, index) => lastClockTime(routine, run) > (runs[index + 1]?.at ?? Infinity)))
    throw invalid(
      'A run would last past the start of the next one, because it ends at one clock time. Give a length such as "30m" or "+30m" instead.',
    )
}

/** Moving "17:00 until 17:30" to 18:00 would run the pump until the next day. */
export function requireSameDay(before: RoutineDefinition, after: RoutineDefinition, time: number): void {
  const [was, is] = [before, after].map((routine) => {
    const [run] = nextRuns(routine.timetable, time, routine.clock, 1)
    return run && lastClockTime(routine, run) - run.at
  })
  if (is !== undefined && is > (was ?? 0) + WRAPPED_MS)
    throw invalid(
      'The new time is after a clock time at which this schedule ends or goes on, so a run would last until the next day. Set it again with both times.',
    )
}

/** The last moment of a run that is given as a time of day. The run's own start if there is none. */
function lastClockTime({ steps, clock }: RoutineDefinition, run: Occurrence): number {
  const times = steps.map(({ at }) => at)
  const moments = stepStarts(times, run, clock).flatMap((start, index) => {
    const { at, duration } = steps[index]!
    return [
      at && 'time' in at ? start.at : run.at,
      duration && 'until' in duration ? endOf(duration, start, clock) : run.at,
    ]
  })
  return Math.max(...moments)
}
