import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { deviceAliases, DeviceId } from '../schemas/arguments.js'
import { Results } from '../schemas/results.js'

export const controlDevice = defineTool({
  name: 'control_device',
  title: 'Send a raw command',
  description: 'Send one attribute in raw units, as get_device_documentation lists them.',
  effect: 'write',
  switchesDevices: true,
  input: Type.Object({
    uuid: DeviceId,
    elementIds: Type.Array(Type.Integer(), { minItems: 1, maxItems: 200, description: 'From get_device' }),
    command: Type.Array(Type.Integer(), { minItems: 1, maxItems: 64, description: '[attribute, ...values]' }),
  }),
  aliases: deviceAliases,
  output: Results,
  run: ({ uuid, elementIds, command }, { home, progress }) => home.command(uuid, elementIds, command, progress),
})
