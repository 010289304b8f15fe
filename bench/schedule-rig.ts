import { join } from 'node:path'
import pLimit from 'p-limit'
import { request } from 'undici'
import { SECOND } from '../src/base/time-words.js'
import { demoProjects } from '../src/demo/accounts.js'
import { startDemoCloud, type DemoCloud } from '../src/demo/cloud.js'
import type { DemoUser } from '../src/demo/user.js'
import { modernRequest } from '../test/support/mcp.js'
import { commandOf, THIS_BUILD, type Build } from './builds.js'
import { AT_ONCE, headersFor } from './load.js'
import { gatewaySettings, redisCpuSeconds, startServer, startStore, type Rig, type Server } from './rig.js'

const TAP_MS = 5
const MIB = 1024 * 1024
export const SCHEDULED = '"status":"scheduled"'

/** What has reached the simulated cloud. */
export interface Tap {
  requests: number
  /** Requests whose path has one of these ids are not counted. */
  ignored: string[]
  /** When each device's commands arrived, up to a few milliseconds late. */
  arrivals: Map<string, number[]>
  /** The same for the reads of each home's state, by path. */
  stateReads: Map<string, number[]>
}

export interface ScheduleRig extends Pick<Rig, 'redis' | 'stop'> {
  cloud: DemoCloud
  replicas: Server[]
  build: Build
  /** The replicas' settings. */
  env: Record<string, string>
  tap: Tap
}

export interface Household {
  user: DemoUser
  /** Calls a tool, and gives its answer if that holds `expected`. */
  call: (name: string, args: object, expected: string) => Promise<string>
}

/** What one piece of work has cost. */
export interface Cost {
  /** Of all replicas together. */
  cpuMicros: number
  redisMicros: number
  cloudRequests: number
}

interface RigOptions {
  build?: Build
  replicas?: number
}

/** Built gateways on one Redis. The cloud is in this process, and all share the machine's cores. */
export async function startScheduleRig({
  build = THIS_BUILD,
  replicas: count = 2,
}: RigOptions = {}): Promise<ScheduleRig> {
  const { cleanups, url, redis, stop } = await startStore()
  const cloud = await startDemoCloud()
  cleanups.push(() => cloud.close())
  const cloudEnv = { IOT_API_BASE_URL: cloud.url, IOT_API_KEY: demoProjects.demo.apiKey }
  const env = { ...gatewaySettings(url), ...cloudEnv }
  const replicas = [await startServer(commandOf(build), env, cleanups)]
  while (replicas.length < count)
    replicas.push(await startServer(commandOf(build), { ...env, BASE_URL: replicas[0]!.url }, cleanups))

  const tap: Tap = { requests: 0, ignored: [], arrivals: new Map(), stateReads: new Map() }
  const note = (times: Tap['arrivals'], key: string): unknown => times.set(key, [...(times.get(key) ?? []), Date.now()])
  const tapping = setInterval(() => {
    tap.requests += cloud.requests.filter(({ path }) => !tap.ignored.some((id) => path.includes(id))).length
    for (const { uuid = '' } of cloud.commands) note(tap.arrivals, uuid)
    for (const { path } of cloud.requests) if (path.startsWith('/state/')) note(tap.stateReads, path)
    cloud.clearLog()
  }, TAP_MS)
  cleanups.push(() => clearInterval(tapping))
  return { cloud, replicas, build, env, redis, tap, stop }
}

/** The users take turns at the replicas. */
export function signInAll({ replicas }: Pick<ScheduleRig, 'replicas'>, users: DemoUser[]): Promise<Household[]> {
  return pLimit(AT_ONCE).map(users, async (user, index) => {
    const { url } = replicas[index % replicas.length]!
    const login = { project: 'default', email: user.email, password: user.password }
    const granted = await post(`${url}/api/auth/login`, { 'content-type': 'application/json' }, login, 'access_token')
    const common = headersFor((JSON.parse(granted) as { access_token: string }).access_token)
    const call: Household['call'] = (name, args, expected) => {
      const { body, headers } = modernRequest('tools/call', { name, arguments: args })
      return post(`${url}/mcp`, { ...common, ...headers }, body, expected)
    }
    return { user, call }
  })
}

async function post(url: string, headers: Record<string, string>, json: object, expected: string): Promise<string> {
  const answer = await (await request(url, { method: 'POST', headers, body: JSON.stringify(json) })).body.text()
  if (answer.includes(expected)) return answer
  throw new Error(`A wrong answer: ${answer}`)
}

/** What the keys of a pattern take up in Redis. */
export async function bytesIn({ redis }: ScheduleRig, pattern: string): Promise<number> {
  const sizes = await Promise.all((await redis.keys(pattern)).map((key) => redis.memory('USAGE', key)))
  return sizes.reduce<number>((sum, size) => sum + Number(size), 0)
}

/** Runs some work, and gives what each of its `count` pieces has cost. */
export async function costOf(rig: ScheduleRig, count: number, work: () => Promise<unknown>): Promise<Cost> {
  const used = async (): Promise<Cost> => {
    const usages = await Promise.all(rig.replicas.map((replica) => replica.usage()))
    const cpuMicros = usages.reduce((sum, usage) => sum + usage.cpuMicros, 0)
    return { cpuMicros, redisMicros: (await redisCpuSeconds(rig.redis)) * 1e6, cloudRequests: rig.tap.requests }
  }
  const before = await used()
  await work()
  const after = await used()
  const each = (figure: keyof Cost): number => (after[figure] - before[figure]) / count
  return { cpuMicros: each('cpuMicros'), redisMicros: each('redisMicros'), cloudRequests: each('cloudRequests') }
}

/** The most resident memory that any replica has had. */
export async function peakMib({ replicas }: ScheduleRig): Promise<number> {
  const usages = await Promise.all(replicas.map((replica) => replica.usage()))
  return Math.max(...usages.map(({ peakResidentBytes }) => peakResidentBytes)) / MIB
}

/** Copies the model's routine to the users. Each build stores routines in its own way, so its own code does this. */
export async function copyRoutine(
  { build, env }: ScheduleRig,
  model: DemoUser,
  users: DemoUser[],
  runsAt?: number,
): Promise<void> {
  const { loadSettings } = (await import(
    join(build.folder, 'src/settings/load.ts')
  )) as typeof import('../src/settings/load.js')
  const { copySchedule } = (await import(
    join(build.folder, 'bench/schedule-copies.ts')
  )) as typeof import('./schedule-copies.js')
  await copySchedule(loadSettings({ env }), model, users, runsAt)
}

export function switchOffAt({ call }: Household, dueAt: number, repeat?: string): Promise<string> {
  const at = new Date(dueAt).toISOString().replace('.000', '')
  return call('control_home', { devices: ['Đèn trần'], power: 'off', at, repeat }, SCHEDULED)
}

export function wholeSecondIn(ms: number): number {
  return Math.ceil((Date.now() + ms) / SECOND) * SECOND
}
