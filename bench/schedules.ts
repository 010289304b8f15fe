// `npx tsx bench/schedules.ts [HOUSEHOLDS]`, after `npm run build`.
import { setTimeout as sleep } from 'node:timers/promises'
import pLimit from 'p-limit'
import { HOUR, SECOND } from '../src/base/time-words.js'
import type { DemoUser } from '../src/demo/user.js'
import { eventually } from '../test/support/eventually.js'
import { findRelease, THIS_BUILD, type Build } from './builds.js'
import { AT_ONCE, median } from './load.js'
import { report, reportBudget, seconds } from './report.js'
import { bytesIn, copyRoutine, costOf, peakMib, signInAll, startScheduleRig } from './schedule-rig.js'
import { switchOffAt, wholeSecondIn, type Cost, type Household, type ScheduleRig } from './schedule-rig.js'
import { allAtTen, ENTRIES_A_MONTH } from './sizing.js'

const HOUSEHOLDS = Number(process.argv[2] ?? 10_000)
/** How many copies are timed, to learn how long the rest will take. */
const TIMED_COPIES = 200
const FEW = 50
const MAX_ENTRIES = 300

interface Burst extends Cost {
  lastMs: number
}

/** Waits until the runs are over, and gives how late each command reached the cloud, the least first. */
async function latenessOf(rig: ScheduleRig, users: DemoUser[], dueAt: (index: number) => number): Promise<number[]> {
  const { tap, redis } = rig
  // A start that is five minutes late is never sent. The count below then shows how many were.
  await eventually('the commands', () => tap.arrivals.size >= users.length, 330 * SECOND).catch(() => undefined)
  await eventually('the runs to end', async () => (await redis.llen(`${rig.build.queue}:active`)) === 0, 60 * SECOND)
  const arrivals = users.map(({ devices }) => tap.arrivals.get(devices[0]!.uuid) ?? [])
  tap.arrivals.clear()
  const once = arrivals.filter(({ length }) => length === 1).length
  report('  sent exactly once', `${once}`, `${users.length}`, once === users.length)
  return arrivals.map(([at = Infinity], index) => at - dueAt(index)).sort((a, b) => a - b)
}

async function idle(rig: ScheduleRig, homes: Household[]): Promise<void> {
  const first = wholeSecondIn(8 * SECOND)
  const dueAt = (index: number): number => first + (index % 5) * SECOND
  report('Schedules due at ten a second', `${homes.length}`)
  await pLimit(AT_ONCE).map(homes, (home, index) => switchOffAt(home, dueAt(index)))
  const users = homes.map(({ user }) => user)
  const lateness = await latenessOf(rig, users, dueAt)
  report('  lateness: median', seconds(median(lateness)))
  report('  the last', seconds(lateness.at(-1)!), 'under 1', lateness.at(-1)! < SECOND)
}

/** Gives each user a daily schedule, and waits until just before all are due. Gives that time. */
async function setAll(rig: ScheduleRig, users: DemoUser[], model: Household, spares: DemoUser[]): Promise<number> {
  await switchOffAt(model, wholeSecondIn(HOUR), 'daily')
  await copyRoutine(rig, model.user, [], 0)
  const startedAt = performance.now()
  await copyRoutine(rig, model.user, spares, wholeSecondIn(HOUR))
  const msACopy = (performance.now() - startedAt) / spares.length
  const dueAt = wholeSecondIn(3 * SECOND + users.length * msACopy)
  await copyRoutine(rig, model.user, users, dueAt)
  if (Date.now() > dueAt) throw new Error('The machine is too busy: the schedules fell due before all were made.')
  await sleep(dueAt - Date.now() - 100)
  return dueAt
}

async function burst(rig: ScheduleRig): Promise<Burst> {
  const users = rig.cloud.addCrowd(FEW + TIMED_COPIES + HOUSEHOLDS)
  const few = await signInAll(rig, users.splice(0, FEW))
  await idle(rig, few)
  const bystander = few[0]!
  rig.tap.ignored = [bystander.user.userId, bystander.user.locations[0]!.uuid]
  const spares = users.splice(0, TIMED_COPIES)
  const dueAt = await setAll(rig, users, bystander, spares)

  report('Daily schedules due in one second, on two replicas', `${users.length}`)
  let [lateness, answerTimes]: number[][] = [[], []]
  const cost = await costOf(rig, users.length, async () => {
    ;[lateness, answerTimes] = await whileReading(
      bystander,
      latenessOf(rig, users, () => dueAt),
    )
  })
  report('  lateness: median', seconds(median(lateness)))
  report('  99th percentile', seconds(lateness[Math.floor(lateness.length * 0.99)]!))
  report('  the last', seconds(lateness.at(-1)!))
  report("  another user's get_home meanwhile: median", seconds(median(answerTimes)))
  const failures = answerTimes.filter((time) => time === Infinity).length
  report('  those that failed', `${failures}`, '0', failures === 0 || rig.build !== THIS_BUILD)
  report("  a run: a replica's CPU", `${cost.cpuMicros.toFixed(0)} µs`)
  report("  Redis's CPU", `${cost.redisMicros.toFixed(0)} µs`)
  report('  cloud requests', cost.cloudRequests.toFixed(2))
  return { ...cost, lastMs: lateness.at(-1)! }
}

/** Gives the work's result, and how long each read took that a user made meanwhile. A failed one took for ever. */
async function whileReading<Result>({ call }: Household, work: Promise<Result>): Promise<[Result, number[]]> {
  const times: number[] = []
  const isOver = work.then(() => true)
  while (!(await Promise.race([isOver, sleep(250, false)]))) {
    const startedAt = performance.now()
    const answer = await call('get_home', {}, '')
    times.push(answer.includes('Đèn trần') ? performance.now() - startedAt : Infinity)
  }
  return [await work, times]
}

/** A home of 30 devices, whose commands go to one lamp after another. */
async function activity(rig: ScheduleRig): Promise<number> {
  const user = rig.cloud.addLargeHome(30)
  const [{ call }] = (await signInAll(rig, [user])) as [Household]
  const lamps = user.devices.map(({ record }) => record.label).filter((label) => label.startsWith('Đèn'))
  let entries = 0
  const before = await bytesIn(rig, 'home:activity*')
  async function bytesAt(wanted: number): Promise<number> {
    while (entries < wanted) {
      const some = lamps.slice(0, wanted - entries)
      const command = (lamp: string): object => ({ devices: [lamp], brightness: 1 + (entries++ % 97) })
      await Promise.all(some.map((lamp) => call('control_home', command(lamp), '"results"')))
    }
    const bytes = (await bytesIn(rig, 'home:activity*')) - before
    report(`Redis bytes of a household's activity, ${wanted} entries`, `${bytes}`)
    return bytes
  }
  const usual = await bytesAt(ENTRIES_A_MONTH)
  await bytesAt(MAX_ENTRIES)
  rig.tap.arrivals.clear()
  return usual
}

async function ourBurst(rig: ScheduleRig): Promise<Burst> {
  const ours = await burst(rig)
  reportBudget('Cloud requests of a confirmed run', ours.cloudRequests, 5)
  const peak = await peakMib(rig)
  report('Peak resident memory of a replica', `${peak.toFixed(0)} MiB`, 'under 225', peak < 225)
  const inRedis = (await bytesIn(rig, 'routines:record:*')) + (await bytesIn(rig, `${rig.build.queue}:*`))
  const bytes = inRedis / (HOUSEHOLDS + TIMED_COPIES)
  report('Redis bytes a schedule, with its job', bytes.toFixed(0))
  allAtTen({ ...ours, bytes, activityBytes: await activity(rig) })
  return ours
}

async function measure(build: Build, work: (rig: ScheduleRig) => Promise<Burst>): Promise<Burst> {
  console.log(`\nSchedules in ${build.name}`)
  const rig = await startScheduleRig({ build })
  return work(rig).finally(rig.stop)
}

const release = findRelease()
const ours = await measure(THIS_BUILD, ourBurst)
if (release) {
  const theirs = await measure(release, burst)
  console.log()
  reportBudget(`The end of the burst, to that of ${release.name}`, ours.lastMs / theirs.lastMs, 1)
  report('  the CPU of a run', (ours.cpuMicros / theirs.cpuMicros).toFixed(2))
}
