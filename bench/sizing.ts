import { crowdMember } from '../src/demo/load-test-homes.js'
import { JOBS_AT_ONCE } from '../src/queue/running-jobs.js'
import { limits } from '../src/schedules/limits.js'
import { refresh, signIn } from '../test/support/sign-in.js'
import { AT_ONCE, load, type Calls } from './load.js'
import { report } from './report.js'
import { USERS, redisCpuSeconds, type Rig } from './rig.js'
import type { Cost } from './schedule-rig.js'

const SIGN_INS = 200
const DAY_SECONDS = 86_400

/** What lasts of a sign-in, with a client registered for it alone, and what a refresh costs. */
export async function signIns({ gateway, redis }: Rig): Promise<void> {
  const before = new Set(await redis.keys('*'))
  const grants: Awaited<ReturnType<typeof signIn>>[] = []
  for (let index = 0; index < SIGN_INS; index++) {
    const { email } = crowdMember(index)
    grants.push(await signIn(gateway, { params: { resource: `${gateway.url}/mcp` }, login: { email } }))
  }

  const bytes = { connection: 0, client: 0 }
  for (const key of await redis.keys('*')) {
    const ttl = await redis.ttl(key)
    // Codes and the like are gone within a day.
    if (before.has(key) || (ttl >= 0 && ttl <= DAY_SECONDS)) continue
    bytes[key.startsWith('oauth:client:') ? 'client' : 'connection'] += Number(await redis.memory('USAGE', key))
  }
  for (const [what, total] of Object.entries(bytes)) report(`Redis bytes a ${what}`, (total / SIGN_INS).toFixed(0))

  const { cpuMicros } = await gateway.usage()
  for (const grant of grants) {
    const { status, body } = await refresh(gateway, grant)
    if (status !== 200) throw new Error(`A refresh failed: ${JSON.stringify(body)}`)
  }
  report('CPU a refresh', `${(((await gateway.usage()).cpuMicros - cpuMicros) / SIGN_INS).toFixed(0)} µs`)
}

/** What a call costs Redis, under load. */
export async function storeLoad({ gateway, redis }: Rig, calls: Calls): Promise<void> {
  const before = await redisCpuSeconds(redis)
  await load(gateway, calls.classic, 10 * USERS, AT_ONCE)
  report('Redis CPU a call', `${((((await redisCpuSeconds(redis)) - before) * 1e6) / (10 * USERS)).toFixed(0)} µs`)
}

/** What one scheduled command was measured to cost. */
export interface RunCosts extends Cost {
  bytes: number
  /** Of a household with `ENTRIES_A_MONTH`. */
  activityBytes: number
}

/** One schedule and four commands a day. */
export const ENTRIES_A_MONTH = 150
const HOUSEHOLDS = 1_000_000
/** An assumption: the real cloud's round trips, and the wait for a real device to report. */
const SECONDS_A_REAL_RUN = 2

/** Arithmetic: every household picks the same minute, and a start that waits too long is missed. */
export function allAtTen({ cpuMicros, redisMicros, cloudRequests, bytes, activityBytes }: RunCosts): void {
  const runsASecond = HOUSEHOLDS / (limits.latenessMs / 1000)
  const gigabytes = (each: number): string => `${((HOUSEHOLDS * each) / 1e9).toFixed(1)} GB`
  report('A million households at 22:00: runs a second', runsASecond.toFixed(0))
  report('  cores in use', ((runsASecond * cpuMicros) / 1e6).toFixed(1))
  report(
    `  replicas, if a run takes ${SECONDS_A_REAL_RUN} s`,
    `${Math.ceil((runsASecond * SECONDS_A_REAL_RUN) / JOBS_AT_ONCE)}`,
  )
  report("  share of Redis's one core", `${((runsASecond * redisMicros) / 1e4).toFixed(0)}%`)
  report('  cloud requests a second', (runsASecond * cloudRequests).toFixed(0))
  report('  schedules in Redis', gigabytes(bytes))
  report('  activity in Redis', gigabytes(activityBytes))
}
