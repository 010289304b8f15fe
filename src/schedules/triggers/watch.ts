import { DAY } from '../../base/time-words.js'
import type { Home } from '../../home/home.js'
import { CloudError } from '../../rogo/cloud-error.js'
import { isMet } from './condition.js'
import type { Dependencies } from '../dependencies.js'
import { callerFor, report, targetsOf } from '../runs/run.js'
import { dropOrphans, limits, type Book, type Schedule } from '../schedule.js'

/** One look at all of a user's triggers. One that fires gets a time, and starts as any schedule does. */
export async function watch(dependencies: Dependencies, bookId: string, dueAt: number): Promise<void> {
  const watching = await dependencies.scheduleStore.find(bookId, (book) => triggersIn(book)[0])
  if (!watching) return
  await dependencies.scheduleStore.watchAgain(bookId)
  // The next look is queued. If this one were tried again too, a lasting fault would pile them up.
  await look(dependencies, watching.book, dueAt).catch((err: unknown) => {
    const { projectId: project, userId: user } = watching.book
    dependencies.log.error({ err, project, user }, 'triggers could not be checked')
  })
}

async function look(dependencies: Dependencies, book: Book, dueAt: number): Promise<void> {
  const { scheduleStore, connections, projects, homes } = dependencies
  const count = triggersIn(book).length
  await dropOrphans(triggersIn(book), connections)
  if (triggersIn(book).length < count)
    await scheduleStore.update(book, ({ schedules }) => dropOrphans(schedules, connections))
  const [first] = triggersIn(book)
  const project = projects.restore(book.projectId, book.apiKey)
  if (!first || !project) return

  const home = homes.of(callerFor(project, book, first))
  const turned = await turnedTriggers(home, triggersIn(book))
  if (turned.size === 0) return
  const capped = await scheduleStore.update(book, (now) =>
    triggersIn(now).filter(
      (schedule) => turned.has(schedule.id) && turn(schedule, turned.get(schedule.id)!, dueAt) === 'capped',
    ),
  )
  for (const schedule of capped) {
    const targets = await targetsOf(schedule, home, 'skipped')
    await report(dependencies, { book, schedule, step: 'start', dueAt }, { outcome: 'capped', targets }, home)
  }
}

function triggersIn({ schedules }: Book): Schedule[] {
  return schedules.filter(({ start }) => start?.trigger)
}

/** By schedule, what each condition has turned into since the last look. */
async function turnedTriggers(home: Home, schedules: Schedule[]): Promise<Map<string, boolean>> {
  const turned = new Map<string, boolean>()
  try {
    const readings = await home.unattended.readings(schedules.map(({ start }) => start!.trigger!.source))
    for (const [index, { id, start }] of schedules.entries()) {
      const { condition, source, isTrue } = start!.trigger!
      const now = isMet(condition, readings[index]) ?? isTrue
      // A sensor that has gone to another home must not act in this one.
      if (now !== isTrue && (!now || (await home.unattended.owns(source.uuid)))) turned.set(id, now)
    }
  } catch (error) {
    // The next look finds the same change.
    if (!(error instanceof CloudError)) throw error
  }
  return turned
}

/** `lookedAt` is when this look was due, so a change that waited out a long outage is missed and not acted on. */
function turn({ start }: Schedule, isTrue: boolean, lookedAt: number): 'capped' | undefined {
  const trigger = start!.trigger!
  const rises = isTrue && !trigger.isTrue
  trigger.isTrue = isTrue
  const now = Date.now()
  trigger.firedAt = trigger.firedAt.filter((at) => at > now - DAY)
  const rests = start!.runsAt !== undefined || now - (trigger.firedAt.at(-1) ?? 0) < limits.restMs
  if (!rises || rests) return undefined
  if (trigger.firedAt.length >= limits.runsADay) return 'capped'
  trigger.firedAt.push(now)
  start!.runsAt = lookedAt
  return undefined
}
