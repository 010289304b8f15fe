import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { eventually } from './eventually.js'
import { temporaryFolder } from './gateway.js'

const main = fileURLToPath(import.meta.resolve('../../src/cli/main.js'))
/** What makes Node run the project's code: its source if this file runs from its own. */
export const NODE_ARGS = main.endsWith('.ts') ? ['--import', import.meta.resolve('tsx')] : []
export const COMMAND = [...NODE_ARGS, main]

/**
 * Arguments for `ENV` that start Node without tap's loader. tap adds that loader to every child process, where it slows
 * the start and catches signals that Node ignores.
 */
export const PLAIN_NODE = ['-u', 'NODE_OPTIONS', process.execPath]
/** Coverage needs the loader, to see what a child process has run. */
export const NODE = process.env._TAPJS_PROCESSINFO_COVERAGE_ === '1' ? [process.execPath] : PLAIN_NODE
export const ENV = '/usr/bin/env'

/** The command as a process of its own, in an empty folder and with only the given settings. */
export function runCommand(
  t,
  args: string[] = [],
  { env = {}, cwd = temporaryFolder(t), node = NODE, nodeArgs = [] as string[] } = {},
) {
  const child = spawn(ENV, [...node, ...nodeArgs, ...COMMAND, ...args], {
    cwd,
    env: { PATH: process.env.PATH, ...env },
  })
  const run = {
    child,
    stdout: '',
    stderr: '',
    exited: once(child, 'close').then(([code]) => code),
    stop(signal: NodeJS.Signals = 'SIGKILL') {
      child.kill(signal)
      return run.exited
    },
  }
  child.stdout.setEncoding('utf8').on('data', (text) => (run.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (run.stderr += text))
  t.teardown(() => run.stop())
  return run
}

/** A serving gateway process. `env` comes from `gatewayEnv`. */
export async function spawnGateway(t, env, options = {}) {
  const run = runCommand(t, [], { env, ...options })
  const url = `http://127.0.0.1:${env.PORT}`
  const isUp = async () => {
    if (run.child.exitCode !== null) throw new Error(`The gateway exited: ${run.stderr}`)
    return fetch(`${url}/ready`).then(
      (response) => response.ok,
      () => false,
    )
  }
  await eventually('the gateway to start', isUp, 90_000)
  return Object.assign(run, { url })
}
