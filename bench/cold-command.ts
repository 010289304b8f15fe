// `npx tsx bench/cold-command.ts [CALLS_A_ROUND]`, after `npm run build`.
// Among many households most calls are cold: the replica has cached neither the token nor the home.
import pLimit from 'p-limit'
import { findRelease, THIS_BUILD, type Build } from './builds.js'
import { AT_ONCE, median } from './load.js'
import { report, reportBudget } from './report.js'
import { costOf, signInAll, startScheduleRig, type Cost, type ScheduleRig } from './schedule-rig.js'

const CALLS_A_ROUND = Number(process.argv[2] ?? 300)
const WARM_UP_ROUNDS = 5
const ROUNDS = 7

interface Contender {
  build: Build
  /** Each user makes one call. */
  round: () => Promise<Cost>
  costs: Cost[]
}

async function contender(rig: ScheduleRig): Promise<Contender> {
  const homes = await signInAll(rig, rig.cloud.addCrowd((WARM_UP_ROUNDS + ROUNDS) * CALLS_A_ROUND))
  const switchOff = (): Promise<unknown> =>
    pLimit(AT_ONCE).map(homes.splice(0, CALLS_A_ROUND), ({ call }) =>
      call('control_home', { devices: ['Đèn trần'], power: 'off' }, '"status":"confirmed"'),
    )
  return { build: rig.build, round: () => costOf(rig, CALLS_A_ROUND, switchOff), costs: [] }
}

const builds = [THIS_BUILD, findRelease()].filter((build) => build !== undefined)
const rigs = await Promise.all(builds.map((build) => startScheduleRig({ build, replicas: 1 })))
try {
  const contenders = await Promise.all(rigs.map(contender))
  // The builds take turns, so that a slow spell of the machine falls on both.
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    for (const contender of contenders) {
      const cost = await contender.round()
      if (round >= WARM_UP_ROUNDS) contender.costs.push(cost)
    }
  }
  for (const { build, costs } of contenders) {
    const middle = (figure: keyof Cost): number => median(costs.map((cost) => cost[figure]))
    report(`A confirmed command with nothing cached, ${build.name}: CPU`, `${middle('cpuMicros').toFixed(0)} µs`)
    report("  Redis's CPU", `${middle('redisMicros').toFixed(0)} µs`)
    report('  cloud requests', middle('cloudRequests').toFixed(1))
  }
  const [ours, theirs] = contenders
  const ratios = theirs?.costs.map(({ cpuMicros }, round) => ours!.costs[round]!.cpuMicros / cpuMicros)
  if (ratios) reportBudget(`CPU of a cold command, to that of ${theirs!.build.name}`, median(ratios), 0.75)
} finally {
  await Promise.all(rigs.map((rig) => rig.stop()))
}
