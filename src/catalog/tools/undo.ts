import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { ResultsAndSkipped } from '../schemas/results.js'

export const undo = defineTool({
  name: 'undo',
  title: 'Undo the last command',
  description: 'Put back what the last command, scene or routine changed, within 10 minutes.',
  effect: 'write',
  switchesDevices: true,
  input: Type.Object({}),
  output: ResultsAndSkipped,
  run: (_, { schedules, progress }) => schedules.undo(progress),
})
