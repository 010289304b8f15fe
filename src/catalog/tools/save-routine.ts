import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { NEVER_ZERO } from '../schemas/command.js'
import { Note } from '../schemas/records.js'
import { RoutineFields } from '../schemas/routine.js'
import { Promised } from '../schemas/time.js'

export const saveRoutine = defineTool({
  name: 'save_routine',
  title: 'Save a routine',
  description:
    'Save steps that run at a time (at, repeat), on conditions (when), or with neither on request through activate_scene. No routine opens a door.',
  effect: 'write',
  overwrites: true,
  input: Type.Object({ ...RoutineFields.properties, dryRun: Type.Optional(Type.Boolean()) }),
  neverZero: NEVER_ZERO,
  output: Type.Object({
    schedule: Promised,
    nextRuns: Type.Array(Type.String(), { description: 'Its next three times, if it has times' }),
    note: Note,
  }),
  async run(routine, { schedules, notices }) {
    const sendsNotice = routine.steps.some(({ notify }) => notify !== undefined)
    const noPhone = sendsNotice ? await notices.noPhoneNote() : undefined
    const saved = await schedules.saveRoutine(routine)
    return { ...saved, note: [saved.note, noPhone].filter(Boolean).join(' ') }
  },
})
