import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { Choice, LocationName } from '../schemas/arguments.js'
import { SceneRow } from '../schemas/results.js'

export const activateScene = defineTool({
  name: 'activate_scene',
  title: 'Run a scene',
  description: 'Run a saved scene now. It is sent, not confirmed.',
  effect: 'write',
  input: Type.Object({
    scene: Type.String({
      description: 'Name or uuid. Names are often Vietnamese (movie: xem phim). A miss lists them',
    }),
    location: Type.Optional(LocationName),
  }),
  output: Type.Object({
    ...SceneRow.properties,
    status: Choice(['sent'], 'The cloud took it. get_home shows the effect'),
  }),
  run: async ({ scene, location }, { home }) => ({
    ...(await home.activateScene(scene, location)),
    status: 'sent' as const,
  }),
})
