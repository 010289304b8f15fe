// A gateway in this process, and the assistant's side of the measurements that go through it.
import { startGateway } from '../test/support/gateway.js'
import { connect } from '../test/support/mcp.js'

const cleanups: (() => unknown)[] = []
const run = { teardown: (cleanup: () => unknown) => cleanups.unshift(cleanup) }

export const gateway = await startGateway(run, { env: { LOG_LEVEL: 'error' } })
export const { cloud } = gateway

export const signIn = ({ email, password } = cloud.users.demo) => connect(run, gateway, { email, password })

export async function answer(client, name: string, args = {}, mustFail = false): Promise<string> {
  const { isError = false, content } = await client.callTool({ name, arguments: args })
  if (isError !== mustFail) throw new Error(`${name} gave an answer that is not the one to measure: ${content[0].text}`)
  return content[0].text
}

/** A command that did not work would be cheap, so any other status ends the run. */
export async function control(client, args: object, expected = 'confirmed'): Promise<void> {
  const text = await answer(client, 'control_home', args)
  if (!JSON.parse(text).results.every(({ status }) => status === expected)) throw new Error(`Not ${expected}: ${text}`)
}

export async function timeOf(work: () => unknown): Promise<number> {
  const start = performance.now()
  await work()
  return performance.now() - start
}

export async function close(): Promise<void> {
  for (const cleanup of cleanups) await cleanup()
}
