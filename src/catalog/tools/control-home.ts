import { Type } from '@sinclair/typebox'
import { kelvinRange } from '../../home/control/plan/colors.js'
import { MAX_TARGETS } from '../../home/control/order.js'
import { coverCodes, fanSpeedCodes, lockCodes, modeCodes, swingCodes } from '../../rogo/attributes.js'
import { defineTool } from '../define.js'
import { Choice, DeviceType, LocationName, NameIn, RoomName } from '../schemas/arguments.js'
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
      devices: Type.Array(Type.String(), {
        maxItems: MAX_TARGETS,
        description:
          'Names or a part of them, everyday words (pump), uuids or uuid:element. An unknown name lists the names',
      }),
      room: RoomName,
      all: Type.Boolean({ description: 'The whole home: every device that fits. Plugs and switches only with type' }),
      location: LocationName,
      type: DeviceType,
      except: Type.Array(Type.String(), { maxItems: MAX_TARGETS, description: 'Devices or rooms to leave alone' }),
      power: Choice(['on', 'off']),
      brightness: Type.Number({ minimum: 0, maximum: 100, description: 'Percent' }),
      brightnessChange: Type.Number({ minimum: -100, maximum: 100, description: 'Points; -20 dims' }),
      kelvin: Type.Integer({ minimum: kelvinRange.min, maximum: kelvinRange.max }),
      color: Type.String({ description: 'English or Vietnamese name, #rrggbb, warm white, 2700K' }),
      temperature: Type.Integer({ description: '°C' }),
      temperatureChange: Type.Integer({ description: '°C; -1 is cooler' }),
      mode: NameIn(modeCodes),
      fanSpeed: NameIn(fanSpeedCodes),
      swing: NameIn(swingCodes),
      cover: NameIn(coverCodes, 'Curtains and gates'),
      coverPercent: Type.Integer({ minimum: 0, maximum: 100, description: 'Percent open' }),
      lock: NameIn(lockCodes),
      irKey: Type.String({ description: 'One remote key: volume_up, channel_down, mute, ok, input, 0-9…' }),
      ...Timing,
      ...Trigger,
      dryRun: Type.Boolean({ description: 'Plan only' }),
    }),
  ),
  neverZero: ['temperature', 'temperatureChange', 'brightnessChange'],
  output: Type.Object({ ...ResultsAndSkipped.properties, schedule: Promised }),
  run: (request, { schedules, progress }) => schedules.control(request, progress),
})
