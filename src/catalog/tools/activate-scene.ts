import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { Choice, LocationName } from '../schemas/arguments.js'
import { ResultsAndSkipped, SceneRow } from '../schemas/results.js'
import { Promised } from '../schemas/time.js'

const asForControl = Type.Optional(Type.String())

export const activateScene = defineTool({
  name: 'activate_scene',
  title: 'Run a scene',
  description:
    "Run a scene, or a saved routine. A scene's effect is not confirmed. at, duration and repeat work as in control_home.",
  effect: 'write',
  switchesDevices: true,
  input: Type.Object({
    scene: Type.String({ description: 'Name or uuid. An unknown name lists the scenes' }),
    location: Type.Optional(LocationName),
    at: asForControl,
    duration: asForControl,
    repeat: asForControl,
    dryRun: Type.Optional(Type.Boolean()),
  }),
  output: Type.Object({
    ...SceneRow.properties,
    status: Choice(['sent', 'scheduled', 'planned'], 'sent: the cloud took it. A routine also has results'),
    ...Type.Partial(ResultsAndSkipped).properties,
    schedule: Promised,
  }),
  run: (request, { schedules }) => schedules.activateScene(request),
})
