import t from 'tap'
import { bulb, climateSensor, curtain, gate, lamp, lock, plug, wallSwitch } from '../../src/demo/device-templates.js'
import { keyName } from '../../src/store/sealed-records.js'
import { startGateway } from '../support/gateway.js'
import { connect, tokenFor } from '../support/mcp.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { chooser } from './chooser.js'
import { names, sent, startHomes, statuses } from './household.js'

const { cloud, gateway, signIn, moveIn: moveInto } = await startHomes(t)
const PAGE = `${gateway.url}/account/devices`

/** `choices` are by label, with `:element` for a gang. */
async function moveIn(blueprints: any[], choices: Record<string, object>, options = {}) {
  const home = await moveInto({ Sảnh: blueprints }, options)
  const choose = (key, choice) => {
    const [label, element] = key.split(':')
    return chooser(gateway, home.user)([home.user.device(label).uuid, ...(element ? [element] : [])].join(':'), choice)
  }
  // The choices must not wait for the cache.
  await home.call('get_home')
  for (const [key, choice] of Object.entries(choices)) await choose(key, choice)
  const rows = async () => (await home.call('get_home')).devices
  return { ...home, choose, rows, uuidOf: (label) => home.user.device(label).uuid }
}

t.test('other names match as labels do, and get_home shows them', async (t) => {
  const home = await moveIn([bulb('L1'), bulb('Đèn cây'), wallSwitch('Công tắc', ['', '', ''])], {
    L1: { names: ['đèn của bà', 'reading lamp', 'Đèn cây'] },
    'Công tắc:2': { names: ['Máy bơm', 'pump'] },
    'Công tắc:3': { kind: 'fan' },
  })
  t.match(await home.rows(), [
    { name: 'L1', otherNames: ['đèn của bà', 'reading lamp', 'Đèn cây'] },
    { otherNames: undefined },
    { name: 'Công tắc 1', element: 1 },
    { name: 'Máy bơm', element: 2, otherNames: ['pump'] },
    { name: 'Công tắc 3', type: 'fan' },
  ])
  const reached = {
    'DEN CUA BA': 'L1',
    'reading lamp sảnh': 'L1',
    reading: 'L1',
    bơm: 'Máy bơm',
    pump: 'Máy bơm',
    quạt: 'Công tắc 3',
  }
  for (const [text, name] of Object.entries(reached))
    t.same(names((await home.control({ devices: [text], power: 'on', dryRun: true })).results), [name], text)
  t.match(
    await home.refused({ devices: ['Đèn cây'], power: 'on' }),
    'fits several',
    'a name that two have is a question',
  )
  t.same(
    names(
      (await home.control({ all: true, type: 'light', except: ['reading lamp'], power: 'on', dryRun: true })).results,
    ),
    ['Đèn cây'],
  )
  t.match((await home.call('search', { query: 'reading' })).results, [{ title: 'L1' }])
})

t.test('a kind outranks the label, and survives a rename', async (t) => {
  const home = await moveIn(
    [plug('Relay 1'), plug('Relay 2'), plug('Cổng'), plug('Đèn hồ'), bulb('Đèn thờ'), curtain('Cửa ban công')],
    {
      'Relay 1': { kind: 'light' },
      'Relay 2': { kind: 'door' },
      Cổng: { kind: 'light' },
      'Đèn hồ': { kind: 'other' },
      'Đèn thờ': { kind: 'other' },
      'Cửa ban công': { kind: 'other' },
    },
  )
  t.same(names((await home.control({ room: 'Sảnh', power: 'on' })).results), ['Relay 1', 'Cổng'])
  t.same(names((await home.control({ room: 'Sảnh', cover: 'open' })).results), ['Cửa ban công'])
  await home.call('update_device', { uuid: home.uuidOf('Relay 2'), label: 'Đèn gara' })
  t.match(await home.refused({ devices: ['Đèn gara'], power: 'on' }), /denied.*allow_unlock/)
  await home.choose('Đèn gara', {})
  t.same(statuses(await home.control({ devices: ['Đèn gara'], power: 'on' })), { 'Đèn gara': 'confirmed' })
})

t.test('a lock or a gate stays a door, and so does a gang on a switch that is called a light', async (t) => {
  const home = await moveIn(
    [lock('Khoá'), gate('Cổng'), wallSwitch('Công tắc', ['Trái', 'Cổng phụ']), plug('Relay 5')],
    {
      Khoá: { kind: 'light' },
      Cổng: { kind: 'other' },
      'Công tắc': { kind: 'light' },
      'Relay 5': { names: ['cửa cuốn'] },
    },
  )
  t.same(
    (await home.rows()).map(({ type, door = false }) => [type, door]),
    [
      ['lock', true],
      ['gate', true],
      ['light', false],
      ['switch', true],
      ['plug', true],
    ],
  )
})

t.test('named: it changes only when it is named', async (t) => {
  const home = await moveIn(
    [
      bulb('Đèn thờ', { on: true }),
      bulb('Đèn trần', { on: true }),
      wallSwitch('Công tắc', ['Đèn A', 'Đèn B'], { on: true }),
    ],
    {
      'Đèn thờ': { access: 'named' },
      'Công tắc:2': { access: 'named' },
    },
  )
  for (const targets of [{ all: true }, { room: 'Sảnh', type: 'light' }, { devices: ['đèn sảnh'] }]) {
    const { results, skipped } = await home.control({ ...targets, power: 'off' })
    t.match(
      { results: names(results), skipped },
      { results: { length: 2 }, skipped: [{ name: 'Đèn thờ', reason: /only by name/ }, { name: 'Đèn B' }] },
      JSON.stringify(targets),
    )
  }
  t.match(statuses(await home.control({ devices: ['Công tắc'], power: 'off' })), { 'Đèn B': 'denied' })
  t.match(statuses(await home.call('control_device_simple', { uuid: home.uuidOf('Công tắc'), action: 'turn_off' })), {
    'Đèn B': 'denied',
  })
  home.house.addScene('Tối', [[home.user.room('Sảnh'), [1, 0]]])
  t.match(await home.refusal('activate_scene', { scene: 'Tối' }), 'householder')
  t.same(statuses(await home.control({ devices: ['den tho', 'Đèn B'], power: 'off' })), {
    'Đèn thờ': 'confirmed',
    'Đèn B': 'confirmed',
  })
})

t.test('view: it is read, and no tool in the catalog changes it', async (t) => {
  const home = await moveIn(
    [
      lamp('Đèn', { on: true }),
      wallSwitch('Công tắc', ['Đèn A', 'Đèn B']),
      bulb('Khác'),
      climateSensor('Nhiệt kế', 25, 50),
    ],
    {},
  )
  const [uuid, gangs] = [home.uuidOf('Đèn'), home.uuidOf('Công tắc')]
  home.house.addScene('Tối', [[home.user.device('Đèn'), [1, 0]]])
  home.house.addScene('Cả nhà', [[home.house, [1, 0]]])
  await home.control({ devices: ['Đèn'], brightness: 5, duration: '1h' })
  for (const key of ['Đèn', 'Công tắc:2', 'Nhiệt kế']) await home.choose(key, { access: 'view' })
  t.match((await home.rows())[0], { access: 'view', state: { power: 'on' } })

  const attempts = {
    undo: [{}],
    control_home: [
      { devices: ['Đèn'], power: 'off' },
      { devices: ['Đèn B'], power: 'on' },
      { devices: ['Đèn'], power: 'off', at: '+1h' },
    ],
    control_device: [
      { uuid, elementIds: [1], command: [1, 0] },
      { uuid: gangs, elementIds: [2], command: [1, 1] },
    ],
    control_device_simple: [{ uuid, action: 'turn_off' }],
    activate_scene: [{ scene: 'Tối' }, { scene: 'Cả nhà' }],
    update_device: [
      { uuid, label: 'Mới' },
      { uuid, groupId: home.house.addRoom('Kho').uuid },
      { uuid: gangs, label: 'Mới' },
    ],
    delete_device: [{ uuid }, { uuid: gangs }],
    save_routine: [
      { name: 'Tắt', steps: [{ devices: ['Khác', 'Đèn'], power: 'off' }] },
      { name: 'Tắt', steps: [{ scene: 'Tối' }] },
    ],
  }
  for (const [tool, calls] of Object.entries(attempts))
    for (const args of calls) t.match(await home.refusal(tool, args), 'householder', `${tool} ${JSON.stringify(args)}`)
  const writes = gateway.app.catalog.all('tool').filter(({ effect }) => effect !== 'read')
  t.same(
    writes.map(({ name }) => name).filter((name) => !(name in attempts)),
    ['cancel_schedule', 'update_schedule'],
    'which sends nothing',
  )

  t.match(await home.control({ all: true, power: 'off' }), {
    skipped: [{ name: 'Đèn', reason: /only look/ }, { name: 'Đèn B' }],
  })
  t.same(Object.keys(sent(cloud)).sort(), ['Công tắc', 'Khác'])
  for (const key of ['Đèn', 'Công tắc:2']) await home.choose(key, {})
  t.match(
    await home.call('activate_scene', { scene: 'Cả nhà' }),
    { status: 'sent' },
    '"off" does nothing to a thermometer',
  )
})

t.test('an answer gives the page’s address once, when it skips an unknown switch or a name misses', async (t) => {
  const home = await moveIn(
    [bulb('Đèn', { on: true }), plug('Relay 1', { on: true }), plug('Relay 2', { on: true })],
    {},
  )
  const times = (answer) => JSON.stringify(answer).split(PAGE).length - 1
  t.equal(times(await home.control({ room: 'Sảnh', power: 'off' })), 1)
  t.equal(times(await home.control({ room: 'Sảnh', type: 'light', power: 'off' })), 1)
  t.equal(times(await home.refused({ devices: ['gara', 'kho'], power: 'on' })), 1)
  t.equal(times(await home.error('get_home', { name: 'gara' })), 1)
  t.equal(times(await home.control({ devices: ['Đèn'], power: 'on' })), 0)
  for (const key of ['Relay 1', 'Relay 2']) await home.choose(key, { kind: 'other' })
  t.equal(times(await home.control({ room: 'Sảnh', power: 'off' })), 0, 'and no more once the householder has said')
})

t.test('choices belong to one user, and outlive their connections', async (t) => {
  const [home, other] = [
    await moveIn([bulb('Đèn'), bulb('Ẩn')], { Ẩn: { access: 'hidden' } }),
    await moveIn([bulb('Đèn')], {}),
  ]
  await t.rejects(chooser(gateway, other.user)(home.uuidOf('Đèn'), { access: 'hidden' }), /not found/)
  for (const { id } of await gateway.app.connections.list('demo', home.user.userId))
    await gateway.app.connections.end(id)
  t.same(names((await (await signIn(home.user)).call('get_home')).devices), ['Đèn'])
})

t.test('choices that cannot be read fail the call', async (t) => {
  const home = await moveIn([bulb('Đèn')], { Đèn: { access: 'hidden' } })
  await gateway.app.store.set(keyName(gateway.app, 'home:choices', `demo\n${home.user.userId}`), 'damaged')
  const uuid = home.uuidOf('Đèn')
  for (const [tool, args] of Object.entries({
    get_home: {},
    list_groups: {},
    get_device_state: { uuid },
    control_home: { all: true, power: 'on' },
  }))
    t.match(await home.refusal(tool, args), 'choices cannot be read', tool)
})

t.test('what was hidden under a raw key stays hidden when the project gains an alias', async (t) => {
  const user = cloud.addUser()
  const { uuid } = user.addLocation().addDevice(bulb('Đèn'))
  const [, formerId] = gateway.app.projects.idsOf(gateway.app.projects.resolve('demo'))
  await gateway.app.choices.write({ projectId: formerId, userId: user.userId }, uuid, { access: 'hidden' })
  t.equal((await (await signIn(user)).call('get_home')).total, 0)
})

t.test('on Redis a choice holds at once on every replica, sealed', needsRedis, async (t) => {
  const redis = await startRedis(t)
  const first = await startGateway(t, { cloud, env: { REDIS_URL: redis.url } })
  const second = await startGateway(t, { cloud, env: { REDIS_URL: redis.url, BASE_URL: first.url } })
  const user = cloud.addUser()
  const { uuid } = user.addLocation().addDevice(bulb('Đèn'))
  const client = await connect(t, second, { token: await tokenFor(first, { email: user.email }) })
  const isThere = async () => !(await client.callTool({ name: 'get_device_state', arguments: { uuid } })).isError

  t.ok(await isThere())
  await chooser(first, user)(uuid, { access: 'hidden', names: ['secret-name'] })
  t.notOk(await isThere())
  const [key] = await redisCommand(redis, 'KEYS', 'home:choices:*')
  t.notMatch(key + (await redisCommand(redis, 'GET', key)), new RegExp(`secret-name|hidden|${uuid}|${user.userId}`))
  await chooser(first, user)(uuid, {})
  t.ok(await isThere())
})
