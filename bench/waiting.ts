// What a person waits for, in a home that was seen in the last 30 seconds.
import { setTimeout as sleep } from 'node:timers/promises'
import { bulb, plug } from '../src/demo/device-templates.js'
import { median } from './load.js'
import { reportBudget } from './report.js'
import { answer, cloud, control, signIn, timeOf } from './session.js'

const LATENCY_MS = 100
const ROUNDS = 7
/** Half a round trip allows for the gateway's own work, and no further trip fits in it. */
const SLACK = 0.5

export async function waiting(): Promise<void> {
  const user = cloud.addUser()
  user.addLocation().addRoom('Sảnh', [bulb('Đèn'), plug('Bơm'), bulb('Đèn xa', { connection: 'offline' })])
  const client = await signIn(user)
  const { uuid } = user.device('Đèn')
  await answer(client, 'get_home')
  cloud.timing.latencyMs = LATENCY_MS

  /** Each round is set against a call that is one request to the cloud. */
  async function roundTrips(measure: (round: number) => Promise<number>): Promise<number> {
    const ratios: number[] = []
    for (let round = 0; round < ROUNDS; round++) {
      await answer(client, 'get_home')
      const oneTrip = await timeOf(() => answer(client, 'get_device_state', { uuid }))
      ratios.push((await measure(round)) / oneTrip)
    }
    return median(ratios)
  }

  const overview = await roundTrips(() => timeOf(() => answer(client, 'get_home')))
  reportBudget(`Round trips for get_home, at ${LATENCY_MS} ms of latency`, overview, 1 + SLACK)
  for (const [what, name] of Object.entries({ lamp: 'Đèn', relay: 'Bơm' })) {
    const trips = await roundTrips((round) => timeToCommand(client, name, round % 2 ? 'off' : 'on'))
    reportBudget(`Round trips before a command for a ${what} leaves`, trips, 1 + SLACK)
  }
  if (!cloud.requests.some(({ path }) => path.startsWith('/device/')))
    throw new Error('The relay was switched without a fresh look at who owns it.')

  const waits: number[] = []
  for (let round = 0; round < 3; round++)
    waits.push(await timeOf(() => control(client, { devices: ['Đèn xa'], power: 'on' }, 'offline')))
  reportBudget('Seconds for the whole call to a device that is known to be offline', median(waits) / 1000, 1.5)
  cloud.timing.latencyMs = 0
}

/** From the call until the cloud has the command. The simulator logs a request before it lets the latency pass. */
async function timeToCommand(client, name: string, power: string): Promise<number> {
  cloud.clearLog()
  let ended = false
  const call = control(client, { devices: [name], power }).finally(() => (ended = true))
  const arrival = timeOf(async () => {
    while (cloud.commands.length === 0 && !ended) await sleep(1)
  })
  return (await Promise.all([arrival, call]))[0]
}
