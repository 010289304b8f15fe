import { Type } from '@sinclair/typebox'
import t from 'tap'
import { definePrompt, defineTool } from '../../src/catalog/define.js'
import * as make from '../../src/demo/device-templates.js'
import { names, startHomes } from '../tools/household.js'

const { gateway, moveIn } = await startHomes(t)
const Step = Type.Partial(
  Type.Object({
    devices: Type.Array(Type.String()),
    room: Type.String(),
    brightness: Type.Number({ minimum: 0 }),
    kelvin: Type.Integer({ minimum: 2000 }),
  }),
)
const input = Type.Partial(
  Type.Object({
    steps: Type.Array(Step),
    when: Type.Object({ device: Type.Optional(Type.String()) }),
    tags: Type.Array(Type.String()),
    command: Type.Array(Type.Integer()),
    essay: Type.String({ maxLength: 5000 }),
    either: Type.Union([Type.Number(), Type.Object({ essay: Type.String({ maxLength: 5000 }) })]),
    free: Type.Record(Type.String(), Type.Unknown()),
  }),
)
const about = { title: 'Echo', description: 'Gives its arguments back.', input }
gateway.app.catalog.register(
  defineTool({ ...about, name: 'echo', effect: 'write', output: input, clearable: ['tags'], run: (args) => args }),
  definePrompt({ ...about, name: 'echo', run: () => [] }),
)
const home = await moveIn({ Bếp: [make.bulb('Đèn bếp'), make.fan('Quạt')], Sân: [make.bulb('Đèn sân')] })
const LONG = `temperatureC >${' '.repeat(50_000)}x"y`

t.test('an object inside the arguments is normalised like the arguments themselves', async (t) => {
  const cases = [
    [
      { steps: [{ devices: ['', null, 'Đèn'], room: ' ', brightness: '40%' }] },
      { steps: [{ devices: ['Đèn'], brightness: 40 }] },
    ],
    [{ steps: [{ devices: [''], room: 'Bếp', brightness: 0, kelvin: 0 }] }, { steps: [{ room: 'Bếp' }] }],
    [{ steps: [{ room: 'Bếp', brightness: 0 }, { kelvin: 0 }] }, { steps: [{ room: 'Bếp', brightness: 0 }] }],
    [{ steps: [{}, null, '', { devices: [' '] }] }, {}],
    [{ steps: { devices: 'Đèn' } }, { steps: [{ devices: ['Đèn'] }] }],
    [{ steps: '[{"devices":["","Đèn"]}]' }, { steps: [{ devices: ['Đèn'] }] }],
    [{ steps: ['{"room":"Bếp"}'] }, { steps: [{ room: 'Bếp' }] }],
    [{ when: { device: '' } }, {}],
    [{ tags: [] }, { tags: [] }],
    [{ tags: [''] }, {}],
    [{ tags: [], essay: '' }, {}],
    [{ command: [1, 0, ''] }, { command: [1, 0] }],
    [{ free: { text: '' } }, { free: { text: '' } }],
  ]
  for (const [given, expected] of cases) t.strictSame(await home.call('echo', given), expected, JSON.stringify(given))
  t.match(
    await home.error('echo', { steps: [{}, { area: 'Bếp' }] }),
    'steps.1 of echo has no argument "area". Its arguments are: devices',
  )
  t.match(await home.error('echo', { command: [31, '', 500] }), 'command.1 must be integer', 'no value moves up')
})

t.test('a blank entry is dropped, and never widens a command', async (t) => {
  const reach = async (args) => names((await home.control({ ...args, power: 'off', dryRun: true })).results)
  t.same(await reach({ devices: [''], room: 'Bếp', except: [' ', null] }), ['Đèn bếp', 'Quạt'])
  t.same(await reach({ devices: ['', 'Quạt'], room: 'Bếp' }), ['Quạt'])
  for (const args of [
    { devices: [''] },
    { devices: ['', ' '], type: 'light' },
    { devices: '[""]', room: '', all: false },
    { devices: [null], location: 'Nhà' },
  ])
    t.match(await home.refused({ ...args, power: 'off' }), 'Give devices, a room, or all', JSON.stringify(args))
})

t.test('a text that is too long is refused wherever it stands, and its schema may allow more', async (t) => {
  const cases = [
    [{ steps: [{ devices: ['a', LONG] }] }, 'steps.0.devices.1 is too long: it may have at most 1000 characters.'],
    [{ steps: JSON.stringify([{ room: LONG }]) }, 'steps.0.room is too long'],
    [{ when: [{ device: LONG }] }, 'when.0.device is too long'],
    [{ tags: LONG }, 'tags is too long'],
    [{ command: '1'.repeat(70_000) }, 'command is too long'],
    [{ free: { deep: [{ text: LONG }] } }, 'free.deep.0.text is too long'],
    [{ free: { [LONG]: 1 } }, 'A key in free is too long'],
    [{ essay: 'x'.repeat(5001) }, 'at most 5000 characters'],
  ]
  for (const [given, text] of cases) t.match(await home.error('echo', given), text)
  const allowed = {
    essay: '🌷'.repeat(5000),
    either: { essay: 'x'.repeat(5000) },
    tags: Array(100).fill('x'.repeat(100)),
  }
  t.strictSame(await home.call('echo', { ...allowed, tags: JSON.stringify(allowed.tags), chatInput: LONG }), allowed)
})

t.test('every argument of every tool and prompt, every URI and every completion has a limit', async (t) => {
  const { catalog } = gateway.app
  for (const { name, input } of catalog.all('tool'))
    for (const key of Object.keys(input.properties))
      t.match(await home.refusal(name, { [key]: LONG }), `${key} is too long`, `${name} ${key}`)
  const { client } = home
  for (const { name, input } of catalog.all('prompt'))
    for (const key of Object.keys(input.properties))
      await t.rejects(client.getPrompt({ name, arguments: { [key]: LONG } }), /is too long/)
  await t.rejects(client.readResource({ uri: `iot://device/${'a'.repeat(5000)}` }), /The URI is too long/)
  const ref = { type: 'ref/prompt', name: 'troubleshoot_device' }
  await t.rejects(client.complete({ ref, argument: { name: 'device', value: LONG } }), /device is too long/)
})

t.test('every read answers in spite of an unknown argument, and names it', async (t) => {
  const answer = await home.call('get_home', { device: 'máy bơm', area: '', toolCallId: 'x' })
  t.match(answer, {
    total: 3,
    note: /ignored.*get_home has no argument "device"\. Its arguments are: location, room, type, name/,
  })
  t.notOk((await home.call('get_home', { area: '', toolCallId: 'x' })).note)
  const { uuid } = home.user.device('Quạt')
  const reads = {
    list_devices: {},
    fetch_user: {},
    get_device: { deviceId: uuid },
    search: { query: 'đèn' },
    list_scenes: {},
  }
  for (const [name, args] of Object.entries(reads))
    t.match((await home.call(name, { ...args, filter: 'x' })).note, `${name} has no argument "filter".`)
  const guide = await home.client.callTool({
    name: 'get_device_documentation',
    arguments: { topic: 'overview', lang: 'vi' },
  })
  t.match(guide.content, [{ text: '# How a home' }, { text: 'no argument "lang"' }])
})
