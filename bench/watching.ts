// `npx tsx bench/watching.ts [HOMES]`, after `npm run build`.
// What it costs to watch many homes in which nothing happens, on two replicas with the default settings.
import { setTimeout as sleep } from 'node:timers/promises'
import { SECOND } from '../src/base/time-words.js'
import { climateSensor, lamp, motionSensor } from '../src/demo/device-templates.js'
import type { DemoUser } from '../src/demo/user.js'
import { INVENTORY_TTL_MS } from '../src/home/inventory/inventory-cache.js'
import { loadSettings } from '../src/settings/load.js'
import { eventually } from '../test/support/eventually.js'
import { report, reportBudget, seconds } from './report.js'
import { copyRoutine, costOf, peakMib, SCHEDULED, signInAll, startScheduleRig } from './schedule-rig.js'
import type { Household, ScheduleRig } from './schedule-rig.js'

const HOMES = Number(process.argv[2] ?? 10_000)
/** Among many homes, reads that slip in or out of the measured time would hide whether the extra reads keep their limit. */
const FEW_HOMES = 300
/** So long that each home's list of devices is read again. */
const MEASURED_MS = INVENTORY_TTL_MS

const triggers = {
  temperature: { whenDevice: 'Cảm biến nhiệt', when: 'temperatureC > 40' },
  motion: { whenDevice: 'Cảm biến chuyển động', when: 'motion=true' },
}

function addHome({ cloud }: ScheduleRig): DemoUser {
  const user = cloud.addUser()
  const devices = [lamp('Đèn trần'), climateSensor('Cảm biến nhiệt', 28, 70), motionSensor('Cảm biến chuyển động')]
  user.addLocation().addRoom('Sảnh', devices)
  return user
}

/** A home's first poll stores what it saw. Later ones write nothing, and are the ones to measure. */
async function untilAllAreRead({ tap }: ScheduleRig, count: number, intervalMs: number): Promise<void> {
  await eventually('every home to be read', () => tap.stateReads.size >= count, 400 * SECOND)
  await sleep(intervalMs)
}

async function watch(rig: ScheduleRig, trigger: keyof typeof triggers, count: number): Promise<void> {
  const { WATCH_INTERVAL, WATCH_READS_PER_SECOND } = loadSettings({ env: rig.env })
  const [first, ...others] = Array.from({ length: count }, () => addHome(rig))
  const [model] = (await signInAll(rig, [first!])) as [Household]
  await model.call('control_home', { devices: ['Đèn trần'], power: 'on', ...triggers[trigger] }, SCHEDULED)
  await copyRoutine(rig, model.user, others)
  await untilAllAreRead(rig, count, WATCH_INTERVAL)

  rig.tap.stateReads.clear()
  const startedAt = Date.now()
  const cost = await costOf(rig, MEASURED_MS / SECOND, () => sleep(MEASURED_MS))
  const endedAt = startedAt + MEASURED_MS
  const homes = [...rig.tap.stateReads.values()].map((times) => times.filter((time) => time < endedAt))
  const stateReads = homes.flat().length / (MEASURED_MS / SECOND)
  const extraReads = stateReads - count / (WATCH_INTERVAL / SECOND)
  const gaps = homes.flatMap((times) =>
    [...times, endedAt].map((time, index) => time - (times[index - 1] ?? startedAt)),
  )
  const longestGap = homes.length < count ? MEASURED_MS : gaps.reduce((longest, gap) => Math.max(longest, gap))

  report(`${count} homes that wait for ${trigger}: cloud requests a second`, cost.cloudRequests.toFixed(0))
  report('  of which read the state', stateReads.toFixed(0))
  if (count <= FEW_HOMES)
    reportBudget('  of which are beyond one in each WATCH_INTERVAL', Math.round(extraReads), WATCH_READS_PER_SECOND)
  const allowedGap = WATCH_INTERVAL + SECOND
  report(
    '  the longest that a home went unread',
    seconds(longestGap),
    `under ${allowedGap / SECOND}`,
    longestGap < allowedGap,
  )
  report('  cores in use by both replicas', (cost.cpuMicros / 1e6).toFixed(2))
  report("  a replica's CPU for each reading", `${(cost.cpuMicros / stateReads).toFixed(0)} µs`)
  report("  share of Redis's one core", `${(cost.redisMicros / 1e4).toFixed(0)}%`)
  report('  peak resident memory of a replica', `${(await peakMib(rig)).toFixed(0)} MiB`)
}

const runs = [
  ['motion', FEW_HOMES],
  ['temperature', HOMES],
  ['motion', HOMES],
] as const
for (const [trigger, count] of runs) {
  const rig = await startScheduleRig()
  await watch(rig, trigger, count).finally(rig.stop)
}
