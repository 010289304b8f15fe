import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { deviceAliases, DeviceId } from '../schemas/arguments.js'
import { DeviceReport } from '../schemas/states.js'

export const getDeviceState = defineTool({
  name: 'get_device_state',
  title: 'Get the state of a device',
  description: "One device's last reported state, raw and in plain units, and when it reported.",
  effect: 'read',
  input: Type.Object({ uuid: DeviceId }),
  aliases: deviceAliases,
  output: DeviceReport,
  run: ({ uuid }, { home }) => home.deviceState(uuid),
})
