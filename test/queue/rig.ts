import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { now } from '../../src/base/clock.js'
import { openJobQueues } from '../../src/queue/open-job-queues.js'
import { loadSettings } from '../../src/settings/load.js'
import { openStore } from '../../src/store/open-store.js'
import { eventually } from '../support/eventually.js'

const SECRET_KEY = 'a-secret-key-for-tests-only-0123456789'

export function embeddedEnv(t) {
  const DATA_DIR = mkdtempSync(join(tmpdir(), 'due-'))
  t.teardown(() => rmSync(DATA_DIR, { recursive: true, force: true }))
  return { DATA_DIR }
}

/** A replica's queue. `start` notes each delivery in `runs`, and then calls `run`. */
export async function openReplica(t, env) {
  const errors: string[] = []
  const log: any = { info() {}, error: (...args) => errors.push(args.at(-1)) }
  const settings = loadSettings({ env: { SECRET_KEY, ...env } })
  const { store } = await openStore(settings, log)
  const queues = await openJobQueues({ settings, store, log })
  const queue = queues.get('routines')
  const runs: { id: string; dueAt: number; at: number }[] = []
  let closing
  const close = () => (closing ??= queues.close().then(() => store.close()))
  t.teardown(close)
  return {
    queues,
    queue,
    store,
    errors,
    runs,
    close,
    ids: () => runs.map(({ id }) => id),
    delivered: (id, timeoutMs?) => eventually(`${id} to run`, () => runs.find((run) => run.id === id), timeoutMs),
    start: (run: any = () => {}) =>
      queue.start(async (id, dueAt) => {
        runs.push({ id, dueAt, at: now() })
        await run(id, dueAt)
      }),
  }
}

/** A replica in a process of its own, which has begun to run the job `held`. */
export async function spawnReplica(t, env) {
  const script = fileURLToPath(import.meta.url.replace(/rig(\.\w+)$/, 'replica$1'))
  const child = spawn(process.execPath, [...process.execArgv, script, JSON.stringify(env)])
  const exited = once(child, 'exit')
  t.teardown(() => child.kill('SIGKILL'))
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data))
  await eventually('the replica to run its job', () => output.includes('held\n'), 60_000)
  return {
    output: () => output,
    async signal(name) {
      child.kill(name)
      await eventually('the replica to exit', () => child.exitCode !== null || child.signalCode !== null)
      return (await exited)[0]
    },
  }
}
