import t from 'tap'
import { startHomes } from './household.js'

const COMMANDS = ['activate_scene', 'control_device', 'control_device_simple', 'control_home', 'undo']
const ORDERS = /\b(prefer|ask|use|call|report|tell|never|always|must|should|do not|guess)\b/i

async function toolsOf(t, env = {}) {
  const { signIn, gateway } = await startHomes(t, env)
  return { gateway, signIn, tools: (await (await signIn()).client.listTools()).tools }
}
const named = (tools, test) =>
  tools
    .filter(({ annotations }) => test(annotations))
    .map(({ name }) => name)
    .sort()

t.test('by default', async (t) => {
  const { tools, signIn } = await toolsOf(t)
  t.same(
    named(tools, (hints) => !hints.readOnlyHint && !hints.destructiveHint),
    COMMANDS,
    'only commands are not destructive',
  )
  t.same(
    named(tools, (hints) => hints.readOnlyHint && hints.destructiveHint),
    [],
    'no read is destructive',
  )
  for (const { name, description } of tools) {
    const sentences = description.split(/(?<=[.;:]) /)
    t.same(
      sentences.filter((sentence) => sentence.search(ORDERS) === 0),
      [],
      `${name} gives the model no order`,
    )
  }
  const viewer = await signIn(undefined, { read_only: true })
  t.match(
    await viewer.refused({ all: true, power: 'off' }),
    /"View only".*\/account/,
    'a refusal calls the box by its name',
  )
})

t.test('with CONFIRM_COMMANDS every write is destructive, on REST too', async (t) => {
  const { tools, gateway } = await toolsOf(t, { CONFIRM_COMMANDS: 'true' })
  const rest = await (await fetch(`${gateway.url}/api/tools`)).json()
  for (const list of [tools, rest.tools])
    t.same(
      named(list, (hints) => hints.destructiveHint),
      named(list, (hints) => !hints.readOnlyHint),
    )
})
