import { Type } from '@sinclair/typebox'
import { statuses } from '../../home/control/order.js'
import { Choice } from './arguments.js'
import { Note } from './records.js'
import { PlainState } from './states.js'

export const Identity = {
  uuid: Type.String(),
  element: Type.Optional(Type.Integer({ description: 'Set for one gang, which is addressed as uuid:element' })),
  name: Type.String(),
  room: Type.String({ description: 'Empty for a device in no room' }),
}

const ResultRow = Type.Object({
  ...Identity,
  status: Choice(statuses, 'Only confirmed and already mean that the device reports the asked state'),
  state: Type.Optional(PlainState),
  reason: Type.Optional(Type.String()),
})

export const Results = Type.Object({ results: Type.Array(ResultRow), note: Note })

export const ResultsAndSkipped = Type.Object({
  ...Results.properties,
  skipped: Type.Optional(
    Type.Array(Type.Object({ ...Identity, reason: Type.String() }), { description: 'Left as they were' }),
  ),
})

export const SceneRow = Type.Object({
  uuid: Type.String(),
  name: Type.String(),
  location: Type.Optional(Type.String()),
  does: Type.String(),
  routine: Type.Optional(Type.Boolean({ description: 'It is a saved routine, and uuid is its id' })),
  opensDoor: Type.Optional(Type.Boolean({ description: 'It opens a door, or may, and so needs allow_unlock' })),
})
