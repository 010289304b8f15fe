import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { deviceAliases, DeviceId, GroupId, LocationId } from '../schemas/arguments.js'
import { SlimDevice, slimDevice } from '../schemas/records.js'

export const updateDevice = defineTool({
  name: 'update_device',
  title: 'Rename or move a device',
  description: 'Rename a whole device, or move it to another room (groupId). An empty desc clears it.',
  effect: 'write',
  input: Type.Object({
    uuid: DeviceId,
    label: Type.Optional(Type.String({ maxLength: 255 })),
    desc: Type.Optional(Type.String({ maxLength: 255 })),
    locationId: Type.Optional(LocationId),
    groupId: Type.Optional(GroupId),
  }),
  aliases: deviceAliases,
  clearable: ['desc'],
  output: Type.Object({
    ...SlimDevice.properties,
    notApplied: Type.Optional(Type.Array(Type.String(), { description: 'Fields that the cloud did not change' })),
  }),
  async run({ uuid, ...changes }, { home }) {
    const { device, notApplied } = await home.updateDevice(uuid, changes)
    return { ...slimDevice(device), ...(notApplied.length > 0 && { notApplied }) }
  },
})
