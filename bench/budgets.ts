// Measures what the tools cost a model, the cloud and a person, and fails when a budget is missed.
import { encode } from 'gpt-tokenizer'
import { bulb, lamp } from '../src/demo/device-templates.js'
import { NO_CHOICES } from '../src/home/choices/choices.js'
import { viewOf } from '../src/home/choices/assistant-view.js'
import { layoutOf } from '../src/home/inventory/layout.js'
import { matchDevices } from '../src/home/names/find-in-scope.js'
import { median } from './load.js'
import { report, reportBudget } from './report.js'
import { answer, close, cloud, control, gateway, signIn, timeOf } from './session.js'
import { waiting } from './waiting.js'

const LARGE_HOME = 2000
const tokens = (text: string): number => encode(text).length

async function tokensADevice(client): Promise<number> {
  const text = await answer(client, 'get_home')
  return tokens(text) / JSON.parse(text).devices.length
}

async function definitions(): Promise<void> {
  const client = await signIn()
  const { tools } = await client.listTools()
  const shown = tools.map(({ name, description, inputSchema }) => ({ name, description, inputSchema }))
  reportBudget(`Tokens in the definitions of ${tools.length} tools`, tokens(JSON.stringify(shown)), 3800)
  reportBudget('Tokens a device in get_home, demo home', await tokensADevice(client), 60)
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
  const answered: [string, object?][] = [
    ...['get_home', 'show_panel', 'list_devices', 'list_groups', 'list_locations', 'list_scenes'].map(
      (name): [string] => [name],
    ),
    ['search', { query: 'đèn' }],
    ['get_location_state', { locationUuid: house.uuid }],
    ['control_home', { all: true, temperature: 24 }],
  ]
  const refused: [string, object?][] = [
    ['activate_scene', { scene: 'Cảnh' }],
    ['control_home', { room: 'Nhà tắm', power: 'off' }],
    ['control_home', { devices: ['đèn'], power: 'off' }],
    ['control_home', { all: true, lock: 'lock' }],
    ['control_home', { all: true, temperature: 72 }],
  ]
  const costs = new Map<string, number>()
  for (const [name, args = {}] of [...answered, ...refused]) {
    const mustFail = refused.some(([, other]) => other === args)
    costs.set(`${name} ${JSON.stringify(args)}`, tokens(await answer(client, name, args, mustFail)))
  }
  costs.set('resources/list', tokens(JSON.stringify(await client.listResources())))
  for (const uri of ['iot://devices', 'iot://groups'])
    costs.set(uri, tokens((await client.readResource({ uri })).contents[0].text))
  const [costliest, cost] = [...costs].sort((one, other) => other[1] - one[1])[0]!
  reportBudget(`Tokens in the largest of ${costs.size} answers for ${LARGE_HOME} devices, ${costliest}`, cost, 12_000)
  reportBudget('Tokens a device in get_home, large home', await tokensADevice(client), 60)
  user.addLocation('Nhà quê')
  const withLocation = (await tokensADevice(client)).toFixed(2)
  report('The same with a second location, which every row then names', withLocation, 'not enforced')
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
    await control(client, { room: `Lamps ${size}`, brightness: 10, kelvin: 3000 })
    reportBudget(`Control calls a device and attribute, ${size} lamps`, cloud.writes.length / size / 2, 1)
    reads.push(cloud.requests.length - cloud.writes.length)
  }
  reportBudget('Reads for 100 lamps, against those for 5', reads[1]!, reads[0]!)

  cloud.timing.latencyMs = 100
  const ratios: number[] = []
  for (let round = 0; round < 7; round++) {
    const switching = (room: string) => timeOf(() => control(client, { room, power: round % 2 ? 'off' : 'on' }))
    ratios.push((await switching('Bulbs 10')) / (await switching('Bulbs 1')))
  }
  reportBudget('Time for ten lamps over one, at 100 ms of latency', median(ratios), 1.5)
  cloud.timing.latencyMs = 0
}

async function matching(): Promise<void> {
  const matcherFor = async (size: number): Promise<() => unknown> => {
    const { userId } = cloud.addLargeHome(size)
    const project = gateway.app.cloud.project(gateway.app.projects.resolve('demo').apiKey)
    const byUuid = async (list: string) => new Map((await project[list](userId)).map((record) => [record.uuid, record]))
    const { candidates } = layoutOf(viewOf(await byUuid('devices'), NO_CHOICES), {
      groups: await byUuid('groups'),
      locations: await byUuid('locations'),
    })
    const queries = ['Đèn bàn 7', 'den ban 7 phong 7', 'ngủ 12', 'no such thing']
    return () => queries.map((query) => matchDevices(query, candidates))
  }
  const [large, small] = [await matcherFor(LARGE_HOME), await matcherFor(LARGE_HOME / 10)]
  // Equal amounts of work, in turns, so that a busy machine slows both alike.
  const ratios: number[] = []
  for (let round = 0; round < 41; round++)
    ratios.push((await timeOf(large)) / (await timeOf(() => Array.from({ length: 10 }, small))))
  // Linear growth is 1. The rest of the budget is for caches and noise: quadratic growth would be 10.
  reportBudget('Time a device to match a name, 2,000 devices over 200', median(ratios), 1.25)
}

try {
  for (const measure of [definitions, largeAnswers, roomCommands, waiting, matching]) await measure()
} finally {
  await close()
}
