import { setTimeout as sleep } from 'node:timers/promises'
import {
  ResourceListChangedNotificationSchema,
  ResourceUpdatedNotificationSchema,
} from '@modelcontextprotocol/sdk/types.js'
import t from 'tap'
import { bulb, doorSensor, hub, lamp, lock, plug, wallSwitch } from '../../src/demo/device-templates.js'
import { POLL_INTERVAL_MS } from '../../src/home/state/subscriptions.js'
import { eventually } from '../support/eventually.js'
import { fetchWithoutAbort } from '../support/mcp.js'
import { chooser } from './chooser.js'
import { names, startHomes } from './household.js'
import { placesInARoutine } from './routine-places.js'

const { cloud, gateway, moveIn } = await startHomes(t, { CONTROL_CONFIRM_TIMEOUT: '500' })
const { catalog } = gateway.app

/** Every hidden thing has `bimat` in its name, and 4321 in its state. */
const home = await moveIn(
  {
    Gác: [
      lamp('Đèn bàn'),
      lamp('Đèn bimat', { on: true, kelvin: 4321 }),
      lock('Khoá bimat'),
      doorSensor('Cảm biến bimat', 4321),
      plug('Ổ bimat', { on: true }),
      hub('Hub bimat'),
      wallSwitch('Công tắc', ['Đèn hiên', 'Relay bimat'], { on: true }),
    ],
  },
  { allow_unlock: true, fetch: fetchWithoutAbort },
)
const { user, house, client } = home
const choose = chooser(gateway, user)
const [visible, gangs] = [user.device('Đèn bàn'), user.device('Công tắc')]
const hidden = user.devices.filter(({ record }) => record.label.includes('bimat'))
const hiddenLamp = hidden[0]
visible.record.viaHub = {
  uuid: user.device('Hub bimat').uuid,
  macs: [user.device('Hub bimat').record.mac.toUpperCase()],
}
user.room('Gác').members = user.devices.map(({ uuid }) => uuid)
gangs.record.elementInfos[2].attrs.push(4321)
gangs.record.features.push(4321)
t.beforeEach(() => gangs.set([4321, 1], 2))

house.addScene('Sáng', [[visible, [1, 1]]])
house.addScene('Lẫn', [
  [visible, [1, 1]],
  [hiddenLamp, [29, 4321]],
  [user.device('Khoá bimat'), [3, 1]],
])
house.addScene('Nút', [[gangs, [1, 0], [2]]])
house.addScene('Cả phòng', [[user.room('Gác'), [1, 0]]])
house.addScene('Tự động', [[hiddenLamp, [29, 4321]]], 2).triggers.push({
  smartId: house.scenes[4].record.uuid,
  devId: user.device('Cảm biến bimat').uuid,
  elm: 1,
  condition: 2,
  value: [9, 4321],
})

// They have a past and a future, from before they were hidden.
await home.control({ devices: ['Đèn bimat', 'Relay bimat', 'Đèn bàn'], power: 'on', at: '+1h' })
await home.control({ devices: ['Ổ bimat'], power: 'on', duration: '1h' })
await home.control({ devices: ['Đèn bàn'], power: 'off', whenDevice: 'Cảm biến bimat', when: 'batteryPercent > 4321' })
await home.call('activate_scene', { scene: 'Lẫn' })
await home.control({ devices: ['Đèn bimat'], kelvin: 4321, brightness: 5 })
for (const { uuid } of hidden) await choose(uuid, { access: 'hidden', names: ['tên bimat'] })
await choose(`${gangs.uuid}:2`, { access: 'hidden' })

const secrets = ['bimat', ...hidden.flatMap(({ uuid, record }) => [uuid, record.mac]), `${gangs.uuid}:2`]
const leaksIn = (text: string) => [
  ...secrets.filter((secret) => text.toLowerCase().includes(secret)),
  ...(text.match(/\b4321\b/) ?? []),
]
const reachedHidden = () =>
  cloud.writes.filter(({ path, body }) => {
    if (path === '/smart/active') return body.smid !== 1
    const device = user.devices.find(({ uuid, record }) => uuid === body.uuid || record.eid === body.eid)
    return hidden.includes(device) || (device === gangs && (!body.elementIds || body.elementIds.includes(2)))
  })

/** Values with which a call succeeds. A new required argument must be added here. */
const valid = {
  uuid: gangs.uuid,
  id: `device:${visible.uuid}`,
  query: '*',
  locationUuid: house.uuid,
  macAddress: gangs.record.mac,
  elementIds: [1],
  command: [1, 1],
  scene: 'Sáng',
  name: 'Thói quen',
  steps: [{ all: true, power: 'off' }],
}
const extras = {
  control_home: { all: true, power: 'off' },
  update_device: { desc: 'x' },
  save_routine: { dryRun: true },
  update_schedule: { skipNext: false },
}
/** What an assistant could say without knowing anything hidden: near misses, kinds, places and the visible ids. */
const probes = [
  'đèn',
  'Đèn bima',
  'tên',
  'khoá',
  'Cảm biến',
  'relay',
  'Gác',
  'Công tắc',
  'Lẫn',
  'Nút',
  'Cả phòng',
  'không có',
  visible.uuid,
  gangs.uuid,
  `device:${gangs.uuid}`,
  `group:${user.room('Gác').uuid}`,
]

function validArguments({ name, input }) {
  const required = (input.required ?? []).map((key) => [key, input.properties[key].enum?.[0] ?? valid[key]])
  const missing = required.find(([, value]) => value === undefined)
  if (missing) throw new Error(`Give this test a valid ${missing[0]} for ${name}`)
  return { ...Object.fromEntries(required), ...extras[name] }
}

/** Each way to hand a text to the catalog. A way without one takes none. */
function* waysIn(): Generator<[string, (text: string) => Promise<unknown>]> {
  const complete = (ref, name) => (value) => client.complete({ ref, argument: { name, value } })
  // What deletes comes last.
  for (const tool of catalog
    .all('tool')
    .sort((a, b) => Number(a.effect === 'destructive') - Number(b.effect === 'destructive'))) {
    for (const [key, schema] of Object.entries<any>(tool.input.properties)) {
      if (
        (schema.items ?? schema).type !== 'string' ||
        schema.enum ||
        ['label', 'desc'].includes(key) ||
        (tool.name === 'save_routine' && key !== 'location')
      )
        continue
      const also = { whenDevice: { when: 'power=on' } }[key]
      const args = (text) => ({ ...validArguments(tool), ...also, [key]: schema.items ? [text] : text })
      if (tool.effect !== 'destructive' || key === 'uuid')
        yield [`${tool.name} ${key}`, (text) => client.callTool({ name: tool.name, arguments: args(text) })]
    }
  }
  for (const [place, routine] of Object.entries(placesInARoutine))
    yield [
      `save_routine ${place}`,
      (text) =>
        client.callTool({
          name: 'save_routine',
          arguments: { name: 'Thử', steps: valid.steps, dryRun: true, ...routine(text) },
        }),
    ]
  for (const { uri, complete: completers = {}, watch } of catalog
    .all('resource')
    .filter(({ uri }) => uri.includes('{'))) {
    const fill = (text) => ({ uri: uri.replace(/{\w+}/g, encodeURIComponent(text)) })
    yield [uri, (text) => client.readResource(fill(text))]
    if (watch)
      yield [
        `watch ${uri}`,
        (text) => client.subscribeResource(fill(text)).then(() => client.unsubscribeResource(fill(text))),
      ]
    for (const name of Object.keys(completers)) yield [`complete ${uri}`, complete({ type: 'ref/resource', uri }, name)]
  }
  for (const { name, input } of catalog.all('prompt'))
    for (const key of Object.keys(input.properties))
      yield [`complete ${name}`, complete({ type: 'ref/prompt', name }, key)]
}

const answerOf = async (asking: Promise<unknown>) => JSON.stringify(await asking.catch(String))

t.test('no tool, resource or list shows anything hidden', async (t) => {
  // Undo first, while the last command is still the one for the hidden lamp.
  for (const tool of catalog.all('tool').sort((a, b) => Number(b.name === 'undo') - Number(a.name === 'undo'))) {
    const answer = await answerOf(client.callTool({ name: tool.name, arguments: validArguments(tool) }))
    t.same([leaksIn(answer), reachedHidden()], [[], []], tool.name)
  }
  const { resources } = await client.listResources()
  t.same(leaksIn(JSON.stringify(resources)), [])
  for (const { uri } of resources.filter(({ uri }) => uri.startsWith('iot:')))
    t.same(leaksIn(await answerOf(client.readResource({ uri }))), [], uri)
  t.same(names((await home.call('get_home')).devices), ['Đèn bàn', 'Đèn hiên'])
  t.match(await home.call('list_schedules'), { schedules: { length: 1, 0: { says: /for "Đèn bàn"\.$/ } } })
})

t.test('a hidden id reads like an unknown one, anywhere in the catalog', async (t) => {
  const { uuid, record } = hiddenLamp
  const pairs = [
    ...[uuid, record.mac, `device:${uuid}`, `${uuid}:1`].map((id) => [id, id.replace(/[0-9a-f]{12,}/, 'f'.repeat(24))]),
    [`${gangs.uuid}:2`, `${gangs.uuid}:9`],
  ]
  for (const [way, ask] of waysIn()) {
    const plain = async (id) =>
      (await answerOf(ask(id))).replaceAll(id.replace('device:', ''), 'ID').replaceAll(encodeURIComponent(id), 'ID')
    const answers = await Promise.all(pairs.map((pair) => Promise.all(pair.map(plain))))
    t.same(
      { differing: answers.filter(([one, other]) => one !== other), writes: cloud.writes },
      { differing: [], writes: [] },
      way,
    )
  }
  const raw = (element) => home.refusal('control_device', { uuid: gangs.uuid, elementIds: [element], command: [1, 0] })
  t.equal(await raw(2), await raw(9))
})

t.test('a scene that reaches something hidden is refused without naming it', async (t) => {
  house.addScene('Trống', [[visible, [1, 1]]]).commands.length = 0
  for (const scene of ['Lẫn', 'Nút', 'Cả phòng', 'Trống'])
    for (const timing of [{}, { at: '+1h' }]) {
      const refusal = await home.refusal('activate_scene', { scene, ...timing })
      t.same([/keeps from assistants/.test(refusal), leaksIn(refusal)], [true, []], scene)
    }
})

t.test('no suggestion, completion or error gives anything hidden away', async (t) => {
  for (const [way, ask] of waysIn()) {
    const texts = way.startsWith('delete') ? probes.filter((text) => text !== visible.uuid) : probes
    const answers = await Promise.all(['', ...texts].map((text) => answerOf(ask(text))))
    t.same([leaksIn(answers.join()), reachedHidden()], [[], []], way)
    cloud.clearLog()
  }
})

t.test('an open subscription falls silent at once, and hears that the list has changed', async (t) => {
  const own = await moveIn({ Gác: [bulb('Đèn'), wallSwitch('Công tắc', ['A', 'B']), bulb('Mốc')] })
  const [bulbUri, switchUri, markUri] = own.user.devices.map(({ uuid }) => `iot://device/${uuid}/state`)
  const [light, wall, mark] = own.user.devices
  const heard: string[] = []
  own.client.setNotificationHandler(ResourceUpdatedNotificationSchema, ({ params }) => void heard.push(params.uri))
  own.client.setNotificationHandler(ResourceListChangedNotificationSchema, () => void heard.push('list'))
  for (const uri of [bulbUri, switchUri, markUri]) await own.client.subscribeResource({ uri })
  const round = async (power) => {
    heard.length = 0
    light.set([1, power])
    wall.set([1, power], 2)
    mark.set([1, power])
    await eventually('the poll', () => heard.includes(markUri), 5 * POLL_INTERVAL_MS)
    await sleep(100)
    return heard.toSorted()
  }
  t.same(await round(1), [bulbUri, switchUri, markUri].toSorted())

  for (const address of [light.uuid, `${wall.uuid}:2`]) await chooser(gateway, own.user)(address, { access: 'hidden' })
  await eventually('the list to change', () => heard.includes('list'))
  await sleep(100)
  t.same(await round(0), [markUri])
})
