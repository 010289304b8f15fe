// Measures what the tools cost a model and the cloud, and fails when a budget is missed.
import { encode } from 'gpt-tokenizer'
import { bulb, lamp } from '../src/demo/blueprints.js'
import { layoutOf } from '../src/home/layout.js'
import { matchDevices } from '../src/home/look-up.js'
import { startGateway } from '../test/support/gateway.js'
import { connect } from '../test/support/mcp.js'

const LARGE_HOME = 2000
const cleanups: (() => unknown)[] = []
const run = { teardown: (cleanup: () => unknown) => cleanups.unshift(cleanup) }
const gateway = await startGateway(run, { env: { LOG_LEVEL: 'error' } })
const { cloud } = gateway

const tokens = (text: string): number => encode(text).length
const signIn = ({ email, password } = cloud.users.demo) => connect(run, gateway, { email, password })
const answer = async (client, name: string, args = {}): Promise<string> =>
  (await client.callTool({ name, arguments: args })).content[0].text

function report(what: string, measured: number, budget: number): void {
  if (!(measured <= budget)) process.exitCode = 1
  console.log(`${measured <= budget ? 'ok    ' : 'MISSED'} ${what}: ${Number(measured.toFixed(2))} (at most ${budget})`)
}

async function medianMs(runs: number, work: (run: number) => unknown): Promise<number> {
  const times: number[] = []
  for (let index = 0; index < runs; index++) {
    const start = performance.now()
    await work(index)
    times.push(performance.now() - start)
  }
  return times.sort((one, other) => one - other)[Math.floor(runs / 2)]!
}

async function definitions(): Promise<void> {
  const client = await signIn()
  const { tools } = await client.listTools()
  const shown = tools.map(({ name, description, inputSchema }) => ({ name, description, inputSchema }))
  report(`Tokens in the definitions of ${tools.length} tools`, tokens(JSON.stringify(shown)), 2500)
  const home = await answer(client, 'get_home')
  report('Tokens a device in get_home, demo home', tokens(home) / JSON.parse(home).total, 60)
}

async function largeAnswers(): Promise<void> {
  const user = cloud.addLargeHome(LARGE_HOME)
  const [house] = user.locations
  for (let number = 0; number < 200; number++) {
    house.addScene(
      `Cảnh ${number}`,
      user.devices.slice(number, number + 50).map((device) => [device, [1, 0]]),
    )
  }
  const client = await signIn(user)
  const calls: [string, object?][] = [
    ...['get_home', 'show_panel', 'list_devices', 'list_groups', 'list_locations', 'list_scenes'].map(
      (name): [string] => [name],
    ),
    ['search', { query: 'đèn' }],
    ['get_location_state', { locationUuid: house.uuid }],
    ['activate_scene', { scene: 'Cảnh' }],
    ['control_home', { room: 'Nhà tắm', power: 'off' }],
    ['control_home', { devices: ['đèn'], power: 'off' }],
    ['control_home', { all: true, lock: 'lock' }],
    ['control_home', { all: true, temperature: 72 }],
    ['control_home', { all: true, temperature: 24 }],
  ]
  const costs = new Map<string, number>()
  for (const [name, args = {}] of calls)
    costs.set(`${name} ${JSON.stringify(args)}`, tokens(await answer(client, name, args)))
  for (const uri of ['iot://devices', 'iot://groups'])
    costs.set(uri, tokens((await client.readResource({ uri })).contents[0].text))
  const [costliest, cost] = [...costs].sort((one, other) => other[1] - one[1])[0]!
  report(`Tokens in the largest of ${costs.size} answers for ${LARGE_HOME} devices, ${costliest}`, cost, 12_000)
  const home = await answer(client, 'get_home')
  report('Tokens a device in get_home, large home', tokens(home) / JSON.parse(home).devices.length, 60)
}

async function roomCommands(): Promise<void> {
  const user = cloud.addUser()
  const house = user.addLocation()
  for (const size of [1, 10])
    house.addRoom(
      `Bulbs ${size}`,
      Array.from({ length: size }, () => bulb('Bulb')),
    )
  for (const size of [5, 100])
    house.addRoom(
      `Lamps ${size}`,
      Array.from({ length: size }, () => lamp('Lamp', { on: true })),
    )
  const client = await signIn(user)
  await answer(client, 'get_home')

  const reads: number[] = []
  for (const size of [5, 100]) {
    cloud.clearLog()
    await answer(client, 'control_home', { room: `Lamps ${size}`, brightness: 10, kelvin: 3000 })
    report(`Control calls a device and attribute, ${size} lamps`, cloud.writes.length / size / 2, 1)
    reads.push(cloud.requests.length - cloud.writes.length)
  }
  report('Reads for 100 lamps, against those for 5', reads[1]!, reads[0]!)

  cloud.timing.latencyMs = 100
  const switching = (size: number) =>
    medianMs(5, (index) => answer(client, 'control_home', { room: `Bulbs ${size}`, power: index % 2 ? 'off' : 'on' }))
  report('Time for ten lamps over one, at 100 ms of latency', (await switching(10)) / (await switching(1)), 1.5)
  cloud.timing.latencyMs = 0
}

async function matching(): Promise<void> {
  const timeFor = async (size: number): Promise<number> => {
    const { userId } = cloud.addLargeHome(size)
    const project = gateway.app.cloud.project(gateway.app.projects.resolve('demo').apiKey)
    const byUuid = async (list: string) => new Map((await project[list](userId)).map((record) => [record.uuid, record]))
    const { candidates } = layoutOf({
      devices: await byUuid('devices'),
      groups: await byUuid('groups'),
      locations: await byUuid('locations'),
    })
    const queries = ['Đèn bàn 7', 'den ban 7 phong 7', 'ngủ 12', 'no such thing']
    return medianMs(101, () => queries.map((query) => matchDevices(query, candidates)))
  }
  const large = await timeFor(LARGE_HOME)
  // Linear growth is 1. The rest of the budget is for caches and noise: quadratic growth would be 10.
  report('Time a device to match a name, 2,000 devices over 200', large / (await timeFor(LARGE_HOME / 10)) / 10, 1.5)
}

try {
  for (const measure of [definitions, largeAnswers, roomCommands, matching]) await measure()
} finally {
  for (const cleanup of cleanups) await cleanup()
}
