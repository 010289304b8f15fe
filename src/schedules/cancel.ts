import { GatewayError } from '../base/errors.js'
import { identityOf, type Appliance } from '../home/appliances.js'
import type { Part } from '../home/control/stored-targets.js'
import type { Home } from '../home/home.js'
import type { Owner } from '../home/owner.js'
import { quote } from '../home/wording.js'
import type { Parts } from './parts.js'
import { dropOrphans, isPending, type Book, type Schedule } from './schedule.js'
import { namesOf, partsOfEnd, rowOf, withoutDevices, type ScheduleRow } from './words.js'

export interface Cancelled {
  cancelled: Pick<ScheduleRow, 'id' | 'says'>[]
  note?: string
}

const CLOCKS_DIFFER_MS = 2000

/** Takes something out of a schedule, and gives that as a schedule of its own. */
type Cut = (schedule: Schedule) => Schedule

export async function cancel(
  parts: Parts,
  owner: Owner,
  home: Home,
  { id, device, inPerson }: { id?: string; device?: string; inPerson: boolean },
): Promise<Cancelled> {
  if (id === undefined && device === undefined)
    throw new GatewayError('invalid_arguments', 'Give the id of a schedule, or a device by name.')
  const named = device === undefined ? undefined : await home.unattended.find(device)
  const appliancesOf = await home.unattended.appliances()

  const { taken, underWay } = await parts.books.update(owner, async (book) => {
    await dropOrphans(book.schedules, parts.connections)
    const known = book.schedules.filter(
      (one) => (id === undefined || one.id === id.trim()) && (inPerson || rowOf(one, appliancesOf)),
    )
    const taken = cutFrom(known, named)
    if (taken.length === 0) throw notFound(id, device)
    return { taken, underWay: await claimStarts(parts, book, taken) }
  })

  const stayOn = taken.flatMap(partsOfEnd).flatMap(appliancesOf)
  const touched = taken.flatMap(({ action, start }) =>
    start && 'targets' in action ? action.targets.flatMap(appliancesOf) : [],
  )
  const targets = [...stayOn, ...touched]
    .map(identityOf)
    .map(({ room, ...identity }) => ({ ...identity, status: 'cancelled' }))
  await home.unattended.noteCancelled(targets, taken.length === 1 ? taken[0]!.id : undefined)
  const notes = [
    stayOn.length > 0 && `${namesOf(stayOn)} stays as it is now: nothing will put it back.`,
    underWay && 'A run had already begun, and is not held back.',
  ]
  const cancelled = taken.map((one) => ({ id: one.id, says: (rowOf(one, appliancesOf) ?? withoutDevices(one)).says }))
  return { cancelled, note: notes.filter(Boolean).join(' ') || undefined }
}

function cutFrom(schedules: Schedule[], named: Appliance[] | undefined): Schedule[] {
  const cutAll = (cut: Cut, some = schedules): Schedule[] => some.map(cut).filter(isPending)
  if (!named) return cutAll(whole)
  const isNamed = (uuid: string, element: number): boolean =>
    named.some(({ device, elements }) => device.uuid === uuid && elements.some(({ id }) => id === element))
  const waitsForIt = ({ start }: Schedule): boolean =>
    start?.trigger?.source.elements.some((id) => isNamed(start.trigger!.source.uuid, id)) ?? false
  const commanding = cutAll((schedule) => shareOf(schedule, isNamed))
  // "Cancel the pump's timer" is not about what waits for the pump. A sensor has nothing else.
  return commanding.length > 0 ? commanding : cutAll(startAlone, schedules.filter(waitsForIt))
}

function whole(schedule: Schedule): Schedule {
  const taken = { ...schedule }
  schedule.start = schedule.end = undefined
  return taken
}

function startAlone(schedule: Schedule): Schedule {
  const taken = { ...schedule, end: undefined }
  schedule.start = undefined
  return taken
}

/** The other devices keep their schedule. */
function shareOf(schedule: Schedule, isNamed: (uuid: string, element: number) => boolean): Schedule {
  const { action, start, end } = schedule
  const taken: Schedule = {
    ...schedule,
    start: undefined,
    end: end && { ...end, settings: end.settings.filter(({ uuid, element }) => isNamed(uuid, element)) },
  }
  if (end) end.settings = end.settings.filter(({ uuid, element }) => !isNamed(uuid, element))
  if (!start || 'scene' in action) return taken

  const those = <Target extends Part>(targets: Target[], wanted: boolean): Target[] =>
    targets
      .map((one) => ({ ...one, elements: one.elements.filter((id) => isNamed(one.uuid, id) === wanted) }))
      .filter(({ elements }) => elements.length > 0)
  const [own, others] = [those(action.targets, true), those(action.targets, false)]
  if (own.length === 0) return taken
  if (others.length > 0) schedule.action = { ...action, targets: others }
  else schedule.start = undefined
  return { ...taken, start, action: { ...action, targets: own } }
}

/** A replica that has read a start already cannot send it once its claim is taken. True if one was first. */
async function claimStarts({ claims }: Parts, book: Book, taken: Schedule[]): Promise<boolean> {
  const isGone = ({ id }: Schedule): boolean => !book.schedules.find((one) => one.id === id)?.start
  const due = taken.filter(({ start }) => start?.runsAt !== undefined && start.runsAt <= Date.now() + CLOCKS_DIFFER_MS)
  const won = await Promise.all(due.map(async (one) => isGone(one) && claims.take(book, one.id, one.start!.runsAt!)))
  return won.includes(false)
}

function notFound(id: string | undefined, device: string | undefined): GatewayError {
  const what =
    id === undefined ? `No schedule for ${quote(device!)} was found` : `The schedule ${quote(id)} was not found`
  return new GatewayError(
    'not_found',
    `Nothing was cancelled. ${what}. Call list_schedules. Those from the maker's app can be changed only there.`,
  )
}
