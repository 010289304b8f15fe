import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { NameIn } from '../schemas/arguments.js'
import { guides } from '../schemas/guides.js'

export const getDeviceDocumentation = defineTool({
  name: 'get_device_documentation',
  title: 'Read the device documentation',
  description: 'Read a guide to raw attributes, control or state.',
  effect: 'read',
  input: Type.Object({ topic: NameIn(guides) }),
  run: ({ topic }) => [{ type: 'text', text: guides[topic].text }],
})
