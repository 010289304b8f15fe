import t from 'tap'
import { ac, curtain, lamp, lock, wallSwitch } from '../../src/demo/device-templates.js'
import { sent, startHomes, timeless } from './household.js'

const { cloud, moveIn } = await startHomes(t)
const { user, client, call, control, refusal, refused } = await moveIn({
  Sảnh: [lamp('Đèn', { on: true }), curtain('Rèm'), ac('Điều hoà'), lock('Khoá', { open: true })],
  Sân: [wallSwitch('Công tắc', ['Đèn trái', 'Đèn phải'])],
})
const zeros = { brightness: 0, brightnessChange: 0, kelvin: 0, temperature: 0, temperatureChange: 0, coverPercent: 0 }
const blanks = { devices: [], room: '', all: false, location: '', except: [], color: '', irKey: '', dryRun: false }
const firstChoices = { power: 'on', mode: 'auto', fanSpeed: 'auto', swing: 'auto', cover: 'close', lock: 'lock' }

t.test('a zero that nobody can mean is left out, and every other zero with it', async (t) => {
  const paddings = [
    { brightness: 0, temperature: 0 },
    { brightness: 0, kelvin: 0 },
    { brightness: '0', brightnessChange: '0' },
    { coverPercent: 0, temperatureChange: 0 },
    { ...zeros, ...blanks },
  ]
  for (const padding of paddings) {
    await control({ ...padding, room: 'Sảnh', cover: 'open' })
    t.same(sent(cloud), { Rèm: [[2, 1]] }, JSON.stringify(padding))
  }
  await control({ ...zeros, ...blanks, devices: ['Đèn'], power: 'on' })
  t.same(sent(cloud), { Đèn: [[1, 1]] })
  t.same(
    timeless(await call('get_home', { limit: 0, offset: 0, name: '', room: '' })),
    timeless(await call('get_home')),
  )
})

t.test('a plain brightness 0 means off, and a padded one says how to ask for that', async (t) => {
  t.match(await refused({ ...zeros, ...blanks, devices: ['Đèn'] }), /To switch off, give power: "off"/)
  await control({ ...blanks, devices: ['Đèn'], brightness: 0 })
  t.same(sent(cloud), { Đèn: [[1, 0]] })
})

t.test('choices that were filled in send nothing, and point to control_device_simple', async (t) => {
  const calls = [
    { devices: ['Đèn'], power: 'on', mode: 'auto', cover: 'close', lock: 'lock' },
    { devices: ['Đèn'], brightness: 40, mode: 'cool', cover: 'open', lock: 'lock' },
    { devices: ['Đèn'], mode: 'cool', cover: 'open', lock: 'unlock' },
    { ...zeros, ...blanks, ...firstChoices, devices: ['Đèn'] },
    { ...firstChoices, room: 'Sảnh' },
    { ...firstChoices, room: 'Sảnh', power: 'off' },
    { ...firstChoices, room: 'Sảnh', cover: 'open' },
    { ...firstChoices, room: 'Sảnh', lock: 'unlock' },
    { ...firstChoices, all: true, mode: 'cool' },
    { room: 'Sảnh', type: 'light', cover: 'open' },
  ]
  for (const args of calls) t.match(await refused(args), /control_device_simple/, JSON.stringify(args))
})

t.test('choices that somebody can mean are carried out', async (t) => {
  await control({ room: 'Sảnh', power: 'off', cover: 'close', lock: 'lock' })
  t.same(Object.keys(sent(cloud)).sort(), ['Khoá', 'Rèm', 'Điều hoà', 'Đèn'])
  await control({ room: 'Sảnh', mode: 'auto', fanSpeed: 'auto', swing: 'auto' })
  t.same(Object.keys(sent(cloud)), ['Điều hoà'])
})

t.test('elementId 0 means none, on a device without such an element', async (t) => {
  await call('control_device_simple', { uuid: user.device('Công tắc').uuid, action: 'turn_on', value: 0, elementId: 0 })
  t.match(cloud.commands, [{ elementIds: [1, 2], command: [1, 1] }])
})

t.test('a blank desc beside other blanks keeps the description, and alone clears it', async (t) => {
  const { uuid, record } = user.device('Rèm')
  record.desc = 'Vải lanh'
  await call('update_device', { uuid, label: 'Rèm lớn', desc: '', locationId: '', groupId: '' })
  t.same([record.label, record.desc], ['Rèm lớn', 'Vải lanh'])
  await call('update_device', { uuid, desc: '' })
  t.equal(record.desc, '')
})

t.test('what clients add to a call is ignored', async (t) => {
  await control({ devices: ['Đèn'], power: 'on' })
  await control({ devices: ['Đèn'], power: 'off', wait_for_previous: true })
  t.same(sent(cloud), { Đèn: [[1, 0]] })
  const { tools } = await client.listTools()
  const bare = tools.filter(({ inputSchema }) => Object.keys(inputSchema.properties ?? {}).length === 0)
  t.ok(bare.length > 0)
  for (const { name, inputSchema } of bare) {
    t.equal(inputSchema.additionalProperties, false, name)
    t.notOk((await client.callTool({ name, arguments: { random_string: 'x' } })).isError, name)
  }
  const { note, ...user } = await call('fetch_user', { anything: 1 })
  t.same(user, await call('fetch_user'))
  t.match(note, 'no argument "anything"')
  t.match(
    await refusal('undo', { device: 'Đèn' }),
    'no argument "device"',
    'but undo cannot be narrowed, and must not seem to be',
  )
})

t.test('get_definitions without a type gives both guides', async (t) => {
  const both = await call('get_definitions', { type: '' })
  for (const type of ['entities', 'workflows']) t.ok(both.includes(await call('get_definitions', { type })), type)
})
