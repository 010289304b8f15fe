import { defineTool } from '../define.js'
import { HomeOverview, HomeQuery } from '../schemas/overview.js'

export const getHome = defineTool({
  name: 'get_home',
  title: 'See the home',
  description:
    'Read the rooms, the devices with their state and sensor readings, and the date and time. ' +
    "A missing value is unknown. Only a sensor's contact tells whether a door is open; a lock does not.",
  effect: 'read',
  input: HomeQuery,
  output: HomeOverview,
  run: (query, { home }) => home.overview(query),
})
