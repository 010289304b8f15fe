import { Type } from '@sinclair/typebox'
import { page } from '../../home/answers/paging.js'
import { defineTool } from '../define.js'
import { LocationName } from '../schemas/arguments.js'
import { PageOf, Paging } from '../schemas/paging.js'
import { SceneRow } from '../schemas/results.js'

export const listScenes = defineTool({
  name: 'list_scenes',
  title: 'List scenes',
  description: "The user's scenes and the routines that run on request, and what each does.",
  effect: 'read',
  input: Type.Object({ location: Type.Optional(LocationName), ...Paging }),
  output: PageOf('scenes', SceneRow),
  run: async ({ location, ...paging }, { schedules }) => page('scenes', await schedules.scenes(location), paging),
})
