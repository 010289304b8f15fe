import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { deviceAliases, DeviceId } from '../schemas/arguments.js'
import { DeviceReport } from '../schemas/states.js'

export const getDeviceState = defineTool({
  name: 'get_device_state',
  title: 'Get the state of a device',
  description: "Read a device's last report and its time, in raw and plain units.",
  effect: 'read',
  input: Type.Object({ uuid: DeviceId }),
  aliases: deviceAliases,
  output: DeviceReport,
  run: ({ uuid }, { home }) => home.deviceState(uuid),
})
