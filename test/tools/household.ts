import { startGateway } from '../support/gateway.js'
import { connect } from '../support/mcp.js'

/** One gateway for a test file. Long enough a wait for a loaded machine: it ends as soon as devices report. */
export async function startHomes(t, env = {}) {
  const gateway = await startGateway(t, { env: { CONTROL_CONFIRM_TIMEOUT: '5000', ...env } })
  const { cloud } = gateway
  t.beforeEach(() => cloud.reset())

  async function signIn(user = cloud.users.demo, options = {}) {
    const { email, password, project } = user
    const client = await connect(t, gateway, { email, password, project, ...options })
    // The client checks results against the output schemas that it has seen.
    await client.listTools()
    return assistant(client, cloud)
  }

  /** A new user with these rooms, as `{ room: blueprints }`. */
  async function moveIn(rooms: Record<string, any[]>, options = {}) {
    const user = cloud.addUser()
    const house = user.addLocation('Nhà')
    for (const [label, blueprints] of Object.entries(rooms)) house.addRoom(label, blueprints)
    return { user, house, ...(await signIn(user, options)) }
  }

  return { gateway, cloud, signIn, moveIn }
}

function assistant(client, cloud) {
  async function call(name, args = {}) {
    cloud.clearLog()
    const result = await client.callTool({ name, arguments: args })
    if (result.isError) throw new Error(`${name} failed: ${result.content[0].text}`)
    return result.structuredContent ?? result.content[0].text
  }

  /** The text of a call that must fail. */
  async function error(name, args = {}) {
    cloud.clearLog()
    const result = await client.callTool({ name, arguments: args })
    if (!result.isError) throw new Error(`${name} did not fail: ${result.content[0].text}`)
    return result.content[0].text as string
  }

  /** The text of a call that must fail without any write reaching the cloud. */
  async function refusal(name, args = {}) {
    const text = await error(name, args)
    if (cloud.writes.length > 0) throw new Error(`${name} was refused, yet it wrote: ${JSON.stringify(cloud.writes)}`)
    return text
  }

  const control = (args) => call('control_home', args)
  const refused = (args) => refusal('control_home', args)
  return { client, call, error, refusal, control, refused }
}

export const statuses = ({ results }) => Object.fromEntries(results.map(({ name, status }) => [name, status]))

/** An overview without its clock, which moves between two calls. */
export const timeless = ({ now, ...overview }) => overview

export const names = (rows) => rows.map(({ name }) => name)

/** The commands that reached the cloud, by device label and in order. */
export function sent(cloud) {
  const byLabel: Record<string, number[][]> = {}
  for (const { label, command } of cloud.commands) (byLabel[label] ??= []).push(command)
  return byLabel
}

/** Moves the clock that caches read, until the test ends. */
export function skipAhead(t, milliseconds) {
  const { now } = Date
  Date.now = () => now() + milliseconds
  t.teardown(() => (Date.now = now))
}
