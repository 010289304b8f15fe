import { Type, type Static } from '@sinclair/typebox'
import { decodeProduct, deviceTypeName } from '../../rogo/products.js'
import type { Device, Group, Location } from '../../rogo/records.js'

export const Note = Type.Optional(Type.String({ description: 'Something to tell the user about this answer' }))

export const SlimLocation = Type.Object({ uuid: Type.String(), label: Type.String(), desc: Type.String() })

export const SlimGroup = Type.Object({
  ...SlimLocation.properties,
  locationId: Type.String(),
  type: Type.Number({ description: '0 is a room, 1 a tag' }),
})

export const SlimDevice = Type.Object({
  ...SlimLocation.properties,
  mac: Type.String(),
  locationId: Type.String(),
  groupId: Type.Optional(Type.String()),
  features: Type.Array(Type.Number(), { description: 'Attribute ids' }),
  deviceType: Type.String(),
  deviceTypeId: Type.Optional(Type.Number()),
})

export const WholeDevice = Type.Object(
  {
    ...SlimDevice.properties,
    elementIds: Type.Array(Type.Number()),
    brand: Type.Optional(Type.String()),
    ownership: Type.Optional(Type.String()),
  },
  { additionalProperties: true },
)

export function slimLocation({ uuid, label, desc }: Location): Static<typeof SlimLocation> {
  return { uuid, label, desc }
}

export function slimGroup({ uuid, label, desc, locationId, type }: Group): Static<typeof SlimGroup> {
  return { uuid, label, desc, locationId, type }
}

export function slimDevice(device: Device): Static<typeof SlimDevice> {
  const { uuid, label, desc, mac, locationId, groupId, features } = device
  const deviceTypeId = device.productInfos[1]
  return {
    uuid,
    label,
    desc,
    mac,
    locationId,
    groupId,
    features,
    deviceType: deviceTypeName(deviceTypeId),
    deviceTypeId,
  }
}

export function wholeDevice(device: Device): Static<typeof WholeDevice> {
  return { ...device, ...slimDevice(device), ...decodeProduct(device.productId) }
}
