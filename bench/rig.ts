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

export const USERS = 1000
const COMMAND = packagePath('dist/src/cli/main.js')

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
  if (!findProgram('redis-server')) throw new Error('The benchmark needs redis-server.')
  const cleanups: (() => unknown)[] = []
  // Also when the start itself fails, which leaves nobody to call `stop`.
  process.once('exit', () => cleanups.forEach((cleanup) => cleanup()))
  const cores = availableParallelism()
  const pins = cores > 1 && findProgram('taskset')
  if (pins) execFileSync('taskset', ['-apc', `1-${cores - 1}`, `${process.pid}`])

  const store = await startRedis({ teardown: (cleanup: () => unknown) => cleanups.push(cleanup) })
  const cloudPort = await freePort()
  const cloud = spawn(process.execPath, [COMMAND, 'demo-cloud', '--port', `${cloudPort}`, '--users', `${USERS}`])
  cleanups.push(() => cloud.kill())
  const [banner] = await once(cloud.stdout, 'data')
  const cloudEnv = {
    IOT_API_BASE_URL: /IOT_API_BASE_URL=(\S+)/.exec(banner)![1]!,
    IOT_API_KEY: demoProjects.demo.apiKey,
  }

  async function start(script: string, extra: Record<string, string> = {}): Promise<Server> {
    const port = await freePort()
    const url = `http://127.0.0.1:${port}`
    const env = {
      PATH: process.env.PATH,
      NODE_ENV: 'production',
      PORT: `${port}`,
      BASE_URL: url,
      ...cloudEnv,
      ...extra,
    }
    const node = [process.execPath, '--expose-gc', '--import', packagePath('bench/servers/probe.js'), script]
    const [program, ...args] = pins ? ['taskset', '-c', '0', ...node] : node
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

  const redis = new Redis(store.url)
  cleanups.push(() => redis.disconnect())
  const settings = { REDIS_URL: store.url, SECRET_KEY, ENABLE_PASSWORD_LOGIN: 'true', RATE_LIMIT_MAX: '1000000' }
  const gateway = await start(COMMAND, { HOST: '127.0.0.1', ...settings })
  const stop = async (): Promise<void> => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup()
  }
  return { gateway, redis, start, stop }
}

export async function redisFigure(redis: Redis, name: string): Promise<number> {
  return Number(new RegExp(`^${name}:([\\d.]+)`, 'm').exec(await redis.info())![1])
}
