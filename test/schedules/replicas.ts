// For the tests in which one household meets several gateways, or a store that misbehaves.
import { recordIdOf, SCHEDULE_RECORDS } from '../../src/schedules/storage/schedule-store.js'
import { keyName } from '../../src/store/sealed-records.js'
import { eventually } from '../support/eventually.js'
import { postModern, tokenFor } from '../support/mcp.js'

/** A new user with one room, and a connection that can call any gateway on the same store. */
export async function moveInto(gateway, cloud, blueprints) {
  const user = cloud.addUser()
  const house = user.addLocation()
  house.addRoom('Sân', blueprints)
  const sentTo = (label) =>
    cloud.commands.filter(({ uuid }) => uuid === user.device(label).uuid).map(({ command }) => command)
  return {
    user,
    house,
    sentTo,
    owner: { projectId: 'demo', userId: user.userId },
    ...callsWith(await tokenFor(gateway, { email: user.email })),
    /** Waits until a device has got so many commands. */
    untilSent: (label, count, timeoutMs?) =>
      eventually(`command ${count} to ${label}`, () => sentTo(label).length >= count, timeoutMs),
    /** The audit lines of steps and ends in some log lines, as `start ok`. With `id`, those of one schedule. */
    audited: (lines, id?) =>
      lines
        .filter((line) => line.audit && line.step && line.user === user.userId && (!id || line.schedule === id))
        .map(({ step, outcome }) => `${step} ${outcome}`),
  }
}

export function callsWith(token) {
  /** Gives `{ error }` for a call that fails. */
  async function attempt({ url }, name, args = {}) {
    const params = { name, arguments: args }
    const response = await postModern(`${url}/mcp`, token, 'tools/call', params, { accept: 'application/json' })
    const { result, error }: any = await response.json()
    if (!result) return { error: JSON.stringify(error) }
    return result.isError ? { error: result.content[0].text } : result.structuredContent
  }
  async function call(gateway, name, args = {}) {
    const answer = await attempt(gateway, name, args)
    if (answer.error) throw new Error(`${name} failed: ${answer.error}`)
    return answer
  }
  return {
    token,
    attempt,
    call,
    control: (gateway, args) => call(gateway, 'control_home', args),
    pending: async (gateway) => (await call(gateway, 'list_schedules')).schedules,
  }
}

/**
 * Passes a gateway's writes of a home's schedule record through `meddle`, which gets the real write. Without a home, it
 * takes those of all. Gives the way back.
 */
export function meddleWithRecords({ app }, home, meddle) {
  const { store } = app
  const prefix = home ? keyName(app, SCHEDULE_RECORDS, recordIdOf(app, home.owner)) : SCHEDULE_RECORDS
  const real = store.compareAndSet.bind(store)
  store.compareAndSet = (key, ...rest) =>
    key.startsWith(prefix) ? meddle(() => real(key, ...rest)) : real(key, ...rest)
  return () => void delete store.compareAndSet
}

/** Holds back a gateway's next write of a home's record for which `isMeant` is true, until `release` is called. */
export function holdNextWrite(gateway, home, isMeant = () => true) {
  let release
  const restore = meddleWithRecords(gateway, home, async (write) => {
    if (!isMeant()) return write()
    restore()
    await new Promise((resolve) => (release = resolve))
    return write()
  })
  return { untilHeld: () => eventually('a write to be held', () => release), release: () => release() }
}

export async function closeGateway({ app }) {
  const closed = app.close()
  app.server.closeAllConnections()
  await closed
}

/** Options for `spawnGateway` that move the process's clock: by `ms` at its start, and by a minute at each SIGUSR2. */
export function clockAhead(ms: number) {
  const source = `const real = Date.now; let ahead = ${ms}
    Date.now = () => real() + ahead; process.on('SIGUSR2', () => (ahead += 60000))`
  return { nodeArgs: ['--import', `data:text/javascript,${encodeURIComponent(source)}`] }
}
