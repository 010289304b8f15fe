import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { CommandFields, NEVER_ZERO } from '../schemas/command.js'
import { ResultsAndSkipped } from '../schemas/results.js'
import { Promised, Timing, Trigger } from '../schemas/time.js'

export const controlHome = defineTool({
  name: 'control_home',
  title: 'Control the home',
  description:
    'Change devices now, later (at), for a while (duration) or on a condition (when). It takes devices, room or all, narrowed by type, and at least one change for every target. ' +
    'Brightness, color and mode also switch a device on; temperature and fanSpeed do not. ' +
    'A lock or gate opens only now, when named in devices, and if the user allowed that. Only the statuses confirmed and already mean done.',
  effect: 'write',
  switchesDevices: true,
  input: Type.Partial(
    Type.Object({
      ...CommandFields,
      ...Timing,
      ...Trigger,
      dryRun: Type.Boolean({ description: 'Plan only' }),
    }),
  ),
  neverZero: NEVER_ZERO,
  output: Type.Object({ ...ResultsAndSkipped.properties, schedule: Promised }),
  run: (request, { schedules, progress }) => schedules.control(request, progress),
})
