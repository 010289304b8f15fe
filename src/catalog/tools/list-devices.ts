import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { GroupId, LocationId } from '../schemas/arguments.js'
import { DevicePage, devicePage } from '../schemas/list-pages.js'
import { Paging } from '../schemas/paging.js'

export const listDevices = defineTool({
  name: 'list_devices',
  title: 'List devices',
  description: 'List device records, without their state.',
  effect: 'read',
  input: Type.Object({ locationId: Type.Optional(LocationId), groupId: Type.Optional(GroupId), ...Paging }),
  output: DevicePage,
  run: (query, { home }) => devicePage(home, query),
})
