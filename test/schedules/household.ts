import { HOUR } from '../../src/base/time-words.js'
import { eventually } from '../support/eventually.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { startHomes } from '../tools/household.js'

export const ON = [1, 1]
export const OFF = [1, 0]
const QUICK = { WATCH_INTERVAL: '200', CONTROL_CONFIRM_TIMEOUT: '2500' }

/** What the demo homes' clocks will show, to the minute. */
export const timeOfDayIn = (milliseconds) => new Date(Date.now() + milliseconds + 7 * HOUR).toISOString().slice(11, 16)

/** Runs the same tests on both stores. Each test has a home of its own, so they run side by side. */
export function onBothStores(t, tests) {
  t.jobs = 2
  t.test('on the embedded store', async (t) => tests(await sideBySide(t, QUICK), t))
  t.test('on Redis', needsRedis, async (t) =>
    tests(await sideBySide(t, { ...QUICK, REDIS_URL: (await startRedis(t)).url }), t),
  )
}

async function sideBySide(t, env) {
  t.jobs = 4
  return startTimedHomes(t, env)
}

/** Like `startHomes`, but no test resets the cloud under another, or clears its log. */
export async function startTimedHomes(t, env = {}) {
  const { gateway, cloud, signIn } = await startHomes({ teardown: (stop) => t.teardown(stop), beforeEach() {} }, env)

  async function connectTo(user, options = {}) {
    const { client } = await signIn(user, options)
    async function ask(name, args, mustFail) {
      const { isError = false, content, structuredContent } = await client.callTool({ name, arguments: args })
      if (isError !== mustFail) throw new Error(`${name} ${mustFail ? 'did not fail' : 'failed'}: ${content[0].text}`)
      return structuredContent ?? content[0].text
    }
    const call = (name, args = {}) => ask(name, args, false)
    const error = (name, args = {}) => ask(name, args, true)
    const pending = async () => (await call('list_schedules')).schedules
    return {
      client,
      call,
      error,
      pending,
      control: (args) => call('control_home', args),
      refused: (args) => error('control_home', args),
      /** The newest runs, once there are so many. */
      runs: (count = 1) =>
        eventually(`${count} runs`, async () => {
          const runs = (await call('get_activity')).activity.filter(({ by }) => by === 'schedule')
          return runs.length >= count && runs
        }),
    }
  }

  async function moveIn(rooms: Record<string, any[]>, options = {}) {
    const user = cloud.addUser()
    const house = user.addLocation('Nhà')
    for (const [label, blueprints] of Object.entries(rooms)) house.addRoom(label, blueprints)
    const owner = { projectId: 'demo', userId: user.userId }
    return {
      user,
      house,
      ...(await connectTo(user, options)),
      /** The commands that one device got, in order. */
      sentTo: (label) =>
        cloud.commands.filter(({ uuid }) => uuid === user.device(label).uuid).map(({ command }) => command),
      choose: (label, choice) => gateway.app.choices.write(owner, user.device(label).uuid, choice),
      async disconnect() {
        for (const { id } of await gateway.app.connections.list('demo', user.userId))
          await gateway.app.connections.end(id)
      },
      audit: () => gateway.logs.filter((line) => line.audit && line.user === user.userId),
    }
  }

  return { gateway, cloud, moveIn, connectTo }
}
