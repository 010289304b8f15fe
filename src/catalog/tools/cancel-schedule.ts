import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { Note } from '../schemas/records.js'
import { ScheduleId, ScheduleRow } from '../schemas/time.js'

export const cancelSchedule = defineTool({
  name: 'cancel_schedule',
  title: 'Cancel a timer or schedule',
  description: 'Cancel one schedule by id, or take a device out of all its schedules. A running device stays as it is.',
  effect: 'write',
  overwrites: true,
  input: Type.Partial(Type.Object({ id: ScheduleId, device: Type.String() })),
  output: Type.Object({ cancelled: Type.Array(Type.Pick(ScheduleRow, ['id', 'says'])), note: Note }),
  run: (which, { schedules }) => schedules.cancel(which),
})
