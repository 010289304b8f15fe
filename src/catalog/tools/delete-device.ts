import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { deviceAliases, DeviceId } from '../schemas/arguments.js'

export const deleteDevice = defineTool({
  name: 'delete_device',
  title: 'Delete a device',
  description: 'Remove a device from the account for good.',
  effect: 'destructive',
  input: Type.Object({ uuid: DeviceId }),
  aliases: deviceAliases,
  output: Type.Object({ uuid: Type.String(), deleted: Type.Boolean() }),
  async run({ uuid }, { home }) {
    await home.deleteDevice(uuid)
    return { uuid, deleted: true }
  },
})
