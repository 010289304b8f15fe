import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import { eventually } from '../../support/eventually.js'
import { temporaryFolder } from '../../support/gateway.js'

if (Number.parseInt(process.versions.node) < 22) {
  throw new Error('These checks need Node 22. Run them with "npm test --prefix test/interop", which supplies it.')
}

/** How to start an installed program with `home` as the only folder that it knows. */
export function confined(name: string, args: string[], home: string, env = {}) {
  const script = realpathSync(join(import.meta.dirname, '../node_modules/.bin', name))
  return {
    command: process.execPath,
    args: ['--import', import.meta.resolve('./confine.js'), script, ...args],
    cwd: home,
    env: { HOME: home, TMPDIR: home, NO_COLOR: '1', ...env },
  }
}

/** Starts an installed program, which ends with the test. `output` holds both of its streams. */
export function runProgram(t, name: string, programArgs: string[], { home = temporaryFolder(t), env = {} } = {}) {
  const { command, args, ...options } = confined(name, programArgs, home, env)
  const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] })
  let running = true
  const run = {
    home,
    stdout: '',
    output: '',
    exited: once(child, 'close').then(([code]) => {
      running = false
      return code
    }),
    /** The first group of `pattern`, once the program has printed it. */
    printed: (pattern: RegExp): Promise<string> =>
      eventually(
        `${name} to print ${pattern}`,
        () => {
          const found = pattern.exec(run.output)?.[1]
          if (!found && !running) throw new Error(`${name} ended without printing ${pattern}:\n${run.output}`)
          return found
        },
        60_000,
      ),
  }
  child.stdout.setEncoding('utf8').on('data', (text) => (run.stdout += text))
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (run.output += text))
  t.teardown(() => {
    child.kill('SIGKILL')
    return run.exited
  })
  return run
}
