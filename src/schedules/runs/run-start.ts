import { GatewayError } from '../../base/errors.js'
import { MINUTE } from '../../base/time-words.js'
import { offsetOf } from '../../home/time/home-clocks.js'
import type { Dependencies } from '../dependencies.js'
import { callerFor, report, targetsOf } from './run.js'
import { dropOrphans, scheduleIn, type Schedule } from '../schedule.js'
import { StartAttempt, type Attempted } from './start-attempt.js'
import { nextRun } from '../time/former.js'

/** Throws only while nothing has been sent or the store is away. The queue then delivers the job again. */
export async function runStart(
  dependencies: Dependencies,
  bookId: string,
  scheduleId: string,
  dueAt: number,
): Promise<void> {
  const { scheduleStore, connections, projects, homes } = dependencies
  const due = await scheduleStore.find(bookId, ({ schedules }) =>
    schedules.find(({ id, start }) => id === scheduleId && start?.runsAt === dueAt),
  )
  if (!due) return
  const { book, found: schedule } = due
  const run = { book, schedule, step: 'start', dueAt } as const

  const rights = await connections.findRights(schedule.connectionId)
  if (!rights) return scheduleStore.update(book, ({ schedules }) => dropOrphans(schedules, connections))
  const project = projects.restore(book.projectId, book.apiKey)
  const home = project && homes.of(callerFor(project, book, schedule))
  const mayWrite = home && !project.readOnly && !rights.readOnly
  const { outcome, error, ending, user } = mayWrite ? await new StartAttempt(dependencies, run, home).make() : refused()

  const callResults = home?.unattended.callResults ?? []
  let wasStillDue = false
  try {
    wasStillDue = await scheduleStore.update(book, (now) => {
      ending?.settle(now, scheduleId, callResults)
      return advance(scheduleIn(now, scheduleId), dueAt, offsetOf(user))
    })
  } finally {
    // A command has its audit line even if the store is away. And whoever cancels a start takes its claim, which
    // looks like a crash from here.
    if (outcome !== 'interrupted' || wasStillDue) {
      const targets = callResults.length > 0 || !home ? callResults : await targetsOf(schedule, home, outcome)
      await report(dependencies, run, { outcome, targets, error }, home)
    }
  }
}

function refused(): Attempted {
  return { outcome: 'failed', error: new GatewayError('forbidden', 'The project is read-only, or has been removed.') }
}

/** Moves a schedule past this start. False if that has been done, or it was cancelled. */
function advance(schedule: Schedule | undefined, dueAt: number, offsetNow: number | undefined): boolean {
  if (schedule?.start?.runsAt !== dueAt) return false
  const { start, offsetMinutes } = schedule
  // The home's clock may have been changed, and six o'clock stays six o'clock.
  schedule.offsetMinutes = offsetNow ?? offsetMinutes
  const sameTimeOfDay = dueAt + (offsetMinutes - schedule.offsetMinutes) * MINUTE
  if (start.days) start.runsAt = nextRun(sameTimeOfDay, start.days, Date.now(), schedule.offsetMinutes)
  else if (start.trigger?.repeats) delete start.runsAt
  else delete schedule.start
  return true
}
