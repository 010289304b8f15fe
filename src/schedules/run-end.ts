import { MINUTE, SECOND } from '../base/time-words.js'
import { slotOf, type Setting } from '../home/control/settings.js'
import type { Home } from '../home/home.js'
import type { JournalEntry } from '../home/household.js'
import type { Parts } from './parts.js'
import { callerFor, report, targetsOf } from './run.js'
import { limits, type Book, type End, type Schedule } from './schedule.js'

/** For how long an end has been tried, and how far apart its tries then begin. */
const PAUSES: [upToMs: number, pauseMs: number][] = [
  [30 * SECOND, 5 * SECOND],
  [30 * MINUTE, 25 * SECOND],
  [Infinity, 5 * MINUTE],
]
const WORTH_ANOTHER_TRY = ['unconfirmed', 'offline', 'failed']

/** One try of an end, however late, and whatever has become of its connection. What is left is queued again, for up to a day. */
export async function runEnd(parts: Parts, bookId: string, scheduleId: string, dueAt: number): Promise<void> {
  const due = await parts.books.find(bookId, ({ schedules }) =>
    schedules.find(({ id, end }) => id === scheduleId && end?.tryAt === dueAt),
  )
  if (!due) return
  const { book, found: schedule } = due
  const run = { book, schedule, step: 'end', dueAt } as const
  const end = schedule.end!
  const triedAt = Date.now()
  const home = homeFor(parts, book, schedule)
  if (!end.firstTriedAt) parts.metrics.lateness.observe({ step: 'end' }, (triedAt - dueAt) / 1000)

  const { left, targets, error } = await putBack(home, end)
  const triedForMs = triedAt - (end.firstTriedAt ?? triedAt)
  const outcome = left.length === 0 ? 'ok' : triedForMs < limits.tryingMs ? 'retrying' : 'abandoned'
  await parts.books.update(book, ({ schedules }) => {
    const stored = schedules.find(({ id }) => id === schedule.id)
    // A new duration may have replaced it meanwhile.
    if (stored?.end?.tryAt !== end.tryAt) return
    const settings = stored.end.settings.filter((one) => left.some((other) => slotOf(other) === slotOf(one)))
    const tryAt = triedAt + PAUSES.find(([upToMs]) => triedForMs < upToMs)![1]
    stored.end =
      outcome === 'retrying' ? { ...end, settings, tryAt, firstTriedAt: end.firstTriedAt ?? triedAt } : undefined
  })

  // The householder hears of the first failure and of the last word, and the log of every try.
  const isNews = outcome !== 'retrying' || !end.firstTriedAt
  const named = targets.length > 0 || !home ? targets : await targetsOf(schedule, home, error ? 'failed' : 'skipped')
  await report(parts, run, { outcome, targets: named, error }, isNews ? home : undefined)
}

/** Tries an end ahead of its time, and leaves its record as it is. False if some device has not confirmed it. */
export async function endEarly(parts: Parts, book: Book, schedule: Schedule): Promise<boolean> {
  const { left, targets, error } = await putBack(homeFor(parts, book, schedule), schedule.end!)
  await report(
    parts,
    { book, schedule, step: 'end', dueAt: Date.now() },
    { outcome: left.length === 0 ? 'ok' : 'failed', targets, error },
  )
  return left.length === 0
}

function homeFor({ projects, homes }: Parts, book: Book, schedule: Schedule): Home | undefined {
  const project = projects.restore(book.projectId, book.apiKey)
  return project && homes.of(callerFor(project, book, schedule))
}

async function putBack(
  home: Home | undefined,
  { settings }: End,
): Promise<{ left: Setting[]; targets: JournalEntry[]; error?: unknown }> {
  if (!home) return { left: settings, targets: [], error: new Error('The project has been removed') }
  try {
    const { skipped = [] } = await home.unattended.restore(settings)
    const { journal } = home.unattended
    const isLeft = ({ uuid, element }: Setting): boolean =>
      journal.some(
        (entry) =>
          entry.uuid === uuid && (entry.element ?? element) === element && WORTH_ANOTHER_TRY.includes(entry.status),
      )
    const leftAlone = skipped.map(({ uuid, element, name }) => ({ uuid, element, name, status: 'skipped' }))
    return { left: settings.filter(isLeft), targets: [...journal, ...leftAlone] }
  } catch (error) {
    return { left: settings, targets: home.unattended.journal, error }
  }
}
