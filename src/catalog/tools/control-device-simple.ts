import { Type } from '@sinclair/typebox'
import { actionNames } from '../../home/control/plan/simple-actions.js'
import { defineTool } from '../define.js'
import { Choice, deviceAliases, DeviceId } from '../schemas/arguments.js'
import { Results } from '../schemas/results.js'

export const controlDeviceSimple = defineTool({
  name: 'control_device_simple',
  title: 'Change one setting of a device',
  description: 'Change one setting of one device by its uuid.',
  effect: 'write',
  switchesDevices: true,
  input: Type.Object({
    uuid: DeviceId,
    action: Choice(actionNames),
    value: Type.Optional(Type.Number({ description: 'Percent, kelvin, °C, or mode 0 auto 1 cool 2 dry 3 heat 4 fan' })),
    elementId: Type.Optional(Type.Integer({ description: 'One gang. Default: all' })),
  }),
  aliases: deviceAliases,
  output: Results,
  run: ({ uuid, ...action }, { home, progress }) => home.act(uuid, action, progress),
})
