import { Type } from '@sinclair/typebox'
import { MAX_TARGETS } from '../../home/control/order.js'
import { kelvinRange } from '../../home/control/plan/colors.js'
import { coverCodes, fanSpeedCodes, lockCodes, modeCodes, swingCodes } from '../../rogo/attributes.js'
import { Choice, DeviceType, LocationName, NameIn, RoomName } from './arguments.js'

/** The targets and the changes of a command, which `control_home` and a routine's step both take. */
export const CommandFields = {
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
}

/** The numeric arguments for which 0 is never meant. An AI model sends it only to fill the field. */
export const NEVER_ZERO = ['temperature', 'temperatureChange', 'brightnessChange']
