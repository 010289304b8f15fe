// `npx tsx bench/history.ts`. The gateway, the simulated cloud and the MCP client share this process and its CPU time.
import { DAY, HOUR, MINUTE, SECOND } from '../src/base/time-words.js'
import { RecordingStore } from '../src/history/storage/recording-store.js'
import { householdOf, startWithoutJobs } from '../test/history/household.js'
import { controlClock } from '../test/support/clock.js'
import { addBusyDay, addBusyHome } from './busy-home.js'
import { median } from './load.js'
import { report, reportBudget } from './report.js'
import { startStore } from './rig.js'

const BUDGETED_DEVICES = 30
const COMMANDS_A_DAY = 20
const REPEATS = 25

type Household = ReturnType<typeof householdOf>

const { cleanups, url, redis, stop } = await startStore()
const run = { teardown: (cleanup: () => unknown) => cleanups.push(cleanup) }
const clock = controlClock(run)
const gateway = await startWithoutJobs(run, { REDIS_URL: url, LOG_LEVEL: 'error' })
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
  const values = await redis.mget(keys)
  return new Map(keys.map((key, index) => [key, values[index]!]))
}

async function kilobytesOf(keys: string[]): Promise<number> {
  const sizes = await Promise.all(keys.map((key) => redis.memory('USAGE', key)))
  return sizes.reduce<number>((sum, size) => sum + Number(size), 0) / 1000
}

async function medianCpuMs(work: () => Promise<unknown>): Promise<number> {
  const times: number[] = []
  for (let count = 0; count < REPEATS; count++) {
    const before = process.cpuUsage()
    await work()
    const { user, system } = process.cpuUsage(before)
    times.push((user + system) / 1000)
  }
  return median(times)
}

async function measure(devices: number): Promise<void> {
  const check = (what: string, measured: number, budget: number): void =>
    devices === BUDGETED_DEVICES ? reportBudget(what, measured, budget) : report(what, measured.toFixed(2))
  // Late in a day of UTC, two whole days of numbers are not thinned yet, so the month is at its largest.
  clock.set(Math.ceil(Date.now() / DAY) * DAY + 23 * HOUR + 30 * MINUTE)
  const home = householdOf(run, gateway, addBusyHome(gateway.cloud, devices))
  await home.switchOn()
  report(`Changes in 30 days of a home with ${devices} devices`, `${await recordMonth(home)}`)
  const month = await storedValues()
  check('  KB of sealed records', [...month.values()].join('').length / 1000, 200)
  report("  KB of Redis's memory, which rounds each record up", (await kilobytesOf([...month.keys()])).toFixed(2))

  const lamp = home.user.device('Đèn trần 1')
  const readingMs = await medianCpuMs(() => {
    clock.advance(MINUTE)
    lamp.set([1, 1 - lamp.get(1)[0]])
    return home.handOver()
  })
  const rewritten = [...(await storedValues())].filter(([key, value]) => month.get(key) !== value).map(([key]) => key)
  report('  records that a change rewrites', `${rewritten.length}`, `1 of ${month.size}`, rewritten.length === 1)
  report('  KB that a change rewrites', (await kilobytesOf(rewritten)).toFixed(2))
  report('  ms of CPU for one reading', readingMs.toFixed(2))

  const { ask } = await home.assistant()
  // The first calls also pay for compiling the code.
  if (devices === BUDGETED_DEVICES) await medianCpuMs(() => ask({ room: 'Phòng 2', since: '30d' }))
  for (const target of [{ device: 'Đèn trần 1' }, { device: 'Cảm biến chuyển động 1' }, { room: 'Phòng 1' }]) {
    const queryMs = await medianCpuMs(async () => {
      const { history, gapCount } = await ask({ ...target, since: '30d' })
      if (!(history[0]?.changeCount > 300) || gapCount) throw new Error('The answer does not cover the month.')
    })
    check(`  ms of CPU for a month of ${JSON.stringify(target)}`, queryMs, 50)
  }
  await gateway.app.history.switchOff(home.caller, home.house.uuid)
}

try {
  for (const devices of [BUDGETED_DEVICES, 300]) await measure(devices)
} finally {
  await stop()
}
