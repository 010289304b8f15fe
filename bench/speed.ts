import type { TObject } from '@sinclair/typebox'
import { packagePath } from '../src/base/package.js'
import { post, request } from '../test/support/mcp.js'
import { AT_ONCE, load, median, signInCrowd, type Call, type Calls, type Run } from './load.js'
import { report } from './report.js'
import { USERS, redisFigure, startRig, type Rig, type Server } from './rig.js'
import { signIns, storeLoad } from './sizing.js'

const ROUNDS = 5
const MIB = 1024 * 1024

/** The contenders take turns, so that a slow spell of the machine falls on all. Gives each one's median round. */
async function compare(contenders: [Server, Call[], number][], atOnce: number): Promise<Run[]> {
  const runs = contenders.map((): Run[] => [])
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, [server, calls, count]] of contenders.entries()) {
      const run = await load(server, calls, count, atOnce)
      // The first round warms up.
      if (round > 0) runs[index]!.push(run)
    }
  }
  const middle = (rounds: Run[], figure: keyof Run): number => median(rounds.map((run) => run[figure]))
  return runs.map((rounds) => ({
    callsPerSecond: middle(rounds, 'callsPerSecond'),
    cpuMicrosPerCall: middle(rounds, 'cpuMicrosPerCall'),
    medianMs: middle(rounds, 'medianMs'),
  }))
}

/** The gateway's tools as the stock server takes them: each one's name, and the plain types of its arguments. */
async function toolOutlines(gateway: Server, calls: Calls): Promise<string> {
  const listing = await post(`${gateway.url}/mcp`, '', request('tools/list'), calls.classic[0]!.headers)
  const { result } = (await listing.json()) as { result: { tools: { name: string; inputSchema: TObject }[] } }
  const outlines = result.tools.map(({ name, inputSchema: { properties, required } }) => ({
    name,
    required,
    properties: Object.fromEntries(Object.entries(properties).map(([key, { type }]) => [key, type ?? 'any'])),
  }))
  return JSON.stringify(outlines)
}

async function speed({ gateway, start }: Rig, calls: Calls): Promise<void> {
  const TOOLS = await toolOutlines(gateway, calls)
  const stock = await start(packagePath('bench/servers/stock.js'), { TOOLS })
  const hoisted = await start(packagePath('bench/servers/stock.js'), { TOOLS, HOIST_SCHEMAS: 'true' })
  const floor = await start(packagePath('bench/servers/floor.js'))
  const show = (name: string, run: Run): void =>
    report(
      `  ${name}: calls a second`,
      run.callsPerSecond.toFixed(0),
      `${run.cpuMicrosPerCall.toFixed(0)} µs of CPU a call`,
    )

  for (const [revision, own, target] of [
    ['2025-11-25', calls.classic, 3],
    ['2026-07-28', calls.modern, 1.5],
  ] as const) {
    const [ours, theirs, theirBest, bare] = (await compare(
      [
        [gateway, own, 8000],
        [stock, own, 1500],
        [hoisted, own, 3000],
        [floor, own, 8000],
      ],
      AT_ONCE,
    )) as [Run, Run, Run, Run]
    const ratio = ours.callsPerSecond / theirs.callsPerSecond
    report(`${revision}: gateway to stock recipe`, `${ratio.toFixed(1)} times`, `at least ${target}`, ratio >= target)
    report(
      '  to the recipe with hoisted schemas',
      `${(ours.callsPerSecond / theirBest.callsPerSecond).toFixed(1)} times`,
    )
    show('gateway', ours)
    show('stock recipe', theirs)
    show('with hoisted schemas', theirBest)
    show('floor', bare)
    const [alone, bareAlone] = (await compare(
      [
        [gateway, own, USERS],
        [floor, own, USERS],
      ],
      1,
    )) as [Run, Run]
    const added = alone.medianMs - bareAlone.medianMs
    report(
      `  added to the floor's median of ${bareAlone.medianMs.toFixed(2)} ms`,
      `${added.toFixed(2)} ms`,
      'under 1',
      added < 1,
    )
  }
}

/** With one call at a time, each read that Redis makes from a socket is one round trip. */
async function roundTrips({ gateway, redis }: Rig, calls: Calls): Promise<void> {
  const one = calls.classic.slice(0, 1)
  await load(gateway, one, 10, 1)
  const before = await redisFigure(redis, 'total_reads_processed')
  await load(gateway, one, 1000, 1)
  const trips = Math.round(((await redisFigure(redis, 'total_reads_processed')) - before) / 100) / 10
  report("Store round trips a warm call, with the rate limit's", trips.toFixed(1), 'at most 2', trips <= 2)
}

async function memory({ gateway, redis }: Rig, calls: Calls): Promise<void> {
  await load(gateway, calls.initialize, 9 * USERS, AT_ONCE)
  const [few, storeWithFew] = [await gateway.usage(true), await redisFigure(redis, 'used_memory')]
  await load(gateway, calls.initialize, 90 * USERS, AT_ONCE)
  const [many, storeWithMany] = [await gateway.usage(true), await redisFigure(redis, 'used_memory')]

  const growth = many.heapBytes / few.heapBytes
  const sessions = await redis.zcard('mcp:project-sessions:default')
  report(
    `Heap at ${sessions} sessions, to ${(few.heapBytes / MIB).toFixed(0)} MiB at ${10 * USERS}`,
    `${growth.toFixed(2)} times`,
    'at most 1.05',
    growth <= 1.05,
  )
  report(
    'Peak resident memory',
    `${(many.peakResidentBytes / MIB).toFixed(0)} MiB`,
    'under 225',
    many.peakResidentBytes < 225 * MIB,
  )
  report('Redis bytes a session', ((storeWithMany - storeWithFew) / (90 * USERS)).toFixed(0))
}

const rig = await startRig()
try {
  await signIns(rig)
  const calls = await signInCrowd(rig.gateway)
  await speed(rig, calls)
  await roundTrips(rig, calls)
  await storeLoad(rig, calls)
  await memory(rig, calls)
} finally {
  await rig.stop()
}
