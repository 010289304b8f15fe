import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { LocationId } from '../schemas/arguments.js'
import { GroupPage, groupPage } from '../schemas/list-pages.js'
import { Paging } from '../schemas/paging.js'

export const listGroups = defineTool({
  name: 'list_groups',
  title: 'List rooms and groups',
  description: "List the user's rooms and tags.",
  effect: 'read',
  input: Type.Object({ locationId: Type.Optional(LocationId), ...Paging }),
  output: GroupPage,
  run: (query, { home }) => groupPage(home, query),
})
