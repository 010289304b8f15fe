import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { deviceAliases, DeviceId } from '../schemas/arguments.js'
import { WholeDevice, wholeDevice } from '../schemas/records.js'

export const getDevice = defineTool({
  name: 'get_device',
  title: 'Get a device',
  description: "Read a device's elements, attributes, brand and firmware, but not its state.",
  effect: 'read',
  input: Type.Object({ uuid: DeviceId }),
  aliases: deviceAliases,
  output: WholeDevice,
  run: async ({ uuid }, { home }) => wholeDevice(await home.device(uuid)),
})
