import { HOUR } from '../../base/time-words.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import { instantAfter, instantOn, type TimeOfDay } from './time-of-day.js'
import type { Occurrence } from './timetable.js'

/** `date` is for "until tomorrow 6:00". */
export type Duration = { ms: number } | { until: TimeOfDay; date?: number }
/** When a step starts: some time after the routine's start, or at a time of day. */
export type StepTime = { delayMs: number } | { time: TimeOfDay }

/** A trigger that fires at 23:00 is too late for "until 22:30". Its end must not be 22:30 on the next day. */
const LONGEST_AFTER_A_TRIGGER = 18 * HOUR

/** A result that is not later than the start means that the start was moved past its end. */
export function endOf(duration: Duration, start: Occurrence, clock: HomeClock): number {
  if ('ms' in duration) return start.at + duration.ms
  const { until, date } = duration
  return date === undefined ? reached(until, start, clock) : (instantOn(date, until, clock) ?? start.at)
}

/** When each step of a run starts. A result before the run's own start means that the run was moved past that step. */
export function stepStarts(times: (StepTime | undefined)[], run: Occurrence, clock: HomeClock): Occurrence[] {
  return times.map((step) => {
    if (!step) return run
    if ('delayMs' in step) return { ...run, at: run.at + step.delayMs }
    if (JSON.stringify(step.time) === JSON.stringify(run.time)) return run
    const at = reached(step.time, run, clock)
    return { at, plannedAt: at, time: step.time }
  })
}

/** A step's time of day. Undefined for a step with a delay, which no change of zone or place moves. */
export function timeOfDayOf(step: StepTime | undefined): TimeOfDay | undefined {
  return step && 'time' in step ? step.time : undefined
}

function reached(time: TimeOfDay, start: Occurrence, clock: HomeClock): number {
  const next = instantAfter(start.plannedAt, start.time, time, clock)
  return start.triggered && next - start.plannedAt > LONGEST_AFTER_A_TRIGGER ? next - 24 * HOUR : next
}
