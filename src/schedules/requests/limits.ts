import { isDeepStrictEqual } from 'node:util'
import { GatewayError } from '../../base/errors.js'
import { MINUTE } from '../../base/time-words.js'
import { limits, type Book, type Schedule } from '../schedule.js'

/** Enters a schedule in a book that has room for it. Those that it will have `replaced` do not count. */
export function enter(book: Book, schedule: Schedule, replaced = 0): Schedule {
  if (book.schedules.length - replaced >= limits.schedules) throw full(`${limits.schedules} pending schedules`)
  const triggers = book.schedules.filter(({ start }) => start?.trigger).length
  if (schedule.start?.trigger && triggers >= limits.triggers) throw full(`${limits.triggers} triggers`)
  book.schedules.push(schedule)
  return schedule
}

/** The schedule that an identical request has made. */
export function twinOf(draft: Schedule, { schedules }: Book): Schedule | undefined {
  return schedules.find((other) => startsWith(other, draft) && isDeepStrictEqual(essenceOf(other), essenceOf(draft)))
}

function full(what: string): GatewayError {
  const cure = 'Cancel one first: see list_schedules, or the account page.'
  return new GatewayError('too_large', `Nothing was sent. A user may have ${what}. ${cure}`)
}

function startsWith({ start, askedAt }: Schedule, draft: Schedule): boolean {
  // A trigger that fires once is spent as soon as it has a time.
  if (start?.trigger) return start.trigger.repeats || start.runsAt === undefined
  const [one, other] = [start?.runsAt, draft.start?.runsAt]
  if (one === undefined || other === undefined || one === other) return one === other
  const isRetriedDelay = askedAt === draft.askedAt && Math.abs(one - other) < MINUTE
  return isRetriedDelay && one > Date.now()
}

/** As it would be stored, without the fields that are undefined. */
function essenceOf({ action, durationMs, start }: Schedule): unknown {
  const { source, condition, repeats } = start?.trigger ?? {}
  const what =
    'scene' in action
      ? action.scene
      : [action.targets.map(({ uuid, elements }) => `${uuid}:${String(elements)}`).sort(), action.changes]
  return JSON.parse(JSON.stringify([what, durationMs, start?.days, source, condition, repeats]))
}
