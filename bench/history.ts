// `npx tsx bench/history.ts`, after `npm run build`. A gateway in this process records the month on a moved clock.
// The built gateway then answers the queries in a process of its own, so that its CPU time can be measured.
import { DAY, HOUR, MINUTE, SECOND } from '../src/base/time-words.js'
import { demoProjects } from '../src/demo/accounts.js'
import { RecordingStore } from '../src/history/storage/recording-store.js'
import { householdOf, startWithoutJobs } from '../test/history/household.js'
import { controlClock } from '../test/support/clock.js'
import { addBusyDay, addBusyHome } from './busy-home.js'
import { report, reportBudget } from './report.js'
import { COMMAND, gatewaySettings, startServer, startStore, type Server } from './rig.js'
import { signInAll } from './schedule-rig.js'

const BUDGETED_DEVICES = 30
const COMMANDS_A_DAY = 20
const QUERIES = 20

type Household = ReturnType<typeof householdOf>

const { cleanups, url, redis, stop } = await startStore()
const run = { teardown: (cleanup: () => unknown) => cleanups.push(cleanup) }
const startedAt = Date.now()
const project = { IOT_API_KEY: demoProjects.demo.apiKey, HISTORY_INTERVAL: `${HOUR}` }
const gateway = await startWithoutJobs(run, { ...project, PROJECTS_FILE: '', REDIS_URL: url, LOG_LEVEL: 'error' })
const clock = controlClock(run)
const recordings = new RecordingStore(gateway.app)

/** Reading the simulator 43,200 times would take too long, so each day's changes are handed to the store at once. */
async function recordMonth(home: Household): Promise<number> {
  const { id } = (await home.recording())!
  const { uuid } = home.user.device('Đèn trần 1')
  let changes = 0
  for (let day = 0; day < 30; day++) {
    clock.advance(DAY)
    const { hour } = (await recordings.update(id, (recording) => {
      changes += addBusyDay(recording.hour)
      recording.lastReading = { at: (recording.hour.until - 1) * SECOND, source: 'own' }
    }))!
    clock.set(hour.until * SECOND)
    // A query also reads the month's activity, to say who made each change.
    for (let count = COMMANDS_A_DAY; count > 0; count--) {
      await gateway.app.homes.activity.add(home.owner, {
        at: Date.now() - count * HOUR,
        by: 'assistant',
        client: 'Claude',
        action: { kind: 'change', changes: { power: count % 2 ? 'on' : 'off' } },
        outcome: 'ok',
        targets: [{ uuid, name: 'Đèn trần 1', status: 'confirmed' }],
      })
    }
  }
  return changes
}

async function storedValues(): Promise<Map<string, string | null>> {
  const keys = await redis.keys('history:*:*')
  const values = await Promise.all(keys.map((key) => redis.get(key)))
  return new Map(keys.map((key, index) => [key, values[index]!]))
}

async function kilobytesOf(keys: string[]): Promise<number> {
  const sizes = await Promise.all(keys.map((key) => redis.memory('USAGE', key)))
  return sizes.reduce<number>((sum, size) => sum + Number(size), 0) / 1000
}

/** The built gateway's mean CPU time for one call, after as many calls that only warm it up. */
async function cpuMsOf(built: Server, call: () => Promise<unknown>): Promise<number> {
  for (let count = 0; count < QUERIES; count++) await call()
  const before = await built.usage()
  for (let count = 0; count < QUERIES; count++) await call()
  return ((await built.usage()).cpuMicros - before.cpuMicros) / 1000 / QUERIES
}

function check({ user }: Household, what: string, measured: number, budget: number): void {
  if (user.devices.length === BUDGETED_DEVICES) reportBudget(what, measured, budget)
  else report(what, measured.toFixed(2))
}

async function measureRecording(devices: number): Promise<Household> {
  const ofOtherHomes = await storedValues()
  // The month ends yesterday at 23:30 UTC. Two whole days of numbers are not thinned then, so it is at its largest.
  clock.set(Math.floor(startedAt / DAY) * DAY - 30 * DAY - 30 * MINUTE)
  const home = householdOf(run, gateway, addBusyHome(gateway.cloud, devices))
  await home.switchOn()
  report(`Changes in 30 days of a home with ${devices} devices`, `${await recordMonth(home)}`)
  const before = await storedValues()
  const month = [...before.keys()].filter((key) => !ofOtherHomes.has(key))
  check(home, '  KB of sealed records', month.map((key) => before.get(key)).join('').length / 1000, 200)
  report("  KB of Redis's memory, which rounds each record up", (await kilobytesOf(month)).toFixed(2))

  // A minute later the simulator is read, and its states differ from the made-up ones.
  clock.advance(MINUTE)
  await home.handOver()
  const rewritten = [...(await storedValues())].filter(([key, value]) => before.get(key) !== value).map(([key]) => key)
  report('  records that a change rewrites', `${rewritten.length}`, `1 of ${month.length}`, rewritten.length === 1)
  report('  KB that a change rewrites', (await kilobytesOf(rewritten)).toFixed(2))
  return home
}

async function measureQueries(built: Server, home: Household): Promise<void> {
  const { call } = (await signInAll({ replicas: [built] }, [home.user]))[0]!
  report('Queries for 30 days, in a home with this many devices', `${home.user.devices.length}`)
  for (const target of [{ device: 'Đèn trần 1' }, { device: 'Cảm biến chuyển động 1' }, { room: 'Phòng 1' }]) {
    // Only an answer with more changes than it can list has this note.
    const ask = (): Promise<string> => call('get_history', { ...target, since: '30d' }, 'the totals are whole')
    check(home, `  ms of CPU for ${JSON.stringify(target)}`, await cpuMsOf(built, ask), 50)
  }
}

try {
  const homes = [await measureRecording(BUDGETED_DEVICES), await measureRecording(300)]
  const env = { ...gatewaySettings(url), ...project, IOT_API_BASE_URL: gateway.cloud.url }
  const built = await startServer(COMMAND, env, cleanups)
  for (const home of homes) await measureQueries(built, home)
} finally {
  await stop()
}
