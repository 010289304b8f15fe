import { parseArgs } from 'node:util'
import { DEMO_PASSWORD, demoProjects, demoUsers } from '../demo/accounts.js'
import { startDemoCloud } from '../demo/cloud.js'
import { crowdMember } from '../demo/load-test-homes.js'
import { SetupError } from '../base/errors.js'

const LARGE_HOME_EMAIL = 'large@example.com'

const options = {
  port: { type: 'string', default: '3002' },
  host: { type: 'string', default: '127.0.0.1' },
  latency: { type: 'string', default: '0' },
  'apply-delay': { type: 'string', default: '300' },
  devices: { type: 'string', default: '0' },
  users: { type: 'string', default: '0' },
} as const

type Flags = ReturnType<typeof parseArgs<{ options: typeof options }>>['values']

export async function demoCloud(args: string[]): Promise<void> {
  const { values: flags } = parseArgs({ args, options })
  const port = wholeNumber(flags, 'port', 65_535)
  const devices = wholeNumber(flags, 'devices', 100_000)
  const users = wholeNumber(flags, 'users', 200_000)
  const latencyMs = wholeNumber(flags, 'latency', 600_000)
  const applyDelayMs = wholeNumber(flags, 'apply-delay', 600_000)

  const cloud = await startDemoCloud({ port, host: flags.host, latencyMs, applyDelayMs }).catch((cause: Error) => {
    throw new SetupError(`The simulated cloud cannot listen (${cause.message}). Choose another --port or --host.`)
  })
  if (devices > 0) cloud.addLargeHome(devices, { email: LARGE_HOME_EMAIL })
  cloud.addCrowd(users)
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void cloud.close())

  console.log(`The simulated cloud is running. Start a gateway with:

  IOT_API_BASE_URL=${cloud.url}
  IOT_API_KEY=${demoProjects.demo.apiKey}

Sign in as ${demoUsers.demo.email} with the password ${DEMO_PASSWORD}.`)
  if (devices > 0) console.log(`The large home is ${LARGE_HOME_EMAIL}'s.`)
  if (users > 0) console.log(`The small homes are ${crowdMember(0).email}'s, and so on by number.`)
}

function wholeNumber(flags: Flags, name: Exclude<keyof Flags, 'host'>, max: number): number {
  const text = flags[name]
  if (/^\d+$/.test(text) && Number(text) <= max) return Number(text)
  throw new SetupError(`--${name} must be a whole number from 0 to ${max}, not "${text}".`)
}
