import { defineTool } from '../define.js'
import { HomeOverview, HomeQuery } from '../schemas/overview.js'

export const getHome = defineTool({
  name: 'get_home',
  title: 'See the home',
  description:
    'Rooms and devices with their current state and sensor readings, and the date and time. Use it for any question about the home. Names are often Vietnamese. ' +
    "What a row lacks is unknown, not off or online. A lock does not tell whether its door is open: a sensor's contact does.",
  effect: 'read',
  input: HomeQuery,
  output: HomeOverview,
  run: (query, { home }) => home.overview(query),
})
