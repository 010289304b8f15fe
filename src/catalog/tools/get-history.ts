import { Type, type TSchema, type TUnsafe, type Static } from '@sinclair/typebox'
import { recordedReadings } from '../../history/series.js'
import { gapReasons } from '../../history/timeline/track.js'
import { defineTool } from '../define.js'
import { Choice, LocationName } from '../schemas/arguments.js'

const Summary = { lowest: Type.Number(), mean: Type.Number(), highest: Type.Number() }
const Steps = Type.Optional(Type.Array(Type.Object({ at: Type.String(), ...Summary })))

/** `Type.Record` would use `patternProperties`, which some clients reject. */
function ByState<Value extends TSchema>(value: Value, description: string): TUnsafe<Record<string, Static<Value>>> {
  return Type.Unsafe(Type.Object({}, { additionalProperties: value, description }))
}

const Change = Type.Object({
  at: Type.String({ description: "When it was seen, on the home's clock" }),
  to: Type.String(),
  by: Type.Optional(Type.String({ description: 'The assistant or schedule that made the change' })),
  inGap: Type.Optional(Type.Boolean({ description: 'It happened at some time in the gap that ended then' })),
})

const Series = Type.Object({
  device: Type.String(),
  room: Type.Optional(Type.String()),
  reading: Choice(recordedReadings),
  first: Type.Optional(Type.String({ description: 'The state at the start' })),
  time: Type.Optional(ByState(Type.String(), 'The time in each state')),
  seconds: Type.Optional(ByState(Type.Number(), 'The same in seconds')),
  changeCount: Type.Optional(Type.Integer()),
  changes: Type.Optional(Type.Array(Change)),
  ...Type.Partial(Type.Object(Summary)).properties,
  byHour: Steps,
  byDay: Steps,
})

const Gap = Type.Object({
  from: Type.String(),
  until: Type.String(),
  why: Choice(gapReasons),
  device: Type.Optional(Type.String()),
})

export const getHistory = defineTool({
  name: 'get_history',
  title: 'See what devices reported',
  description:
    'What a device or room reported in the last 30 days: when and how long it was on, open or moving, and temperature and humidity over time.',
  effect: 'read',
  input: Type.Object({
    device: Type.Optional(Type.String({ description: 'Name or uuid' })),
    room: Type.Optional(Type.String()),
    since: Type.Optional(Type.String({ description: 'yesterday, 7d, 06:00 or a date. Default 24h' })),
    until: Type.Optional(Type.String({ description: 'Like since. Default now' })),
    location: Type.Optional(LocationName),
  }),
  output: Type.Object({
    recording: Type.Boolean({ description: 'Whether history is switched on for this home' }),
    since: Type.Optional(Type.String()),
    until: Type.Optional(Type.String()),
    readEvery: Type.Optional(Type.String({ description: 'How often the home is read' })),
    simulated: Type.Optional(Type.Boolean()),
    history: Type.Array(Series),
    gapCount: Type.Optional(Type.Integer()),
    gaps: Type.Optional(Type.Array(Gap, { description: 'Time in which the state is unknown' })),
    note: Type.String(),
  }),
  aliases: { name: 'device', uuid: 'device', deviceId: 'device', from: 'since', to: 'until' },
  run: (question, { history }) => history.answer(question),
})
