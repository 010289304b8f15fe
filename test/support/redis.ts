import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Redis } from 'ioredis'
import { eventually } from './eventually.js'
import { freePort } from './ports.js'
import { findProgram, needs } from './prerequisites.js'

const program = findProgram('redis-server')
export const needsRedis = needs('redis-server', program)

function answers(port) {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => socket.write('PING\r\n'))
    socket.once('error', () => resolve(false))
    socket.once('data', (data) => {
      socket.destroy()
      resolve(!String(data).includes('LOADING'))
    })
  })
}

/** A persistent Redis of the test's own, which it can stop, freeze and start again. */
export async function startRedis(
  t,
  { args = [] as string[], configFile = '', dir = mkdtempSync(join(tmpdir(), 'redis-')) } = {},
) {
  const port = await freePort()
  const flags = ['--port', `${port}`, '--bind', '127.0.0.1', '--dir', dir, '--save', '', '--appendonly', 'yes']
  let child
  const redis = {
    port,
    url: `redis://127.0.0.1:${port}`,
    async start() {
      child = spawn(program!, configFile ? [configFile, ...args, ...flags.slice(0, 6)] : [...flags, ...args], {
        stdio: 'ignore',
      })
      await eventually('Redis to start', () => answers(port))
    },
    async stop() {
      if (child.exitCode !== null || child.signalCode !== null) return
      child.kill('SIGKILL')
      await once(child, 'exit')
    },
    freeze: () => child.kill('SIGSTOP'),
    thaw: () => child.kill('SIGCONT'),
  }
  t.teardown(async () => {
    await redis.stop()
    rmSync(dir, { recursive: true, force: true })
  })
  await redis.start()
  return redis
}

/** One command, on a connection of its own, so that it works across restarts. */
export async function redisCommand({ port }, name, ...args): Promise<any> {
  const client = new Redis(port, '127.0.0.1', { enableReadyCheck: false, protocol: 2 })
  try {
    return await client.call(name, ...args)
  } finally {
    client.disconnect()
  }
}
