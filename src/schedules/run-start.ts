import { asGatewayError, GatewayError, type ErrorCode } from '../base/errors.js'
import { MINUTE } from '../base/time-words.js'
import { offsetOf } from '../home/clock.js'
import type { Order } from '../home/control/order.js'
import type { Home } from '../home/home.js'
import type { User } from '../rogo/records.js'
import { Ending } from './ends.js'
import type { Parts } from './parts.js'
import { callerFor, isDone, report, targetsOf, type Run, type RunOutcome } from './run.js'
import { limits, type Book, type Schedule } from './schedule.js'
import { nextRun } from './time/index.js'

/** Before anything is sent, these are worth another try. */
const PASSING: readonly ErrorCode[] = ['cloud_error', 'timeout', 'rate_limited', 'store_unavailable', 'cancelled']

interface Attempt {
  outcome: RunOutcome
  error?: unknown
  ending?: Ending
  user?: User
}

/** Throws only while nothing has been sent or the store is away. The queue then delivers the job again. */
export async function runStart(parts: Parts, bookId: string, scheduleId: string, dueAt: number): Promise<void> {
  const { books, connections, projects, homes } = parts
  const due = await books.find(bookId, ({ schedules }) =>
    schedules.find(({ id, start }) => id === scheduleId && start?.runsAt === dueAt),
  )
  if (!due) return
  const { book, found: schedule } = due
  const run = { book, schedule, step: 'start', dueAt } as const
  const own = ({ schedules }: Book): Schedule | undefined => schedules.find(({ id }) => id === scheduleId)

  const rights = await connections.findRights(schedule.connectionId)
  if (!rights) return void (await books.update(book, (now) => delete own(now)?.start))
  const project = projects.restore(book.projectId, book.apiKey)
  const home = project && homes.of(callerFor(project, book, schedule))
  const mayWrite = home && !project.readOnly && !rights.readOnly
  const { outcome, error, ending, user } = mayWrite ? await attempt(parts, run, home) : refused()

  const journal = home?.unattended.journal ?? []
  const wasThere = await books.update(book, (now) => {
    ending?.settle(now, scheduleId, journal)
    return advance(own(now), dueAt, offsetOf(user))
  })
  // Whoever cancels a start takes its claim, which looks like a crash from here.
  if (outcome === 'interrupted' && !wasThere) return
  const targets = journal.length > 0 || !home ? journal : await targetsOf(schedule, home, outcome)
  await report(parts, run, { outcome, targets, error }, home)
}

function refused(): Attempt {
  return { outcome: 'failed', error: new GatewayError('forbidden', 'The project is read-only, or has been removed.') }
}

async function attempt(parts: Parts, { book, schedule, dueAt }: Run, home: Home): Promise<Attempt> {
  const claim = (): Promise<boolean> => parts.claims.take(book, schedule.id, dueAt)
  const isTooLate = (): boolean => Date.now() - dueAt > limits.latenessMs
  if (isTooLate()) return { outcome: (await claim()) ? 'missed' : 'interrupted' }

  const profile = home.user().catch(() => undefined)
  const ending = schedule.durationMs === undefined ? undefined : new Ending(schedule.durationMs)
  let stage: 'planning' | 'taken by another' | 'claimed' = 'planning'
  async function beforeSending(orders: readonly Order[]): Promise<void> {
    if ((await profile)?.userMode) throw new GatewayError('forbidden', 'The account is disabled.')
    if (isTooLate()) throw new GatewayError('timeout', 'It has become too late to send.')
    stage = (await claim()) ? 'claimed' : 'taken by another'
    if (stage !== 'claimed') throw new GatewayError('not_done', 'It was started before.')
    parts.metrics.lateness.observe({ step: 'start' }, (Date.now() - dueAt) / 1000)
    if (ending) await parts.books.update(book, (now) => ending.store(now, withSchedule(now, schedule), orders))
  }

  try {
    const { action } = schedule
    if ('scene' in action) await home.unattended.activateScene(action.scene, undefined, { onPlanned: beforeSending })
    else await home.unattended.control(action.targets, action.changes, beforeSending)
    return { outcome: home.unattended.journal.every(isDone) ? 'ok' : 'unconfirmed', ending, user: await profile }
  } catch (error) {
    if (stage === 'planning' && PASSING.includes(asGatewayError(error).code)) throw error
    const mayHaveHappened = home.unattended.journal.some(({ status }) => status === 'unconfirmed')
    const outcome =
      (stage as string) === 'taken by another' ? 'interrupted' : mayHaveHappened ? 'unconfirmed' : 'failed'
    return { outcome, error, ending: (stage as string) === 'claimed' ? ending : undefined, user: await profile }
  }
}

/** Its connection may have ended a moment ago, and taken it out of the book. What is being sent still needs its end. */
function withSchedule(book: Book, schedule: Schedule): Schedule {
  const stored = book.schedules.find(({ id }) => id === schedule.id)
  return stored ?? book.schedules[book.schedules.push({ ...schedule, start: undefined, end: undefined }) - 1]!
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
