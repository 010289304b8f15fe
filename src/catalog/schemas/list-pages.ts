import { Type, type Static } from '@sinclair/typebox'
import type { Home } from '../../home/home.js'
import { page, type Paging } from '../../home/answers/paging.js'
import { EMPTY_HOME } from '../../home/answers/error-messages.js'
import { PageOf } from './paging.js'
import { Note, SlimDevice, slimDevice, SlimGroup, slimGroup, SlimLocation, slimLocation } from './records.js'

export const DevicePage = Type.Object({ ...PageOf('devices', SlimDevice).properties, note: Note })
export const LocationPage = PageOf('locations', SlimLocation)
export const GroupPage = PageOf('groups', SlimGroup)

/** The answers of the list tools, and of the resources with the same names. */
export async function devicePage(
  home: Home,
  { locationId, groupId, ...paging }: Paging & { locationId?: string; groupId?: string },
): Promise<Static<typeof DevicePage>> {
  const devices = await home.devices({ locationId, groupId })
  const empty = devices.length === 0 && !groupId && !locationId
  return { ...page('devices', devices.map(slimDevice), paging), ...(empty && { note: EMPTY_HOME }) }
}

export async function locationPage(home: Home, paging: Paging): Promise<Static<typeof LocationPage>> {
  return page('locations', (await home.locations()).map(slimLocation), paging)
}

export async function groupPage(
  home: Home,
  { locationId, ...paging }: Paging & { locationId?: string },
): Promise<Static<typeof GroupPage>> {
  return page('groups', (await home.groups(locationId)).map(slimGroup), paging)
}
