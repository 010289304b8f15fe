import { Type, type TUnsafe } from '@sinclair/typebox'
import { applianceTypes } from '../../home/devices/classification.js'

/** A plain string `enum`. TypeBox's own unions become `anyOf`, which some clients reject. */
export function Choice<const Value extends string>(values: readonly Value[], description?: string): TUnsafe<Value> {
  return Type.Unsafe<Value>({ type: 'string', enum: values, ...(description && { description }) })
}

/** One of the names in a table of codes. */
export function NameIn<Table extends object>(codes: Table, description?: string): TUnsafe<keyof Table & string> {
  return Choice(Object.keys(codes) as (keyof Table & string)[], description)
}

export const DeviceId = Type.String({ description: 'From get_home or search' })
export const LocationId = Type.String({ description: 'From list_locations' })
export const GroupId = Type.String({ description: 'From list_groups' })
export const LocationName = Type.String({ description: 'Which home, if several' })
export const RoomName = Type.String({ description: 'Room name. English often works too' })
export const DeviceType = Choice(applianceTypes)

export const deviceAliases = { deviceId: 'uuid' }
