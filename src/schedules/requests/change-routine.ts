import { now } from '../../base/clock.js'
import type { ActionSummary } from '../../home/activity/action-summary.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import type { Routine } from '../model/routine.js'
import { isOrphaned } from '../model/routine-queries.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { storedClock } from '../routines/follow-clocks.js'
import { takeOver } from '../routines/connections.js'
import { forgetWhatWasWatched, nextRunOf, pause, resume } from '../routines/lifecycle.js'
import { parsePauseUntil, parseTimetable, timetableArguments } from '../time/index.js'
import { requireRunsApart, requireSameDay } from '../routines/step-effects.js'
import { type UpdateRequest, type UpdateContext, changesTimes } from './update-request.js'

/** Applies the request to one routine. Gives a summary for the activity. */
export function changeRoutine(
  record: ScheduleRecord,
  routine: Routine,
  { request, author, clocks }: UpdateContext,
): ActionSummary {
  const { paused, pauseUntil, skipNext } = request
  const present = { now: now(), clock: clocks.get(routine.id) ?? routine.clock }
  const until = pauseUntil === undefined ? undefined : parsePauseUntil(pauseUntil, present)
  if (isOrphaned(routine)) takeOver(routine, author, present.now)
  if (changesTimes(request)) move(record, routine, request, present.clock)
  if (skipNext !== undefined) routine.skipNext = skipNext || undefined
  if (paused || until !== undefined) {
    // Pausing everything for a trip must not shorten the pause of a routine that was paused for longer.
    const isPausedLonger =
      routine.pause && request.id === undefined && (routine.pause.until ?? Infinity) >= (until ?? Infinity)
    if (!isPausedLonger) pause(record, routine, { cause: 'requested', since: present.now, until })
    return { kind: 'pause', until: routine.pause!.until }
  }
  if (paused === false && routine.pause) resume(record, routine, present.now)
  return { kind: changesTimes(request) || skipNext === false ? 'edit' : skipNext ? 'skipNext' : 'resume' }
}

/** Changes only the parts that the request gives: a new time keeps the days, and new days keep the time. */
function move(record: ScheduleRecord, routine: Routine, { at, repeat }: UpdateRequest, clock: HomeClock): void {
  const time = now()
  const former = timetableArguments(routine.timetable, clock)
  const asked = { ...former, at: at ?? former.at, repeat: repeat ?? former.repeat }
  const timetable = parseTimetable(asked, { now: time, clock, triggered: routine.when !== undefined })
  const moved = { ...routine, timetable, clock }
  requireSameDay(routine, moved, time)
  requireRunsApart(moved, time)
  const next = nextRunOf(record, routine)
  record.runs = record.runs.filter((run) => run !== next)
  Object.assign(routine, {
    timetable,
    askedAt: asked.at,
    clock: storedClock(clock),
    savedAt: time,
    finishedAt: undefined,
  })
  forgetWhatWasWatched(routine)
  if (!routine.pause) resume(record, routine, time)
}
