import type { Static } from '@sinclair/typebox'
import { defineTool, type Context } from '../define.js'
import { obstacleTo } from '../hooks/access.js'
import { HomeOverview, HomeQuery } from '../schemas/overview.js'
import { controlHome } from './control-home.js'

export const getHome = defineTool({
  name: 'get_home',
  title: 'See the home',
  description:
    'Read the rooms, the devices with their state and sensor readings, and the date and time. ' +
    "A missing value is unknown. Only a sensor's contact tells whether a door is open; a lock does not.",
  effect: 'read',
  input: HomeQuery,
  output: HomeOverview,
  run: readHome,
})

export async function readHome(
  query: Static<typeof HomeQuery>,
  { caller, home }: Context,
): Promise<Static<typeof HomeOverview>> {
  return { ...(await home.overview(query)), viewOnly: obstacleTo(controlHome, caller) ? true : undefined }
}
