import { isoAt } from '../../base/home-time.js'
import type { Readings } from '../../rogo/attributes-readings.js'
import { CloudError } from '../../rogo/cloud-error.js'
import { identityOf, type Appliance, type Identity } from '../devices/appliances.js'
import { mayControl, type Access } from '../choices/choices.js'
import { abilitiesOf } from '../devices/abilities.js'
import type { CallContext } from '../call-context.js'
import type { Layout } from '../inventory/layout.js'
import { explainMiss, findLocations, findRooms, inScope, roomsIn, type Scope } from '../names/find-in-scope.js'
import { findToRead } from '../names/find-to-read.js'
import { namedAfterRooms, passedOverNote } from '../names/passed-over.js'
import type { ApplianceType } from '../devices/classification.js'
import { ANSWER_TOKENS, countThatFit, pageOfRows, type Page, type Paging } from '../answers/paging.js'
import { stateOf } from './readings.js'
import { locationsOf, readOnlineCheck, readReports, type OnlineCheck, type Reports } from './reports.js'
import { EMPTY_HOME, NameNotFound } from '../answers/error-messages.js'

const FEW_ROOMS = 30
const ROOMS_TOKENS = 1500
const DAY_MS = 86_400_000
const NO_STATE = 'The state of some devices could not be read, so their rows have none. Try again in a moment.'

export interface OverviewQuery extends Paging {
  location?: string
  room?: string
  type?: ApplianceType
  name?: string
}

export interface OverviewRow extends Identity {
  otherNames?: string[]
  location?: string
  type: ApplianceType
  online?: boolean
  door?: boolean
  infrared?: boolean
  access?: Extract<Access, 'named' | 'view'>
  state: Readings
  /** For a sensor that has been silent for over a day. */
  reportAgeDays?: number
  /** What can be changed although `state` has no value for it. */
  can?: string[]
}

export type Overview = Page<'devices', OverviewRow> & { now?: string; rooms: string[]; note?: string }

export async function readOverview(context: CallContext, query: OverviewQuery): Promise<Overview> {
  const reportsAt = reportsReader(context)
  // If the home is cached, its state is read at the same time as the fresh lists. Only the fresh lists decide what is
  // shown.
  const [layout, isOnline, firstClock] = await Promise.all([
    context.inventory.layout('fresh'),
    readOnlineCheck(context),
    context.clocks.read(context, 'recent'),
    context.inventory
      .lastSeen()
      .then((seen) => seen && likelyLocations(seen, query).forEach((uuid) => void reportsAt(uuid))),
  ])
  const scope = scopeOf(layout, query)
  const { appliances, passedOver } = choose(layout, query.name, scope)
  const shownHomes = locationsOf(appliances)
  const reports = new Map(await Promise.all(shownHomes.map(async (uuid) => [uuid, await reportsAt(uuid)] as const)))

  await layout.turns?.take()
  const rowOf = (one: Appliance): OverviewRow => describe(layout, one, reports.get(one.device.locationId), isOnline)
  const devices = pageOfRows('devices', appliances, rowOf, query, { tokens: ANSWER_TOKENS - ROOMS_TOKENS })
  const allRooms = [...new Set((scope.rooms ?? roomsIn(layout, scope.locations)).map(({ name }) => name))]
  // Hundreds of room names on every page would cost a model more than they tell it.
  const onPage = new Set(devices.devices.map(({ room }) => room))
  const worthNaming = allRooms.length <= FEW_ROOMS ? allRooms : allRooms.filter((name) => onPage.has(name))
  const rooms = worthNaming.slice(0, countThatFit(worthNaming, ROOMS_TOKENS))

  const notes = [
    layout.lists.devices.size === 0 && EMPTY_HOME,
    [...reports.values()].includes(undefined) && NO_STATE,
    ...passedOverNote(passedOver),
    rooms.length < allRooms.length && `There are ${allRooms.length} rooms: see list_groups.`,
  ]
  const isOneOfSeveralHomes = shownHomes.length === 1 && layout.lists.locations.size > 1
  const clock = isOneOfSeveralHomes ? await context.clocks.read(context, 'recent', shownHomes[0]) : firstClock
  const now = clock.source === 'unknown' ? undefined : isoAt(Date.now(), clock.zone)
  return { now, rooms, ...devices, note: notes.filter(Boolean).join(' ') || undefined }
}

/** Reads each location once. A home whose state cannot be read can still be listed. */
function reportsReader({ cloud }: CallContext): (locationId: string) => Promise<Reports | undefined> {
  const readings = new Map<string, Promise<Reports | undefined>>()
  const read = (locationId: string): Promise<Reports | undefined> =>
    readReports(cloud, locationId).catch((error: unknown) => {
      if (error instanceof CloudError) return undefined
      throw error
    })
  return (locationId) => readings.get(locationId) ?? readings.set(locationId, read(locationId)).get(locationId)!
}

function likelyLocations(layout: Layout, query: OverviewQuery): string[] {
  try {
    return locationsOf(choose(layout, query.name, scopeOf(layout, query)).appliances)
  } catch {
    // The cached home does not know the name. The search in the fresh lists will find it, or will give the error.
    return []
  }
}

function scopeOf(layout: Layout, { location, room, type }: OverviewQuery): Scope {
  const locations = findLocations(layout, location)
  return { locations, rooms: findRooms(layout, room, { locations, type }), type }
}

/** The appliances that a query asks for, and those elsewhere that are named after its room. */
function choose(
  layout: Layout,
  name: string | undefined,
  scope: Scope,
): { appliances: Appliance[]; passedOver: Appliance[] } {
  const { found, passedOver } =
    name === undefined
      ? { found: layout.appliances, passedOver: namedAfterRooms(layout, scope.rooms) }
      : findToRead(layout, name, scope)
  if (name !== undefined && found.length === 0)
    throw new NameNotFound([explainMiss(layout, name, scope), ...passedOverNote(passedOver)].join(' '))
  const appliances = inScope(found, scope)
  return {
    appliances,
    passedOver: inScope(passedOver, { type: scope.type }).filter((one) => !appliances.includes(one)),
  }
}

function describe(
  layout: Layout,
  appliance: Appliance,
  reports: Reports | undefined,
  isOnline: OnlineCheck,
): OverviewRow {
  const { device, otherNames, type, door, infrared, access } = appliance
  const { elements, updatedAt } = reports?.get(device.uuid) ?? {}
  const state = stateOf(appliance, elements)
  const can = mayControl(appliance) ? abilitiesOf(appliance.elements).filter((ability) => !(ability in state)) : []
  const reportAgeDays = type === 'sensor' ? Math.floor((Date.now() - Date.parse(updatedAt ?? '')) / DAY_MS) : 0
  return {
    ...identityOf(appliance),
    ...(otherNames.length > 0 && { otherNames: [...otherNames] }),
    ...layout.distinguishing(device.locationId),
    type,
    online: isOnline(device, elements),
    ...(door && { door }),
    ...(infrared && { infrared }),
    ...((access === 'named' || access === 'view') && { access }),
    state,
    ...(reportAgeDays >= 1 && { reportAgeDays }),
    ...(can.length > 0 && { can }),
  }
}
