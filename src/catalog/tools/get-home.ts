import { defineTool } from '../define.js'
import { HomeOverview, HomeQuery } from '../schemas/overview.js'

export const getHome = defineTool({
  name: 'get_home',
  title: 'See the home',
  description:
    "Rooms and devices with their current state and sensor readings. Use it for any question about the home. Names are often Vietnamese. Without online, a device's connection is unknown.",
  effect: 'read',
  input: HomeQuery,
  output: HomeOverview,
  run: (query, { home }) => home.overview(query),
})
