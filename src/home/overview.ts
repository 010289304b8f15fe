import { GatewayError } from '../base/errors.js'
import type { Readings } from '../rogo/attributes-readings.js'
import { identityOf, type Appliance, type Identity } from './appliances.js'
import { abilitiesOf } from './control/abilities.js'
import type { ApplianceType } from './elements.js'
import type { Household } from './household.js'
import type { Layout } from './layout.js'
import { candidatesIn, explainMiss, findLocations, findRooms, inScope, roomsIn, type Scope } from './look-up.js'
import { match } from './names/match.js'
import { ANSWER_TOKENS, countThatFit, page, type Page, type Paging } from './page.js'
import { locationsOf, readOnlineCheck, readReports, stateOf } from './reports.js'
import { EMPTY_HOME } from './wording.js'

const FEW_ROOMS = 30
const ROOMS_TOKENS = 1500

export interface OverviewQuery extends Paging {
  location?: string
  room?: string
  type?: ApplianceType
  name?: string
}

export interface OverviewRow extends Identity {
  location?: string
  type: ApplianceType
  online?: boolean
  door?: boolean
  infrared?: boolean
  state: Readings
  /** What can be changed although `state` has no value for it. */
  can?: string[]
}

export type Overview = Page<'devices', OverviewRow> & { rooms: string[]; note?: string }

export async function readOverview(household: Household, query: OverviewQuery): Promise<Overview> {
  const layout = await household.inventory.layout('fresh')
  const locations = findLocations(layout, query.location)
  const scope = { locations, rooms: findRooms(layout, query.room, { locations, type: query.type }), type: query.type }
  const appliances = query.name === undefined ? inScope(layout.appliances, scope) : named(layout, query.name, scope)

  const rows = await describe(household, layout, appliances)
  const devices = page('devices', rows, query, { tokens: ANSWER_TOKENS - ROOMS_TOKENS })
  const allRooms = [...new Set((scope.rooms ?? roomsIn(layout, locations)).map(({ name }) => name))]
  // Hundreds of room names on every page would cost a model more than they tell it.
  const worthNaming =
    allRooms.length <= FEW_ROOMS
      ? allRooms
      : allRooms.filter((name) => devices.devices.some(({ room }) => room === name))
  const rooms = worthNaming.slice(0, countThatFit(worthNaming, ROOMS_TOKENS))

  const cut = rooms.length < allRooms.length ? `There are ${allRooms.length} rooms: see list_groups.` : undefined
  return { rooms, ...devices, note: layout.lists.devices.size === 0 ? EMPTY_HOME : cut }
}

function named(layout: Layout, text: string, scope: Scope): Appliance[] {
  const { found } = match(text, candidatesIn(layout, scope))
  if (found.length === 0) throw new GatewayError('not_found', explainMiss(layout, text, scope))
  return inScope([...new Set(found.flatMap(({ appliances }) => appliances))], scope)
}

async function describe(household: Household, layout: Layout, appliances: Appliance[]): Promise<OverviewRow[]> {
  if (appliances.length === 0) return []
  const reading = locationsOf(appliances).map(async (uuid) => [uuid, await readReports(household.cloud, uuid)] as const)
  const [isOnline, ...reports] = await Promise.all([readOnlineCheck(household), ...reading])
  const byLocation = new Map(reports)

  return appliances.map((appliance) => {
    const { device, type, door, infrared } = appliance
    const reported = byLocation.get(device.locationId)?.get(device.uuid)
    const state = stateOf(appliance, reported)
    const can = abilitiesOf(appliance.elements).filter((ability) => !(ability in state))
    return {
      ...identityOf(appliance),
      ...layout.distinguishing(device.locationId),
      type,
      online: isOnline(device, reported),
      ...(door && { door }),
      ...(infrared && { infrared }),
      state,
      ...(can.length > 0 && { can }),
    }
  })
}
