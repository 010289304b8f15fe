import { Type } from '@sinclair/typebox'
import { GatewayError } from '../../base/errors.js'
import type { Home } from '../../home/home.js'
import { defineTool } from '../define.js'
import { deviceAliases } from '../schemas/arguments.js'
import { SlimDevice, slimDevice } from '../schemas/records.js'

export const updateDevice = defineTool({
  name: 'update_device',
  title: 'Rename or move a device',
  description: 'Rename a whole device (label), or move it to a room. An empty desc clears it.',
  effect: 'write',
  overwrites: true,
  input: Type.Partial(
    Type.Object({
      device: Type.String({ description: 'Its present name' }),
      label: Type.String({ maxLength: 255 }),
      room: Type.String({ description: 'The name of its new room' }),
      createRoom: Type.Boolean({ description: 'Makes that room if it is missing' }),
      desc: Type.String({ maxLength: 255 }),
      uuid: Type.String(),
      locationId: Type.String(),
      groupId: Type.String(),
    }),
  ),
  aliases: deviceAliases,
  clearable: ['desc'],
  output: Type.Object({
    ...SlimDevice.properties,
    room: Type.Optional(Type.String({ description: 'The room that was asked for, by its whole name' })),
    createdRoom: Type.Optional(Type.Boolean()),
    notApplied: Type.Optional(Type.Array(Type.String(), { description: 'Fields that the cloud did not change' })),
  }),
  async run({ device: name, uuid, ...edit }, { home }) {
    const { device, notApplied, ...place } = await home.updateDevice(await uuidOf(home, name, uuid), edit)
    return { ...slimDevice(device), ...place, ...(notApplied.length > 0 && { notApplied }) }
  },
})

async function uuidOf(home: Home, name: string | undefined, uuid: string | undefined): Promise<string> {
  const named = name === undefined ? uuid : (await home.findDeviceToEdit(name)).uuid
  if (named !== undefined && named === (uuid ?? named)) return named
  const problem =
    named === undefined
      ? 'Give device (its name) or uuid.'
      : 'device and uuid name different devices. Give one of them.'
  throw new GatewayError('invalid_arguments', `Nothing was changed. ${problem}`)
}
