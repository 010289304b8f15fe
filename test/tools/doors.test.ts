import t from 'tap'
import { bulb, curtain, device, gate, lock, plug, wallSwitch } from '../../src/demo/device-templates.js'
import { names, sent, startHomes, statuses } from './household.js'

const { cloud, signIn, moveIn } = await startHomes(t)
const mayUnlock = { allow_unlock: true }
const entrance = () => ({
  'Lối vào': [
    lock('Khoá cửa'),
    gate('Cổng chính'),
    device('Cổng trượt', 100, [[1, 0], [2, 0], [82], [900, 0]]),
    device('Mô tơ', 19, [[2, 0]]),
    device('Chốt', 3, [[3, 0]]),
    plug('Garage'),
    wallSwitch('Công tắc sân', ['Đèn cổng', 'Cổng phụ']),
    wallSwitch('Cửa cuốn', ['Lên', 'Xuống']),
    curtain('Rèm'),
    bulb('Đèn'),
  ],
})
const home = await moveIn(entrance())
const trusted = await signIn(home.user, mayUnlock)
const uuidOf = (label) => home.user.device(label).uuid
const raw = (label, command, elementIds = [1]) => ({ uuid: uuidOf(label), elementIds, command })

const openings: [string, object][] = [
  ['control_home', { devices: ['Khoá cửa'], lock: 'unlock' }],
  ['control_home', { devices: ['Cổng chính'], cover: 'open' }],
  ['control_home', { devices: ['Mô tơ'], cover: 'open' }],
  ['control_home', { devices: ['Chốt'], lock: 'unlock' }],
  ['control_home', { devices: ['Garage'], power: 'on' }],
  ['control_home', { devices: ['Cổng phụ'], power: 'off' }],
  ['control_home', { devices: ['Lên'], power: 'on' }],
  ['control_home', { devices: ['Cổng trượt'], irKey: 'ok' }],
  ['control_device', raw('Khoá cửa', [3, 1])],
  ['control_device', raw('Khoá cửa', [61952, 0])],
  ['control_device', raw('Cổng trượt', [1, 1])],
  ['control_device', raw('Cổng trượt', [900, 0, 2, 1])],
  ['control_device', raw('Công tắc sân', [1, 1], [2])],
  ['control_device_simple', { uuid: uuidOf('Garage'), action: 'turn_off' }],
]

t.test('every way to open a door needs allow_unlock', async (t) => {
  for (const [tool, args] of openings)
    t.match(await home.refusal(tool, args), /denied.*allow_unlock/, JSON.stringify(args))
  t.match(await home.refused({ ...openings[0][1], dryRun: true }), 'denied', 'a dry run says so too')
})

t.test('with allow_unlock each of them is sent', async (t) => {
  for (const [tool, args] of openings) {
    cloud.reset()
    // The simulated gate would never report this value, and the call would wait for it.
    if ('command' in args && args.command[0] === 900) home.user.device('Cổng trượt').set(args.command)
    await trusted.call(tool, args)
    t.equal(cloud.writes.length, 1, JSON.stringify(args))
  }
})

t.test('lock, close and stop need nothing, also for a whole room', async (t) => {
  const { results } = await home.control({ room: 'Lối vào', lock: 'lock', cover: 'close' })
  t.same(names(results), ['Khoá cửa', 'Cổng chính', 'Cổng trượt', 'Mô tơ', 'Chốt', 'Rèm'])
  t.same(statuses(await home.call('control_device', raw('Cổng chính', [2, 2]))), { 'Cổng chính': 'confirmed' })
  t.match(await home.refusal('control_device', raw('Khoá cửa', [3, 0, 3, 1])), 'exactly one value')
})

t.test('a room or a type never opens a door, even with allow_unlock', async (t) => {
  const result = await trusted.control({ room: 'Lối vào', cover: 'open' })
  t.same(sent(cloud), { Rèm: [[2, 1]] })
  t.match(
    result.skipped.find(({ name }) => name === 'Cổng chính'),
    { reason: /name it in devices/ },
  )
  for (const args of [
    { type: 'gate', cover: 'open' },
    { lock: 'unlock' },
    { type: 'plug', power: 'on' },
    { type: 'switch', power: 'off' },
  ]) {
    t.match(await trusted.refused({ all: true, ...args }), 'name it in devices', JSON.stringify(args))
  }
  t.same(names((await trusted.control({ all: true, power: 'on' })).results), ['Đèn cổng', 'Đèn'])
})

t.test('unnamed gangs are lights only if the label lists nothing else', async (t) => {
  const doors = ['Công tắc đèn và cổng', 'Đèn sân + Cửa cuốn', 'Porch light and gate']
  const labels = [...doors, 'Đèn hiên, bơm', 'Đèn và quạt', 'Quạt & bơm', 'Đèn 1, 2', 'Đèn hiên và đèn sân']
  const yard = await moveIn({ Sân: labels.map((label) => wallSwitch(label, ['', ''])) })
  await yard.control({ room: 'Sân', power: 'off' })
  t.same(Object.keys(sent(cloud)).sort(), ['Đèn 1, 2', 'Đèn hiên và đèn sân'])
  for (const label of doors) {
    const args = { uuid: yard.user.device(label).uuid, elementIds: [2], command: [1, 1] }
    t.match(await yard.refusal('control_device', args), /denied.*allow_unlock/, label)
  }
})

t.test('a door opens by its whole name, not by some words of it', async (t) => {
  t.match(await trusted.refused({ devices: ['chính'], cover: 'open' }), /Cổng chính.*whole name/)
  t.match(await trusted.refused({ devices: ['khoá'], lock: 'unlock' }), /Khoá cửa.*Chốt/, 'nor by its kind')
  t.same(statuses(await trusted.control({ devices: ['chính'], cover: 'close' })), { 'Cổng chính': 'already' })
  t.same(statuses(await trusted.control({ devices: ['khoa cua loi vao'], lock: 'unlock' })), {
    'Khoá cửa': 'confirmed',
  })
  t.match(await trusted.refused({ devices: ['Cửa cuốn'], power: 'on' }), /Lên.*Xuống/, 'nor by all its buttons at once')
  const bySwitch = { devices: ['Công tắc sân'], type: 'switch', power: 'on' }
  t.match(await trusted.refused(bySwitch), /Cổng phụ.*whole name/, 'nor by the name of its switch')
  const own = await moveIn({ Sân: [wallSwitch('Cửa cuốn', ['', '', ''])] }, mayUnlock)
  t.match(await own.refused({ devices: ['Cửa cuốn'], power: 'on' }), 'Cửa cuốn 3', 'also if its buttons have no names')
})

t.test('power never moves a lock or a gate', async (t) => {
  for (const name of ['Khoá cửa', 'Cổng trượt']) {
    t.match(await trusted.refused({ devices: [name], power: 'on' }), 'unsupported')
    t.match(await trusted.refusal('control_device_simple', { uuid: uuidOf(name), action: 'turn_on' }), 'unsupported')
  }
})

t.test('a command for a whole switch reaches its light, and not its gate', async (t) => {
  const calls: [string, object][] = [
    ['control_device_simple', { uuid: uuidOf('Công tắc sân'), action: 'turn_on' }],
    ['control_device', raw('Công tắc sân', [1, 0], [1, 2])],
  ]
  for (const [tool, args] of calls) {
    t.same(statuses(await home.call(tool, args)), { 'Đèn cổng': 'confirmed', 'Cổng phụ': 'denied' })
    t.same(
      cloud.commands.map(({ elementIds }) => elementIds),
      [[1]],
    )
  }
})

t.test('an offline door is not sent an opening that it could obey later', async (t) => {
  for (const name of ['Khoá cửa', 'Rèm']) home.user.device(name).connection = 'offline'
  t.match(await trusted.refused({ devices: ['Khoá cửa'], lock: 'unlock' }), 'offline')
  t.match(await trusted.refused({ devices: ['Rèm'], cover: 'open' }), 'offline')
  t.same(statuses(await trusted.control({ devices: ['Khoá cửa'], lock: 'lock' })), { 'Khoá cửa': 'offline' })
  t.equal(cloud.writes.length, 1, 'locking is still sent')
})

t.test('a door cannot be renamed into a harmless plug without allow_unlock', async (t) => {
  const own = await moveIn({ Sân: [plug('Cổng'), wallSwitch('Cửa cuốn', ['Lên', 'Xuống']), lock('Khoá')] })
  const rename = (from, label) => ({ uuid: own.user.device(from).uuid, label })
  for (const args of [rename('Cổng', 'Bơm'), rename('Cổng', 'Đèn cổng'), rename('Cửa cuốn', 'Công tắc')]) {
    t.match(await own.refusal('update_device', args), 'allow_unlock', args.label)
  }
  t.match(await own.call('update_device', rename('Khoá', 'Cửa trước')), { label: 'Cửa trước' }, 'a lock stays a lock')
  t.match(await own.call('update_device', rename('Cổng', 'Cổng sau')), { label: 'Cổng sau' })
  const owner = await signIn(own.user, mayUnlock)
  t.match(await owner.call('update_device', rename('Cổng sau', 'Bơm')), { label: 'Bơm' })
})

t.test('a plug that was just renamed as a gate is a door at once, whatever is cached', async (t) => {
  const own = await moveIn({ Sân: [plug('Bơm')] })
  await own.call('get_home')
  own.user.devices[0].record.label = 'Cổng'
  t.match(await own.refused({ devices: ['Bơm'], power: 'on' }), 'not found')
  const [device] = own.user.devices
  for (const [tool, args] of [
    ['control_home', { devices: [device.uuid], power: 'on' }],
    ['control_home', { all: true, type: 'plug', power: 'on' }],
    ['control_device', { uuid: device.uuid, elementIds: [1], command: [1, 1] }],
    ['control_device_simple', { uuid: device.uuid, action: 'turn_on' }],
  ] as const) {
    device.record.label = 'Bơm'
    await own.call('get_home')
    device.record.label = 'Cổng'
    t.match(await own.refusal(tool, args), 'is a door', JSON.stringify(args))
  }
})

t.test('a lock that has gone to another user cannot be opened, whatever is cached', async (t) => {
  const own = await moveIn({ Sân: [lock('Khoá'), bulb('Đèn')] }, mayUnlock)
  await own.call('get_home')
  own.user.devices[0].record.userId = cloud.users.neighbour.userId
  t.match(await own.refused({ devices: ['Khoá'], lock: 'unlock' }), 'not found')
})

t.test('an odd record does not hide a door', async (t) => {
  const odd = [
    device('A', 100, [[1, 0]], { record: { elementIds: [], elementInfos: {} } }),
    device('B', 100, [[1, 0]], { record: { elementInfos: { 1: { devType: 3, attrs: [1] } } } }),
    device('C', 7, [[1, 0]], { record: { features: [1, 3] } }),
  ]
  const own = await moveIn({ Sân: odd })
  for (const { uuid } of own.user.devices) {
    t.match(await own.refusal('control_device', { uuid, elementIds: [1], command: [1, 1] }), 'allow_unlock')
  }
})

t.test('a switch that is labelled as a shutter is a door, although its element calls itself a curtain', async (t) => {
  const record = { elementInfos: { 1: { devType: 5, attrs: [2] } } }
  const own = await moveIn({ Sân: ['Cửa cuốn', 'Rèm'].map((label) => device(label, 3, [[2, 0]], { record })) })
  t.match(await own.refused({ devices: ['Cửa cuốn'], cover: 'open' }), 'allow_unlock')
  t.same(statuses(await own.control({ room: 'Sân', cover: 'open' })), { Rèm: 'confirmed' })
})

t.test('a scene that may open a door needs allow_unlock', async (t) => {
  const { user, house } = home
  const bulbOn = [user.device('Đèn'), [1, 1]]
  house.addScene('Thiết bị', [bulbOn, [user.device('Khoá cửa'), [3, 1]]])
  house.addScene('Nút', [[user.device('Công tắc sân'), [1, 1], [2]]])
  house.addScene('Phòng', [[user.room('Lối vào'), [2, 1]]])
  house.addScene('Cả nhà', [[house, [1, 1]]])
  house.addScene('Ghép', [[user.device('Công tắc sân'), [1, 1, 1, 1], [1]]])
  house.addScene('Trống', [bulbOn]).commands.length = 0
  house.addScene('Hỏng', [bulbOn, bulbOn]).commands[1].cmds = 'unreadable'
  house.addScene('Lạc', [bulbOn]).commands[0].targetId = 'gone'
  for (const scene of ['Thiết bị', 'Nút', 'Phòng', 'Cả nhà', 'Ghép', 'Trống', 'Hỏng', 'Lạc']) {
    t.match(await home.refusal('activate_scene', { scene }), 'allow_unlock', scene)
    t.match(await trusted.call('activate_scene', { scene }), { status: 'sent', opensDoor: true })
  }
  t.match(await trusted.refusal('activate_scene', { scene: 'thiết' }), 'whole name')
  user.device('Khoá cửa').connection = 'offline'
  t.match(await trusted.refusal('activate_scene', { scene: 'Thiết bị' }), 'offline')
})

t.test('a scene that only secures doors runs, unless its commands cannot be read', async (t) => {
  const { user, house } = home
  house.addScene('Đi ngủ', [
    [house, [3, 0]],
    [user.room('Lối vào'), [2, 0]],
    [user.device('Công tắc sân'), [1, 0], [1]],
    [user.device('Rèm'), [2, 1]],
  ])
  t.match(await home.call('activate_scene', { scene: 'di ngu' }), { status: 'sent', opensDoor: undefined })
  cloud.fail('html', { path: '/smartcmd', status: 400 })
  t.match(await home.refusal('activate_scene', { scene: 'Đi ngủ' }), 'allow_unlock')
})

t.test('a door cannot be moved out of sight of a scene, or into the reach of a schedule', async (t) => {
  const own = await moveIn({ Sân: [gate('Cổng')], Kho: [gate('Cổng kho'), curtain('Rèm')], Gác: [], Hầm: [] })
  own.house.addScene('Mở', [[own.user.room('Sân'), [2, 1]]])
  own.house.addScene('Mở rèm buổi sáng', [[own.user.room('Gác'), [2, 1]]], 1)
  const move = (label, room) => ({ uuid: own.user.device(label).uuid, groupId: own.user.room(room).uuid })
  t.match(await own.refusal('update_device', move('Cổng', 'Kho')), 'allow_unlock')
  t.match(await own.refusal('delete_device', { uuid: own.user.device('Cổng').uuid }), 'allow_unlock')
  t.match(await own.refusal('update_device', move('Cổng kho', 'Gác')), 'allow_unlock')
  for (const args of [move('Cổng kho', 'Hầm'), move('Rèm', 'Gác')]) t.match(await own.call('update_device', args), args)
})
