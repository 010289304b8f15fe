import { Type } from '@sinclair/typebox'
import { defineTool, type Tool } from '../define.js'
import { Choice } from '../schemas/arguments.js'
import { guides } from '../schemas/guides.js'
import { fetchUser } from './fetch-user.js'
import { getDeviceDocumentation } from './get-device-documentation.js'
import { listDevices } from './list-devices.js'
import { listGroups } from './list-groups.js'
import { listLocations } from './list-locations.js'

/** Saved prompts and workflows still use these names, so they are never removed. */
function formerName(name: string, tool: Tool): Tool {
  return { ...tool, name, unlisted: true, deprecated: { since: '0.1.0', replacedBy: tool.name } }
}

const definitions = { entities: guides.overview.text, workflows: guides.control_guide.text }

const getDefinitions = defineTool({
  ...getDeviceDocumentation,
  effect: 'read',
  input: Type.Object({ type: Type.Optional(Choice(['entities', 'workflows'])) }),
  output: undefined,
  run: ({ type }) => [{ type: 'text', text: type ? definitions[type] : Object.values(definitions).join('\n') }],
})

export const deprecatedNames = [
  formerName('fetchUser', fetchUser),
  formerName('get_devices', listDevices),
  formerName('get_locations', listLocations),
  formerName('get_groups', listGroups),
  formerName('get_definitions', getDefinitions),
]
