import { runCommand } from './process.js'

/** Runs a command to its end. `input` is what the operator types. */
export async function operate(t, env, args: string[], input = '') {
  const run = runCommand(t, args, { env })
  run.child.stdin.on('error', () => undefined).end(input)
  const code = await run.exited
  const { stdout, stderr } = run
  return { code, stdout, stderr, json: args.includes('--json') && stdout ? JSON.parse(stdout) : undefined }
}

/** BullMQ lets it expire and sets it again every few seconds, so two looks at an unchanged store may differ by it. */
const QUEUE_HEARTBEAT = ':stalled-check'

/** Every key of a store but that heartbeat, with its members, or its value opened if it is sealed. */
export async function contentsOf({ store, keyring }): Promise<Map<string, string>> {
  const contents = new Map<string, string>()
  const opened = (value) => {
    try {
      return keyring.open(value)
    } catch {
      return value
    }
  }
  for await (const keys of store.scan('values')) {
    for (const key of keys) contents.set(key, opened((await store.get(key)) ?? ''))
  }
  for await (const keys of store.scan('indexes')) {
    for (const key of keys) contents.set(key, (await store.members(key)).join(' '))
  }
  return new Map([...contents].filter(([key]) => !key.endsWith(QUEUE_HEARTBEAT)))
}
