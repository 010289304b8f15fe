import pLimit from 'p-limit'
import { request } from 'undici'
import { demoProjects } from '../src/demo/accounts.js'
import { startDemoCloud, type DemoCloud } from '../src/demo/cloud.js'
import type { DemoUser } from '../src/demo/user.js'
import type { Settings } from '../src/settings/config.js'
import { loadSettings } from '../src/settings/load.js'
import { modernRequest } from '../test/support/mcp.js'
import { AT_ONCE, headersFor } from './load.js'
import { COMMAND, gatewaySettings, startServer, startStore, type Rig, type Server } from './rig.js'

const TAP_MS = 5

/** What has reached the simulated cloud. */
export interface Tap {
  requests: number
  /** When each device's commands arrived, up to a few milliseconds late. */
  arrivals: Map<string, number[]>
}

export interface ScheduleRig extends Pick<Rig, 'redis' | 'stop'> {
  cloud: DemoCloud
  replicas: Server[]
  /** The replicas' own. */
  settings: Settings
  tap: Tap
}

export interface Household {
  user: DemoUser
  /** Calls a tool, and gives its answer if that holds `expected`. */
  call: (name: string, args: object, expected: string) => Promise<string>
}

/** Two built gateways on one Redis. The cloud is in this process, and all four share the machine's cores. */
export async function startScheduleRig(extra: Record<string, string>): Promise<ScheduleRig> {
  const { cleanups, url, redis, stop } = await startStore()
  const cloud = await startDemoCloud()
  cleanups.push(() => cloud.close())
  const cloudEnv = { IOT_API_BASE_URL: cloud.url, IOT_API_KEY: demoProjects.demo.apiKey }
  const env = { ...gatewaySettings(url), ...cloudEnv, ...extra }
  const first = await startServer(COMMAND, env, cleanups)
  const second = await startServer(COMMAND, { ...env, BASE_URL: first.url }, cleanups)

  const tap: Tap = { requests: 0, arrivals: new Map() }
  const tapping = setInterval(() => {
    tap.requests += cloud.requests.length
    for (const { uuid = '' } of cloud.commands) tap.arrivals.set(uuid, [...(tap.arrivals.get(uuid) ?? []), Date.now()])
    cloud.clearLog()
  }, TAP_MS)
  cleanups.push(() => clearInterval(tapping))
  return { cloud, replicas: [first, second], settings: loadSettings({ env }), redis, tap, stop }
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
