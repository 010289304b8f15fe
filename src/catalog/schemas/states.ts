import { Type, type TUnsafe } from '@sinclair/typebox'
import type { Readings } from '../../rogo/attributes-readings.js'

/** An object whose keys depend on the device. */
export function Open<Value extends object>(description: string): TUnsafe<Value> {
  return Type.Unsafe<Value>({ type: 'object', additionalProperties: true, description })
}

export const PlainState = Open<Readings>('The keys and units of control_home, and readings with the unit in the key')

export const RawState = Type.Object({
  mac: Type.String(),
  devId: Type.String({ description: 'The device uuid' }),
  state: Open('[attribute, ...values] by device uuid, element and attribute, in raw units'),
  updatedAt: Type.Optional(Type.String({ description: 'When the device last reported' })),
})

export const DeviceReport = Type.Object({
  ...RawState.properties,
  readings: Open('By element, in plain units. Empty if the device never reported'),
})
