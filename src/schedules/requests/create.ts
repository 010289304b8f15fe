import { randomBytes } from 'node:crypto'
import { STDIO_CLIENT_ID, type Caller } from '../../base/caller.js'
import { GatewayError } from '../../base/errors.js'
import type { Order } from '../../home/control/order.js'
import type { Home } from '../../home/home.js'
import { ownerOf } from '../../home/owner.js'
import { Ending } from '../runs/ending.js'
import { enter, twinOf } from './limits.js'
import type { Dependencies } from '../dependencies.js'
import { dropOrphans, isPending, type Action, type Book, type Schedule } from '../schedule.js'
import { readTiming, type AskedTiming, type Timing } from './timing.js'
import { refuseUnfit } from './duration-rules.js'
import { rowOf, type AppliancesOf, type ScheduleRow } from './describe.js'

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

interface Setup<Result> {
  dependencies: Dependencies
  caller: Caller
  home: Home
  timing: Timing
  request: Request<Result>
}

interface Entry {
  schedule: Schedule
  /** Read before anything is stored or sent, since the answer must not fail afterwards. */
  appliancesOf: AppliancesOf
}

const NAMES_SHOWN = 10
const KEEPS_NOTHING =
  'Nothing was sent. Over stdio the gateway ends with its client and keeps nothing, so it cannot promise to act later. at, duration and when need a gateway that is served over HTTP.'

export async function make<Result>(
  dependencies: Dependencies,
  caller: Caller,
  home: Home,
  request: Request<Result>,
): Promise<Made<Result>> {
  if (caller.clientId === STDIO_CLIENT_ID) throw new GatewayError('invalid_arguments', KEEPS_NOTHING)
  const timing = await readTiming(home, request.timing, request.location)
  const setup = { dependencies, caller, home, timing, request }
  return timing.start ? forLater(setup) : forAWhile(setup)
}

async function forLater<Result>(setup: Setup<Result>): Promise<Made<Result>> {
  const { home, timing, request } = setup
  let orders: readonly Order[] = []
  const result = await request.preview(async (planned) => {
    if (timing.durationMs !== undefined) refuseUnfit(planned)
    orders = planned
  })
  let isNew = false
  const entry = await record(setup, orders, (book, draft) => {
    const twin = twinOf(draft, book)
    isNew = !twin
    return twin ?? enter(book, draft)
  })
  if (!request.dryRun) await noteMade(home, entry.schedule.id, isNew)
  const remarks = [
    !isNew && 'That was scheduled already, so there is no second one.',
    entry.schedule.start?.trigger?.isTrue && 'The condition is true already. It fires only when it becomes true again.',
  ]
  return { result, waits: true, ...promise(request, entry, remarks) }
}

async function forAWhile<Result>(setup: Setup<Result>): Promise<Made<Result>> {
  const { dependencies, caller, home, timing, request } = setup
  const ending = new Ending(timing.durationMs!)
  let entry: Entry | undefined
  async function storeEnd(orders: readonly Order[]): Promise<void> {
    entry = await record(setup, orders, (book, draft) => {
      const twin = twinOf(draft, book)
      ending.store(book, twin ?? draft, orders)
      return twin ?? enter(book, draft, ending.replaces(book))
    })
  }
  async function settleEnd(): Promise<void> {
    if (!entry || request.dryRun) return
    const { schedule } = entry
    const settle = (book: Book): Schedule => ending.settle(book, schedule.id, home.unattended.callResults) ?? schedule
    // The end is stored. If this fails, it merely runs beside an earlier one.
    entry.schedule = await dependencies.scheduleStore.update(ownerOf(caller), settle).catch(() => schedule)
  }

  const result = await request.runNow(storeEnd).finally(settleEnd)
  const unknown = ending.unknown.slice(0, NAMES_SHOWN).join(', ')
  const remarks = [
    !(entry && isPending(entry.schedule)) && 'Nothing was changed that could be put back, so no end is scheduled.',
    unknown && `Not put back, since the earlier state is not known: ${unknown}.`,
  ]
  return { result, waits: false, ...promise(request, entry, remarks) }
}

/** Drafts a schedule, and lets `place` put it in the user's book. A dry run changes a copy. */
async function record(
  { dependencies: { scheduleStore, connections }, caller, home, timing, request }: Setup<unknown>,
  orders: readonly Order[],
  place: (book: Book, draft: Schedule) => Schedule,
): Promise<Entry> {
  const { connectionId, clientId, project } = caller
  const [clientName, appliancesOf] = await Promise.all([home.unattended.clientName(), home.unattended.appliances()])
  const id = randomBytes(5).toString('hex')
  const draft = { id, connectionId, clientId, clientName, action: request.actionOf(orders), ...timing }

  const owner = { ...ownerOf(caller), apiKey: project.configured ? undefined : project.apiKey }
  async function change(book: Book): Promise<Entry> {
    await dropOrphans(book.schedules, connections)
    book.schedules = book.schedules.filter(isPending)
    return { schedule: place(book, draft), appliancesOf }
  }
  return request.dryRun
    ? change((await scheduleStore.read(owner)) ?? { ...owner, schedules: [] })
    : scheduleStore.update(owner, change)
}

async function noteMade({ unattended }: Home, schedule: string, isNew: boolean): Promise<void> {
  unattended.markScheduled()
  const { callResults: targets } = unattended
  await Promise.all([
    unattended.noteScheduled(schedule),
    isNew &&
      unattended.noteActivity({
        by: 'assistant',
        routine: { id: schedule },
        action: { kind: 'schedule' },
        outcome: 'ok',
        targets,
      }),
  ])
}

function promise(
  { dryRun }: Request<unknown>,
  entry: Entry | undefined,
  remarks: (string | false | undefined)[],
): Pick<Made<unknown>, 'schedule' | 'note'> {
  const row = entry && rowOf(entry.schedule, entry.appliancesOf)
  const note = [row?.says, ...remarks, dryRun && 'This was a dry run: nothing is stored.'].filter(Boolean).join(' ')
  return { note, schedule: row && { id: dryRun ? undefined : row.id, runsAt: row.runsAt, endsAt: row.endsAt } }
}
