import { Type } from '@sinclair/typebox'
import { Choice, DeviceType, LocationName, RoomName } from './arguments.js'
import { PageOf, Paging } from './paging.js'
import { Note } from './records.js'
import { Identity } from './results.js'
import { PlainState } from './states.js'
import { Now } from './time.js'

export const HomeQuery = Type.Object({
  location: Type.Optional(LocationName),
  room: Type.Optional(RoomName),
  type: Type.Optional(DeviceType),
  name: Type.Optional(Type.String({ description: 'Words of a device name' })),
  ...Paging,
})

const Row = Type.Object({
  ...Identity,
  otherNames: Type.Optional(Type.Array(Type.String(), { description: 'What the householder also calls it' })),
  location: Type.Optional(Type.String({ description: 'Set when the user has several' })),
  type: DeviceType,
  online: Type.Optional(Type.Boolean({ description: 'Absent when unknown' })),
  door: Type.Optional(Type.Boolean({ description: 'All but lock, close and stop needs allow_unlock' })),
  infrared: Type.Optional(Type.Boolean({ description: 'Its state is only the last command sent' })),
  access: Type.Optional(Choice(['named', 'view'], "The householder's choice: it changes only by name, or not at all")),
  state: PlainState,
  reportAgeDays: Type.Optional(Type.Integer({ description: 'For a sensor whose last report is over a day old' })),
  can: Type.Optional(Type.Array(Type.String(), { description: 'Changes it takes besides those in state' })),
})

export const HomeOverview = Type.Object({
  now: Now,
  ...PageOf('devices', Row).properties,
  rooms: Type.Array(Type.String(), { description: 'In a home with very many, only those on this page' }),
  viewOnly: Type.Optional(Type.Boolean({ description: 'This connection can change nothing' })),
  note: Note,
})
