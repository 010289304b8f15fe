import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { Note } from '../schemas/records.js'
import { ScheduleRow } from '../schemas/time.js'

export const cancelSchedule = defineTool({
  name: 'cancel_schedule',
  title: 'Cancel a timer or schedule',
  description: 'Cancel a schedule by id, or all of a device by its name. The device stays as it is.',
  effect: 'write',
  overwrites: true,
  input: Type.Partial(Type.Object({ id: Type.String(), device: Type.String() })),
  output: Type.Object({ cancelled: Type.Array(Type.Pick(ScheduleRow, ['id', 'says'])), note: Note }),
  run: (which, { schedules }) => schedules.cancel(which),
})
