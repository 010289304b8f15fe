import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { availableParallelism } from 'node:os'
import { Redis } from 'ioredis'
import { demoProjects } from '../src/demo/accounts.js'
import { packagePath } from '../src/base/package.js'
import { eventually } from '../test/support/eventually.js'
import { SECRET_KEY } from '../test/support/gateway.js'
import { freePort } from '../test/support/ports.js'
import { findProgram } from '../test/support/prerequisites.js'
import { startRedis } from '../test/support/redis.js'
import { commandOf, THIS_BUILD } from './builds.js'

export const USERS = 1000
export const COMMAND = commandOf(THIS_BUILD)

type Cleanup = () => unknown

export interface Usage {
  cpuMicros: number
  heapBytes: number
  peakResidentBytes: number
}

export interface Server {
  url: string
  /** `collect` runs the garbage collector first. */
  usage: (collect?: boolean) => Promise<Usage>
}

export interface Rig {
  gateway: Server
  redis: Redis
  start: (script: string, env?: Record<string, string>) => Promise<Server>
  stop: () => Promise<void>
}

/** The built gateway with Redis and the simulated cloud. A server under test gets a core to itself, where it can. */
export async function startRig(): Promise<Rig> {
  const { cleanups, url, redis, stop } = await startStore()
  const cores = availableParallelism()
  const pins = cores > 1 && findProgram('taskset')
  if (pins) execFileSync('taskset', ['-apc', `1-${cores - 1}`, `${process.pid}`])

  const cloudPort = await freePort()
  const cloud = spawn(process.execPath, [COMMAND, 'demo-cloud', '--port', `${cloudPort}`, '--users', `${USERS}`])
  cleanups.push(() => cloud.kill())
  const [banner] = await once(cloud.stdout, 'data')
  const cloudEnv = {
    IOT_API_BASE_URL: /IOT_API_BASE_URL=(\S+)/.exec(banner)![1]!,
    IOT_API_KEY: demoProjects.demo.apiKey,
  }

  const start: Rig['start'] = (script, env) =>
    startServer(script, { ...cloudEnv, ...env }, cleanups, pins ? ['taskset', '-c', '0'] : [])

  const gateway = await start(COMMAND, gatewaySettings(url))
  return { gateway, redis, start, stop }
}

/** A Redis, and the list of all that `stop` has to end. */
export async function startStore(): Promise<Pick<Rig, 'redis' | 'stop'> & { cleanups: Cleanup[]; url: string }> {
  if (!findProgram('redis-server')) throw new Error('The benchmark needs redis-server.')
  const cleanups: Cleanup[] = []
  // Also when the start itself fails, which leaves nobody to call `stop`.
  process.once('exit', () => cleanups.forEach((cleanup) => cleanup()))
  const { url } = await startRedis({ teardown: (cleanup: Cleanup) => cleanups.push(cleanup) })
  const redis = new Redis(url)
  cleanups.push(() => redis.disconnect())
  const stop = async (): Promise<void> => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup()
  }
  return { cleanups, url, redis, stop }
}

export function gatewaySettings(REDIS_URL: string): Record<string, string> {
  return { HOST: '127.0.0.1', REDIS_URL, SECRET_KEY, ENABLE_PASSWORD_LOGIN: 'true', RATE_LIMIT_MAX: '1000000' }
}

/** `wrapper` is a command that runs Node, such as one that pins it to a core. */
export async function startServer(
  script: string,
  settings: Record<string, string>,
  cleanups: Cleanup[],
  wrapper: string[] = [],
): Promise<Server> {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const env = { PATH: process.env.PATH, NODE_ENV: 'production', PORT: `${port}`, BASE_URL: url, ...settings }
  // For flags such as `--cpu-prof`.
  const flags = process.env.BENCH_NODE_FLAGS?.split(' ') ?? []
  const node = [process.execPath, ...flags, '--expose-gc', '--import', packagePath('bench/servers/probe.js'), script]
  const [program, ...args] = [...wrapper, ...node]
  const child = spawn(program!, args, {
    env,
    cwd: packagePath('bench'),
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  })
  cleanups.push(() => child.connected && child.disconnect())
  await eventually(script, () => fetch(`${url}/ready`).catch(() => false), 60_000)
  const usage = async (collect = false): Promise<Usage> => {
    child.send({ collect })
    return (await once(child, 'message'))[0]
  }
  return { url, usage }
}

export async function redisCpuSeconds(redis: Redis): Promise<number> {
  return (await redisFigure(redis, 'used_cpu_sys')) + (await redisFigure(redis, 'used_cpu_user'))
}

export async function redisFigure(redis: Redis, name: string): Promise<number> {
  return Number(new RegExp(`^${name}:([\\d.]+)`, 'm').exec(await redis.info())![1])
}
