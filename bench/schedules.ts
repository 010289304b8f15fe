// `npx tsx bench/schedules.ts [HOUSEHOLDS]`, after `npm run build`.
import { setTimeout as sleep } from 'node:timers/promises'
import pLimit from 'p-limit'
import { HOUR, SECOND } from '../src/base/time-words.js'
import type { DemoUser } from '../src/demo/user.js'
import { eventually } from '../test/support/eventually.js'
import { AT_ONCE, median } from './load.js'
import { report } from './report.js'
import { redisCpuSeconds } from './rig.js'
import { copySchedule } from './schedule-copies.js'
import { bytesIn, signInAll, startScheduleRig, type Household, type ScheduleRig } from './schedule-rig.js'
import { allAtTen, ENTRIES_A_MONTH, type RunCosts } from './sizing.js'

const HOUSEHOLDS = Number(process.argv[2] ?? 10_000)
const WATCH_INTERVAL_MS = 1000
/** Ample time for making one. */
const MS_A_COPY = 2
const FEW = 50
const MIB = 1024 * 1024
const MAX_ENTRIES = 300
const SCHEDULED = '"status":"scheduled"'

const seconds = (ms: number): string => `${(ms / SECOND).toFixed(2)} s`
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0)

function switchOffAt({ call }: Household, dueAt: number, repeat?: string): Promise<string> {
  const at = new Date(dueAt).toISOString().replace('.000', '')
  return call('control_home', { devices: ['Đèn trần'], power: 'off', at, repeat }, SCHEDULED)
}

function wholeSecondIn(ms: number): number {
  return Math.ceil((Date.now() + ms) / SECOND) * SECOND
}

/** Waits until the runs are over, and gives how late each command reached the cloud, the least first. */
async function latenessOf(rig: ScheduleRig, users: DemoUser[], dueAt: (index: number) => number): Promise<number[]> {
  const { tap, redis } = rig
  await eventually('the commands', () => tap.arrivals.size >= users.length, 400 * SECOND)
  await eventually('the runs to end', async () => (await redis.llen('schedules:due:active')) === 0, 60 * SECOND)
  const arrivals = users.map(({ devices }) => tap.arrivals.get(devices[0]!.uuid) ?? [])
  tap.arrivals.clear()
  const once = arrivals.filter(({ length }) => length === 1).length
  report('  sent exactly once', `${once}`, `${users.length}`, once === users.length)
  return arrivals.map(([at = Infinity], index) => at - dueAt(index)).sort((a, b) => a - b)
}

async function idle(rig: ScheduleRig, homes: Household[]): Promise<void> {
  const first = wholeSecondIn(2 * SECOND)
  const dueAt = (index: number): number => first + (index % 5) * SECOND
  report('Schedules due at ten a second', `${homes.length}`)
  await pLimit(AT_ONCE).map(homes, (home, index) => switchOffAt(home, dueAt(index)))
  const users = homes.map(({ user }) => user)
  const lateness = await latenessOf(rig, users, dueAt)
  report('  lateness: median', seconds(median(lateness)))
  report('  the last', seconds(lateness.at(-1)!), 'under 1', lateness.at(-1)! < SECOND)
}

async function burst(
  rig: ScheduleRig,
  users: DemoUser[],
  bystander: Household,
): Promise<Omit<RunCosts, 'activityBytes'>> {
  const { replicas, redis, tap, settings } = rig
  await switchOffAt(bystander, wholeSecondIn(HOUR), 'daily')
  const dueAt = wholeSecondIn(2 * SECOND + users.length * MS_A_COPY)
  await copySchedule(settings, bystander.user, users, dueAt)
  if (Date.now() > dueAt) throw new Error('The machine is too busy: the schedules fell due before all were made.')
  await sleep(dueAt - Date.now() - 100)

  const cpuMicros = async (): Promise<number> =>
    sum(await Promise.all(replicas.map(async (one) => (await one.usage()).cpuMicros)))
  const used = async (): Promise<number[]> => [await cpuMicros(), (await redisCpuSeconds(redis)) * 1e6, tap.requests]
  const before = await used()
  report('Daily schedules due in one second, on two replicas', `${users.length}`)
  const [lateness, answerTimes] = await whileReading(
    bystander,
    latenessOf(rig, users, () => dueAt),
  )
  const [cpu = 0, redisCpu = 0, requests = 0] = (await used()).map(
    (now, index) => (now - before[index]!) / users.length,
  )

  report('  lateness: median', seconds(median(lateness)))
  report('  99th percentile', seconds(lateness[Math.floor(lateness.length * 0.99)]!))
  report('  the last', seconds(lateness.at(-1)!), 'under 30', lateness.at(-1)! < 30 * SECOND)
  report("  another user's get_home meanwhile: median", seconds(median(answerTimes)), 'none fails')
  report("  a run: a replica's CPU", `${cpu.toFixed(0)} µs`)
  report("  Redis's CPU", `${redisCpu.toFixed(0)} µs`)
  report('  cloud requests', requests.toFixed(1))
  const bytes = (await bytesIn(rig, 'schedules:[bd]*')) / users.length
  report('Redis bytes a schedule, with its job', bytes.toFixed(0))
  return { cpuMicros: cpu, redisMicros: redisCpu, cloudRequests: requests, bytes }
}

/** Gives the work's result, and how long each read took that a user made meanwhile. */
async function whileReading<Result>({ call }: Household, work: Promise<Result>): Promise<[Result, number[]]> {
  const times: number[] = []
  const isOver = work.then(() => true)
  while (!(await Promise.race([isOver, sleep(250, false)]))) {
    const startedAt = performance.now()
    await call('get_home', {}, 'Đèn trần')
    times.push(performance.now() - startedAt)
  }
  return [await work, times]
}

/** A home of 30 devices, whose commands go to one lamp after another. */
async function activity(rig: ScheduleRig): Promise<number> {
  const user = rig.cloud.addLargeHome(30)
  const [{ call }] = (await signInAll(rig, [user])) as [Household]
  const lamps = user.devices.map(({ record }) => record.label).filter((label) => label.startsWith('Đèn'))
  let entries = 0
  const before = await bytesIn(rig, 'home:activity:*')
  async function bytesAt(wanted: number): Promise<number> {
    while (entries < wanted) {
      const some = lamps.slice(0, wanted - entries)
      const command = (lamp: string): object => ({ devices: [lamp], brightness: 1 + (entries++ % 97) })
      await Promise.all(some.map((lamp) => call('control_home', command(lamp), '"results"')))
    }
    const bytes = (await bytesIn(rig, 'home:activity:*')) - before
    report(`Redis bytes of a household's activity, ${wanted} entries`, `${bytes}`)
    return bytes
  }
  const usual = await bytesAt(ENTRIES_A_MONTH)
  await bytesAt(MAX_ENTRIES)
  rig.tap.arrivals.clear()
  return usual
}

async function triggers({ tap }: ScheduleRig, homes: Household[]): Promise<void> {
  const looks = 4
  for (const [index, brightness] of [10, 20].entries()) {
    const trigger = { devices: ['Đèn trần'], brightness, whenDevice: 'Đèn trần', when: 'brightness < 5' }
    await pLimit(AT_ONCE).map(homes, ({ call }) => call('control_home', trigger, SCHEDULED))
    // Each replica has read each home's devices by now.
    await sleep(looks * WATCH_INTERVAL_MS)
    const before = tap.requests
    await sleep(looks * WATCH_INTERVAL_MS)
    const reads = (tap.requests - before) / looks / homes.length
    report(`Cloud reads in each WATCH_INTERVAL, for a home with ${index + 1} of its triggers`, reads.toFixed(2))
  }
}

const rig = await startScheduleRig({ WATCH_INTERVAL: `${WATCH_INTERVAL_MS}` })
try {
  const activityBytes = await activity(rig)
  const crowd = rig.cloud.addCrowd(FEW + HOUSEHOLDS)
  const few = await signInAll(rig, crowd.splice(0, FEW))
  await idle(rig, few)
  const costs = await burst(rig, crowd, few[0]!)
  await triggers(rig, few)
  const peak = Math.max(...(await Promise.all(rig.replicas.map(async (one) => (await one.usage()).peakResidentBytes))))
  report('Peak resident memory of a replica', `${(peak / MIB).toFixed(0)} MiB`, 'under 225', peak < 225 * MIB)
  allAtTen({ ...costs, activityBytes })
} finally {
  await rig.stop()
}
