import { describeValues, formsOf } from '../../rogo/attributes-commands.js'
import { attributes } from '../../rogo/attributes.js'

const overview = `# How a home is organised

A user has **locations** (homes). A location has **groups** (rooms and tags) and **devices**. A device has one or more
**elements**, such as the gangs of a wall switch, and each element has **attributes**, such as power or brightness.

| To | Call |
|---|---|
| See what there is, and its state | \`get_home\` |
| Change something by name, room or type | \`control_home\` |
| Run a scene | \`list_scenes\`, \`activate_scene\` |
| Act later, for a while or on a condition | \`control_home\` with \`at\`, \`duration\` or \`when\`; \`list_schedules\`, \`cancel_schedule\` |
| Take a command back, or see what was done | \`undo\`, \`get_activity\` |
| Find a uuid | \`search\`, \`list_devices\`, \`list_groups\`, \`list_locations\` |
| Rename, move or remove a device | \`update_device\`, \`delete_device\` |
| Work in raw units | \`get_device\`, \`get_device_state\`, \`control_device\` |

Only the user's own devices are reachable. Devices shared by a family member are not supported yet.
`

const attributeRows = [...attributes].map(([id, attribute]) => {
  const { name, takes, reports } = attribute
  const forms = formsOf(attribute).map(describeValues).join('. Or ') || 'no'
  return `| ${id} | ${name} | ${forms} | ${reports ?? (takes ? 'the same' : '')} |`
})

const deviceAttributes = `# Device attributes

A command, and a value in a device's state, is \`[attribute, ...values]\`. A semicolon separates the values.

| Attribute | Meaning | A command takes | State holds |
|---|---|---|---|
${attributeRows.join('\n')}

A device may allow a narrower range of temperatures. Attribute 17 is a mode only on an air conditioner.
 The layouts of readings are inferred from Rogo's SDKs. Any other attribute is shown raw.
`

const controlGuide = `# Controlling devices

\`control_home\` takes names and plain units: \`{"room": "Phòng khách", "type": "light", "power": "off"}\`.
\`control_device_simple\` takes a uuid and one action: \`{"uuid": "…", "action": "set_brightness", "value": 50}\`.
\`control_device\` takes one attribute in raw units: \`{"uuid": "…", "elementIds": [1], "command": [28, 500]}\`.

Each target gets a status. Tell the user what it says, and no more.

| Status | Meaning |
|---|---|
| confirmed | The device reported the new state |
| already | It was in that state before. The command was sent all the same |
| unconfirmed | Sent, or perhaps sent, but the state did not follow in time |
| sent | Sent, and nothing can confirm it, as with infrared |
| offline | The device is offline. A command to unlock or open is not sent to it |
| unsupported, denied, failed | Not done. \`reason\` says why |
| scheduled | It waits for its time or its condition |
| planned | With \`dryRun\`: it would be sent |

Locks, gates and switches labelled as such are **doors**. Anything but lock, close and stop needs a connection on
which the user allowed unlocking, and a door opens only when it is named. It never opens later, or through \`undo\`.
`

const stateGuide = `# Reading state

\`get_home\` gives every device's state in the keys and units that \`control_home\` takes. Readings carry their unit in
the key: \`temperatureC\`, \`humidityPercent\`, \`batteryPercent\`. \`temperature\` is what an air conditioner is set to.

\`get_device_state\` gives the same as \`readings\`, by element, beside the raw
\`state[device uuid][element][attribute] = [attribute, ...values]\`.

- State is what a device last reported, at \`updatedAt\`. An offline device may have changed since.
- A device that never reported has an empty state.
- An infrared device cannot report. Its state is only the last command sent.
- \`online\` is absent when the cloud does not say.
`

/** The pages of `get_device_documentation` and of the `rogo://docs` resources. */
export const guides = {
  overview: { title: 'How a home is organised', text: overview },
  device_attributes: { title: 'Device attributes', text: deviceAttributes },
  control_guide: { title: 'Controlling devices', text: controlGuide },
  state_guide: { title: 'Reading state', text: stateGuide },
}
