import { now } from '../../src/base/clock.js'
import { callerInPerson } from '../../src/home/choices/in-person.js'
import { signInToAccount } from '../pages/householder.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { connect } from '../support/mcp.js'

export const ON = [1, 1]
export const OFF = [1, 0]

/** A new user with these rooms, as `{ room: devices }`, whose history is still off. */
export function moveIn(t, gateway, rooms: Record<string, any[]>, user = gateway.cloud.addUser()) {
  const house = user.addLocation('Nhà')
  for (const [label, devices] of Object.entries(rooms)) house.addRoom(label, devices)
  return householdOf(t, gateway, user, house)
}

export function householdOf(t, gateway, user, house = user.locations[0]) {
  const { app } = gateway
  const caller = callerInPerson({
    project: app.projects.resolve(user.project) ?? app.projects.only(),
    userId: user.userId,
  })
  const recording = async () => (await app.history.recordingsOf(caller)).find((one) => one.locationId === house.uuid)

  return {
    user,
    house,
    caller,
    recording,
    owner: { projectId: caller.project.id, userId: user.userId },
    switchOn: () => app.history.switchOn(caller, house.uuid),
    account: () => signInToAccount(gateway, user),

    /** Waits until the gateway's own job has recorded the home as it is now. */
    async read() {
      for (let readings = 0; readings < 2; readings++) {
        const after = now()
        await eventually('a reading of the home', async () => (await recording())?.lastReading?.at > after)
      }
    },

    /** Reads the home as a trigger does, and hands the reading to history. */
    async handOver(at = now()) {
      const reports = await app.homes.of(caller).forHistory.reports(house.uuid)
      await app.history.noteReading(caller, house.uuid, reports, at)
    },

    async assistant(options = {}) {
      const { email, password, project } = user
      const client = await connect(t, gateway, { email, password, project, ...options })
      // The client checks results against the output schemas that it has seen.
      await client.listTools()
      async function call(name, args = {}, mustFail = false): Promise<any> {
        const { isError = false, content, structuredContent } = await client.callTool({ name, arguments: args })
        if (isError !== mustFail) throw new Error(`${name} gave: ${content[0].text}`)
        return mustFail ? content[0].text : structuredContent
      }
      return { call, ask: (args) => call('get_history', args), refused: (args) => call('get_history', args, true) }
    },
  }
}

/** A gateway that runs no job of history, so that a test on a controlled clock makes every reading itself. */
export async function startWithoutJobs(t, env = {}) {
  const gateway = await startGateway(t, { env: { LOG_LEVEL: 'warn', ...env } })
  await stopJobs(gateway)
  return gateway
}

export async function stopJobs({ app }) {
  await app.history.stop()
  await app.queues.get('history').drain()
}

/** The keys of the store that hold history. */
export async function historyKeys({ store }, kind = '') {
  const keys: string[] = []
  for await (const batch of store.scan('values', `history:${kind}`)) keys.push(...batch)
  const values = await Promise.all(keys.map((key) => store.get(key)))
  return keys.filter((_, index) => values[index] !== undefined)
}
