import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { Note } from '../schemas/records.js'
import { ScheduleId, ScheduleRow } from '../schemas/time.js'

export const updateSchedule = defineTool({
  name: 'update_schedule',
  title: 'Pause or move a schedule',
  description:
    'Pause, resume, skip or move schedules and routines. It takes id, device or all. A running timer still ends.',
  effect: 'write',
  overwrites: true,
  input: Type.Partial(
    Type.Object({
      id: ScheduleId,
      device: Type.String(),
      all: Type.Boolean(),
      paused: Type.Boolean(),
      pauseUntil: Type.String({ description: 'When it resumes: a date, a time or 7d' }),
      skipNext: Type.Boolean(),
      at: Type.String(),
      repeat: Type.String(),
    }),
  ),
  output: Type.Object({ updated: Type.Array(ScheduleRow), note: Note }),
  run: (request, { schedules }) => schedules.update(request),
})
