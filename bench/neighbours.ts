// `npx tsx bench/neighbours.ts`, after `npm run build`.
// One household with a huge home must not stall another on the same replica.
import { setTimeout as sleep } from 'node:timers/promises'
import { SECOND } from '../src/base/time-words.js'
import { eventually } from '../test/support/eventually.js'
import { median } from './load.js'
import { report, seconds } from './report.js'
import { costOf, peakMib, signInAll, startScheduleRig, switchOffAt, wholeSecondIn } from './schedule-rig.js'
import type { Household, ScheduleRig } from './schedule-rig.js'

const DEVICES = 2000
const SCHEDULES = 90
/** These reach a large part of the home. Each of the others is for one room's lights. */
const WIDE_SCHEDULES = 10
const CALLS = 30
const ROUNDS = 3
const PAUSE_MS = 20
/** The neighbour's schedule falls due this long after the flood has begun. */
const HEAD_START_MS = 50

const floods = { get_home: 'Đèn trần 1', list_schedules: '"runsAt"' }

async function addSchedules({ call }: Household): Promise<void> {
  for (let number = 1; number <= SCHEDULES; number++) {
    const targets = number <= WIDE_SCHEDULES ? { all: true, type: 'fan' } : { room: `Phòng ${number}`, type: 'light' }
    const at = new Date(wholeSecondIn((7200 + 60 * number) * SECOND)).toISOString().replace('.000', '')
    await call('control_home', { ...targets, power: 'off', at, repeat: 'daily' }, '"runsAt"')
  }
}

/** The longest that any of the calls took, which the neighbour made one after another until the flood was over. */
async function longestWait({ call }: Household, flood: Promise<unknown>): Promise<number> {
  const isOver = flood.then(() => true)
  let longest = 0
  do {
    const startedAt = performance.now()
    await call('get_home', {}, 'Đèn trần')
    longest = Math.max(longest, performance.now() - startedAt)
  } while (!(await Promise.race([isOver, sleep(PAUSE_MS, false)])))
  return longest
}

async function floodWith(
  rig: ScheduleRig,
  tool: keyof typeof floods,
  large: Household,
  neighbours: Household[],
): Promise<void> {
  const [waits, latenesses, cpuTimes]: [number[], number[], number[]] = [[], [], []]
  for (const neighbour of neighbours) {
    const dueAt = wholeSecondIn(3 * SECOND)
    await switchOffAt(neighbour, dueAt)
    await sleep(dueAt - HEAD_START_MS - Date.now())
    const { cpuMicros } = await costOf(rig, CALLS, async () => {
      const flood = Promise.all(Array.from({ length: CALLS }, () => large.call(tool, {}, floods[tool])))
      waits.push(await longestWait(neighbour, flood))
    })
    const [arrival] = await eventually('the command', () => rig.tap.arrivals.get(neighbour.user.devices[0]!.uuid))
    latenesses.push(arrival - dueAt)
    cpuTimes.push(cpuMicros / 1000)
  }
  const reportWorst = (what: string, times: number[]): void =>
    report(
      `  ${what}: the worst of ${ROUNDS} rounds`,
      seconds(Math.max(...times)),
      'under 1',
      Math.max(...times) < SECOND,
    )
  report(
    `${CALLS} ${tool} at once, ${DEVICES} devices, ${SCHEDULES} schedules: CPU a call`,
    `${median(cpuTimes).toFixed(1)} ms`,
  )
  reportWorst("a neighbour's call", waits)
  reportWorst("the lateness of a neighbour's schedule", latenesses)
}

const rig = await startScheduleRig({ replicas: 1 })
try {
  const users = [rig.cloud.addLargeHome(DEVICES), ...rig.cloud.addCrowd(2 * ROUNDS)]
  const [large, ...neighbours] = (await signInAll(rig, users)) as [Household, ...Household[]]
  await addSchedules(large)
  await floodWith(rig, 'get_home', large, neighbours.splice(0, ROUNDS))
  await floodWith(rig, 'list_schedules', large, neighbours)
  const peak = await peakMib(rig)
  report('Peak resident memory of the replica', `${peak.toFixed(0)} MiB`, 'under 350', peak < 350)
} finally {
  await rig.stop()
}
