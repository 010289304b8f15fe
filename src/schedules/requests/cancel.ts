import { GatewayError } from '../../base/errors.js'
import { identityOf, type Appliance } from '../../home/devices/appliances.js'
import type { Home } from '../../home/home.js'
import type { CallResult } from '../../home/activity/call-results.js'
import type { Owner } from '../../home/owner.js'
import { quote } from '../../home/answers/error-messages.js'
import { cutFrom } from './remove-devices.js'
import type { Dependencies } from '../dependencies.js'
import { dropOrphans, isStarting, scheduleIn, type Book, type Schedule } from '../schedule.js'
import { namesOf, partsOfEnd, rowOf, withoutDevices, type AppliancesOf, type ScheduleRow } from './describe.js'

export interface Cancelled {
  cancelled: Pick<ScheduleRow, 'id' | 'says'>[]
  note?: string
}

interface Cut {
  taken: Schedule[]
  /** A replica has claimed one of the starts. */
  hasBegun: boolean
}

const CLOCKS_DIFFER_MS = 2000
const BEING_STARTED = 'Nothing was cancelled. It is being started just now. Try again in a few seconds.'

export async function cancel(
  dependencies: Dependencies,
  owners: Owner[],
  home: Home,
  { id, device, inPerson }: { id?: string; device?: string; inPerson: boolean },
): Promise<Cancelled> {
  if (id === undefined && device === undefined)
    throw new GatewayError('invalid_arguments', 'Give the id of a schedule, or a device by name.')
  const named = device === undefined ? undefined : await home.unattended.find(device)
  const appliancesOf = await home.unattended.appliances()
  const isMeant = (schedule: Schedule): boolean =>
    (id === undefined || schedule.id === id.trim()) && (inPerson || rowOf(schedule, appliancesOf) !== undefined)

  const cuts: Cut[] = []
  for (const owner of owners)
    cuts.push(await dependencies.scheduleStore.update(owner, (book) => cut(dependencies, book, isMeant, named)))
  const taken = cuts.flatMap((one) => one.taken)
  if (taken.length === 0) throw notFound(id, device)

  await home.unattended.noteCancelled(callResultsOf(taken, appliancesOf), taken.length === 1 ? taken[0]!.id : undefined)
  const running = taken.flatMap(partsOfEnd).flatMap(appliancesOf)
  const notes = [
    running.length > 0 && `${namesOf(running)} stays as it is now: nothing will put it back.`,
    cuts.some(({ hasBegun }) => hasBegun) && 'A run had already begun, and is not held back.',
  ]
  const cancelled = taken.map((one) => ({ id: one.id, says: (rowOf(one, appliancesOf) ?? withoutDevices(one)).says }))
  return { cancelled, note: notes.filter(Boolean).join(' ') || undefined }
}

async function cut(
  dependencies: Dependencies,
  book: Book,
  isMeant: (schedule: Schedule) => boolean,
  named: Appliance[] | undefined,
): Promise<Cut> {
  await dropOrphans(book.schedules, dependencies.connections)
  const taken = cutFrom(book.schedules.filter(isMeant), named)
  // The pump is about to start, and would then have no end.
  if (taken.some(({ end }) => isStarting(end))) throw new GatewayError('not_done', BEING_STARTED)
  const heldBack = await Promise.all(taken.map((schedule) => holdBack(dependencies, book, schedule)))
  return { taken, hasBegun: heldBack.includes(false) }
}

/** A replica that has read a start already cannot send it once its claim is taken. False if that replica was first. */
async function holdBack({ claims }: Dependencies, book: Book, { id, start }: Schedule): Promise<boolean> {
  if (start?.runsAt === undefined || start.runsAt > Date.now() + CLOCKS_DIFFER_MS) return true
  const othersNeedTheClaim = scheduleIn(book, id)?.start !== undefined
  return othersNeedTheClaim ? !(await claims.isTaken(book, id, start.runsAt)) : claims.take(book, id, start.runsAt)
}

function callResultsOf(taken: Schedule[], appliancesOf: AppliancesOf): CallResult[] {
  const starting = taken.flatMap(({ action, start }) => (start && 'targets' in action ? action.targets : []))
  return [...taken.flatMap(partsOfEnd), ...starting]
    .flatMap(appliancesOf)
    .map(identityOf)
    .map(({ room, ...identity }) => ({ ...identity, status: 'cancelled' }))
}

function notFound(id: string | undefined, device: string | undefined): GatewayError {
  const what =
    id === undefined ? `No schedule for ${quote(device!)} was found` : `The schedule ${quote(id)} was not found`
  return new GatewayError(
    'not_found',
    `Nothing was cancelled. ${what}. Call list_schedules. Those from the maker's app can be changed only there.`,
  )
}
