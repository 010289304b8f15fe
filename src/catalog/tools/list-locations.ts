import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { LocationPage, locationPage } from '../schemas/list-pages.js'
import { Paging } from '../schemas/paging.js'

export const listLocations = defineTool({
  name: 'list_locations',
  title: 'List locations',
  description: "List the user's locations (homes).",
  effect: 'read',
  input: Type.Object(Paging),
  output: LocationPage,
  run: (paging, { home }) => locationPage(home, paging),
})
