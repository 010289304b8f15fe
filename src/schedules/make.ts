import { randomBytes } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import { STDIO_CLIENT_ID, type Caller } from '../base/caller.js'
import { GatewayError } from '../base/errors.js'
import { MINUTE } from '../base/time-words.js'
import type { Order } from '../home/control/order.js'
import type { Home } from '../home/home.js'
import { ownerOf } from '../home/owner.js'
import { Ending, refuseUnfit } from './ends.js'
import type { Parts } from './parts.js'
import { dropOrphans, isPending, limits, type Action, type Book, type Schedule } from './schedule.js'
import { readTiming, type AskedTiming, type Timing } from './timing.js'
import { rowOf, type ScheduleRow } from './words.js'

export type Promised = Partial<Pick<ScheduleRow, 'id' | 'runsAt' | 'endsAt'>>

/** A command or a scene, as far as a schedule cares. Both ways call `onPlanned` before they would send. */
export interface Request<Result> {
  timing: AskedTiming
  location: string | undefined
  dryRun?: boolean
  /** Checks it for later, and sends nothing. */
  preview(onPlanned: OnPlanned): Promise<Result>
  runNow(onPlanned: OnPlanned): Promise<Result>
  actionOf(orders: readonly Order[]): Action
}

export interface Made<Result> {
  result: Result
  /** Nothing has been sent yet. */
  waits: boolean
  schedule?: Promised
  note: string
}

type OnPlanned = (orders: readonly Order[]) => Promise<void>

interface Setup {
  parts: Parts
  caller: Caller
  home: Home
  timing: Timing
}

const KEEPS_NOTHING =
  'Nothing was sent. Over stdio the gateway ends with its client and keeps nothing, so it cannot promise to act later. at, duration and when need a gateway that is served over HTTP.'

export async function make<Result>(
  parts: Parts,
  caller: Caller,
  home: Home,
  request: Request<Result>,
): Promise<Made<Result>> {
  if (caller.clientId === STDIO_CLIENT_ID) throw new GatewayError('invalid_arguments', KEEPS_NOTHING)
  const timing = await readTiming(home, request.timing, request.location)
  const setup = { parts, caller, home, timing }
  return timing.start ? forLater(setup, request) : forAWhile(setup, request)
}

async function forLater<Result>(setup: Setup, request: Request<Result>): Promise<Made<Result>> {
  const { home, timing } = setup
  let orders: readonly Order[] = []
  const result = await request.preview(async (planned) => {
    if (timing.durationMs !== undefined) refuseUnfit(planned)
    orders = planned
  })
  const draft = await draftOf(setup, request.actionOf(orders))
  const schedule = await inBook(
    setup,
    request,
    (book) => book.schedules.find((other) => isTwin(other, draft)) ?? add(book, draft),
  )
  if (!request.dryRun) {
    home.unattended.markScheduled()
    const { journal: targets } = home.unattended
    await Promise.all([
      home.unattended.noteScheduled(schedule.id),
      schedule === draft &&
        home.unattended.noteActivity({
          by: 'assistant',
          schedule: schedule.id,
          deed: { kind: 'schedule' },
          outcome: 'ok',
          targets,
        }),
    ])
  }
  const remarks = [
    schedule !== draft && 'That was scheduled already, so there is no second one.',
    schedule.start?.trigger?.isTrue && 'The condition is true already. It fires only when it becomes true again.',
  ]
  return { result, waits: true, ...(await promise(setup, request, schedule, remarks)) }
}

async function forAWhile<Result>(setup: Setup, request: Request<Result>): Promise<Made<Result>> {
  const ending = new Ending(setup.timing.durationMs!)
  let schedule: Schedule | undefined
  async function storeEnd(orders: readonly Order[]): Promise<void> {
    const draft = await draftOf(setup, request.actionOf(orders))
    schedule = await inBook(setup, request, (book) => {
      const own = book.schedules.find((other) => isTwin(other, draft)) ?? draft
      ending.store(book, own, orders)
      // One that only replaces another does not count twice.
      return own === draft ? add(book, draft, ending.replaces(book)) : own
    })
  }
  async function settle(): Promise<void> {
    if (!schedule || request.dryRun) return
    const { id } = schedule
    // The end is stored. If this fails, it merely runs beside an earlier one.
    const settled = await setup.parts.books
      .update(
        ownerOf(setup.caller),
        (book) => (ending.settle(book, id, setup.home.unattended.journal), book.schedules.find((one) => one.id === id)),
      )
      .catch(() => undefined)
    schedule = settled ?? schedule
  }

  const result = await request.runNow(storeEnd).finally(settle)
  const remarks = [
    !(schedule && isPending(schedule)) && 'Nothing was changed that could be put back, so no end is scheduled.',
    ending.unknown.length > 0 &&
      `Not put back, since the earlier state is not known: ${ending.unknown.slice(0, 10).join(', ')}.`,
  ]
  return { result, waits: false, ...(await promise(setup, request, schedule, remarks)) }
}

/** A dry run changes a copy. */
async function inBook(
  { parts: { books, connections }, caller }: Setup,
  { dryRun }: Request<unknown>,
  change: (book: Book) => Schedule,
): Promise<Schedule> {
  const owner = { ...ownerOf(caller), apiKey: caller.project.configured ? undefined : caller.project.apiKey }
  const changeLive = async (book: Book): Promise<Schedule> => {
    await dropOrphans(book.schedules, connections)
    book.schedules = book.schedules.filter(isPending)
    return change(book)
  }
  return dryRun ? changeLive((await books.read(owner)) ?? { ...owner, schedules: [] }) : books.update(owner, changeLive)
}

async function draftOf({ caller, home, timing }: Setup, action: Action): Promise<Schedule> {
  const { connectionId, clientId } = caller
  return {
    id: randomBytes(5).toString('hex'),
    connectionId,
    clientId,
    clientName: await home.unattended.clientName(),
    action,
    ...timing,
  }
}

function add(book: Book, schedule: Schedule, replaced = 0): Schedule {
  const full = (what: string): GatewayError =>
    new GatewayError(
      'too_large',
      `Nothing was sent. A user may have ${what}. Cancel one first: see list_schedules, or the account page.`,
    )
  if (book.schedules.length - replaced >= limits.schedules) throw full(`${limits.schedules} pending schedules`)
  const triggers = book.schedules.filter(({ start }) => start?.trigger).length
  if (schedule.start?.trigger && triggers >= limits.triggers) throw full(`${limits.triggers} triggers`)
  book.schedules.push(schedule)
  return schedule
}

function isTwin(one: Schedule, other: Schedule): boolean {
  const essence = ({ action, durationMs, start }: Schedule): unknown => {
    const { source, condition, repeats } = start?.trigger ?? {}
    const targets =
      'targets' in action && action.targets.map(({ uuid, elements }) => `${uuid}:${String(elements)}`).sort()
    const what = 'scene' in action ? action.scene : [targets, action.changes]
    return JSON.parse(JSON.stringify([what, durationMs, start !== undefined, start?.days, source, condition, repeats]))
  }
  const apartMs = one.start?.trigger ? 0 : Math.abs((one.start?.runsAt ?? 0) - (other.start?.runsAt ?? 0))
  const isRetry = one.askedAt === other.askedAt && apartMs < MINUTE && (one.start?.runsAt ?? 0) > Date.now()
  return (apartMs === 0 || isRetry) && isDeepStrictEqual(essence(one), essence(other))
}

async function promise(
  { home }: Setup,
  { dryRun }: Request<unknown>,
  schedule: Schedule | undefined,
  remarks: (string | false | undefined)[],
): Promise<Pick<Made<unknown>, 'schedule' | 'note'>> {
  const row = schedule && rowOf(schedule, await home.unattended.appliances())
  const note = [row?.says, ...remarks, dryRun && 'This was a dry run: nothing is stored.'].filter(Boolean).join(' ')
  return { note, schedule: row && { id: dryRun ? undefined : row.id, runsAt: row.runsAt, endsAt: row.endsAt } }
}
