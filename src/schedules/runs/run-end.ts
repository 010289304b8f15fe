import { isDeepStrictEqual } from 'node:util'
import { MINUTE, SECOND } from '../../base/time-words.js'
import { slotOf, type Setting } from '../../home/control/plan/settings.js'
import type { Home } from '../../home/home.js'
import type { CallResult } from '../../home/activity/call-results.js'
import type { Dependencies } from '../dependencies.js'
import { callerFor, report, statusOf, targetsOf, type RunOutcome } from './run.js'
import { isStarting, limits, scheduleIn, type Book, type End, type Schedule } from '../schedule.js'

/** For how long an end has been tried, and how far apart its tries then begin. */
const PAUSES: [upToMs: number, pauseMs: number][] = [
  [30 * SECOND, 5 * SECOND],
  [30 * MINUTE, 25 * SECOND],
  [Infinity, 5 * MINUTE],
]
const WAIT_FOR_A_START_MS = 500
const WORTH_ANOTHER_TRY = ['unconfirmed', 'offline', 'failed']

interface Try {
  /** What is worth another one. */
  left: Setting[]
  targets: CallResult[]
  error?: unknown
}

/** The end was changed while its try was being planned, or one of its devices is being started. */
class Overtaken extends Error {}

/** One try of an end, however late, and whatever has become of its connection. What is left is queued again, for up to a day. */
export async function runEnd(
  dependencies: Dependencies,
  bookId: string,
  scheduleId: string,
  dueAt: number,
): Promise<void> {
  const due = await dependencies.scheduleStore.find(bookId, ({ schedules }) =>
    schedules.find(({ id, end }) => id === scheduleId && end?.tryAt === dueAt),
  )
  if (!due) return
  const { book, found: schedule } = due
  const end = schedule.end!
  const triedAt = Date.now()
  const home = homeFor(dependencies, book, schedule)
  const revise = (change: (stored: End) => End | undefined): Promise<void> =>
    dependencies.scheduleStore.update(book, (now) => {
      const stored = scheduleIn(now, scheduleId)
      // A new duration may have replaced it meanwhile.
      if (stored?.end?.tryAt === dueAt) stored.end = change(stored.end)
    })
  const postpone = (): Promise<void> => revise((stored) => ({ ...stored, tryAt: Date.now() + WAIT_FOR_A_START_MS }))

  if (!mayRun(schedule, book)) return postpone()
  const tried = await putBack(home, end, async () => {
    if (!mayRun(schedule, await dependencies.scheduleStore.read(book))) throw new Overtaken()
    if (!end.firstTriedAt) dependencies.metrics.lateness.observe({ step: 'end' }, (Date.now() - end.endsAt) / 1000)
  })
  const { left, targets, error } = tried
  if (error instanceof Overtaken) return postpone()

  const firstTriedAt = end.firstTriedAt ?? triedAt
  const outcome = outcomeOf(tried, triedAt - firstTriedAt)
  const tryAt = triedAt + PAUSES.find(([upToMs]) => triedAt - firstTriedAt < upToMs)![1]
  const isLeft = (one: Setting): boolean => left.some((other) => slotOf(other) === slotOf(one))
  try {
    await revise((stored) =>
      outcome === 'retrying' ? { ...stored, settings: stored.settings.filter(isLeft), tryAt, firstTriedAt } : undefined,
    )
  } finally {
    // The householder hears of the first failure and of the last word. The log hears of every try, store or no store.
    const isNews = outcome !== 'retrying' || !end.firstTriedAt
    const named = targets.length > 0 || !home ? targets : await targetsOf(schedule, home, error ? 'failed' : 'skipped')
    const run = { book, schedule, step: 'end', dueAt } as const
    await report(dependencies, run, { outcome, targets: named, error }, isNews ? home : undefined)
  }
}

/** Tries an end ahead of its time, and leaves its record as it is. False if some device has not confirmed it. */
export async function endEarly(dependencies: Dependencies, book: Book, schedule: Schedule): Promise<boolean> {
  if (!mayRun(schedule, book)) return false
  const { left, targets, error } = await putBack(homeFor(dependencies, book, schedule), schedule.end!)
  const run = { book, schedule, step: 'end', dueAt: Date.now() } as const
  await report(dependencies, run, { outcome: left.length === 0 ? 'ok' : 'failed', targets, error })
  return left.length === 0
}

/** An "off" must not overtake its own "on", nor cut short the duration that is replacing it. */
function mayRun({ id, end }: Schedule, book: Book | undefined): boolean {
  if (!book || !isDeepStrictEqual(scheduleIn(book, id)?.end, end)) return false
  const starting = book.schedules.flatMap((other) => (isStarting(other.end) ? other.end.settings : []))
  return !end!.settings.some(({ uuid }) => starting.some((one) => one.uuid === uuid))
}

function outcomeOf({ left, targets }: Try, triedForMs: number): RunOutcome {
  if (left.length > 0) return triedForMs < limits.tryingMs ? 'retrying' : 'abandoned'
  return targets.some(({ status }) => status === 'denied') ? 'failed' : 'ok'
}

function homeFor({ projects, homes }: Dependencies, book: Book, schedule: Schedule): Home | undefined {
  const project = projects.restore(book.projectId, book.apiKey)
  return project && homes.of(callerFor(project, book, schedule))
}

async function putBack(home: Home | undefined, { settings }: End, onPlanned?: () => Promise<void>): Promise<Try> {
  if (!home) return { left: settings, targets: [], error: new Error('The project has been removed') }
  try {
    const { skipped = [] } = await home.unattended.restore(settings, onPlanned)
    const { callResults } = home.unattended
    const left = settings.filter((setting) => WORTH_ANOTHER_TRY.includes(statusOf(setting, callResults)))
    const leftAlone = skipped.map(({ uuid, element, name }) => ({ uuid, element, name, status: 'skipped' }))
    return { left, targets: [...callResults, ...leftAlone] }
  } catch (error) {
    return { left: settings, targets: home.unattended.callResults, error }
  }
}
