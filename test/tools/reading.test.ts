import { encode } from 'gpt-tokenizer'
import t from 'tap'
import { bulb, device, lamp, wallSwitch } from '../../src/demo/device-templates.js'
import { names, startHomes, timeless } from './household.js'

const { cloud, gateway, signIn, moveIn } = await startHomes(t)
const { call, error } = await signIn()
const twoHomes = await signIn(cloud.users.twoHomes)
const { demo } = cloud.users
const locationUuid = demo.locations[0].uuid
const lampId = demo.device('Đèn trần').uuid
const labels = (rows) => rows.map(({ label }) => label)

t.test('get_home gives each appliance with its state in the units of control_home', async (t) => {
  const { total, rooms, devices } = await call('get_home')
  const row = (name) => devices.find((one) => one.name === name)
  t.same([total, rooms.length], [devices.length, 7])
  const state = { power: 'on', brightness: 80, kelvin: 4000 }
  t.strictSame(row('Đèn trần'), {
    uuid: lampId,
    name: 'Đèn trần',
    room: 'Phòng khách',
    type: 'light',
    online: true,
    state,
  })
  t.has(row('Đèn hiên'), { element: 1, type: 'light', state: { power: 'off' } })
  t.has(row('Bơm'), { element: 2, type: 'switch' })
  t.strictSame(row('Cảm biến nhiệt ẩm').state, { batteryPercent: 88, temperatureC: 28.4, humidityPercent: 71 })
  t.has(row('Khoá cửa chính'), { type: 'lock', door: true, state: { lock: 'lock' } })
  t.has(row('Tivi'), { infrared: true, can: ['power', 'irKey'] })
  t.has(row('Đèn vườn'), { online: false })
  t.has(row('Ổ cắm máy in'), { online: undefined, can: ['power'] })
})

t.test('a filter of get_home returns all that it matches, and an unknown one says so', async (t) => {
  const found = async (query, home = { call }) => names((await home.call('get_home', query)).devices)
  t.same(await found({ name: 'quat tran' }), ['Quạt trần', 'Quạt trần'])
  t.same(await found({ name: 'Công tắc sân' }), ['Đèn hiên', 'Bơm'])
  t.same(await found({ room: 'bedroom', type: 'ac' }), ['Điều hoà phòng ngủ'])
  t.same(await found({ room: 'Phòng bếp', type: 'tv' }), [])
  t.match((await twoHomes.call('get_home', { room: 'Phòng khách', type: 'light' })).devices, [
    { location: 'Nhà riêng' },
    { location: 'Văn phòng' },
  ])
  t.same(await found({ location: 'Nhà riêng' }, twoHomes), ['Đèn trần', 'Quạt cây'])
  t.match(await error('get_home', { room: 'Nhà tắm' }), 'Phòng khách')
  t.match(await error('get_home', { name: 'Tivo' }), 'Tivi')
})

t.test('a switch with unnamed gangs is one row that says which are on', async (t) => {
  const home = await moveIn({ Sảnh: [wallSwitch('Công tắc', ['', '', ''])] })
  home.user.devices[0].set([1, 1], 2)
  t.match((await home.call('get_home')).devices, { length: 1, 0: { state: { power: 'on', elementsOn: [2] } } })
})

t.test('a device is online by its own report, then its connection, then its hub’s', async (t) => {
  const home = await moveIn({
    Sảnh: [bulb('Hub', { connection: 'offline' }), device('Tự báo', 2, [[128, 1]], { connection: 'offline' })],
  })
  home.house.addDevice(bulb('Sau hub', { connection: 'unknown', record: { rootUuid: home.user.devices[0].uuid } }))
  for (const thingId of ['mac', 'uuid']) {
    cloud.quirks.thingId = thingId
    t.same(
      (await home.call('get_home')).devices.map(({ online }) => online),
      [false, true, false],
      thingId,
    )
  }
})

t.test('a default page of costly rows ends early, and paging still reaches every device', async (t) => {
  const wordy = (index) => `${'Đèn chiếu sáng lối đi 💡 '.repeat(10)}${index}`
  const home = await moveIn(
    Object.fromEntries(Array.from({ length: 120 }, (_, index) => [`Phòng ${index}`, [bulb(wordy(index))]])),
  )
  for (const tool of ['get_home', 'list_devices']) {
    const seen = new Set()
    for (let offset = 0; offset !== undefined;) {
      const page = await home.call(tool, { offset })
      t.ok(encode(JSON.stringify(page)).length <= 12_000 && page.devices.length < 100, `${tool} from ${offset}`)
      for (const { uuid } of page.devices) seen.add(uuid)
      offset = page.nextOffset
    }
    t.equal(seen.size, 120)
  }
  t.match(await home.call('get_home', { limit: 2 }), { rooms: { length: 2 }, note: '120 rooms' })
  const { results } = await home.control({ all: true, power: 'off' })
  t.ok(
    results.length === 120 && encode(JSON.stringify(results)).length <= 12_000,
    'a command keeps a row for each target',
  )
})

t.test('an empty home says that shared devices are not supported', async (t) => {
  const empty = await signIn(cloud.users.empty)
  for (const tool of ['get_home', 'list_devices']) t.match(await empty.call(tool), { total: 0, note: /shared/ })
  t.match(await empty.refused({ all: true, power: 'off' }), 'shared')
})

t.test('the list tools filter, page, and are always fresh', async (t) => {
  const all = await call('list_devices')
  t.same(
    Object.keys(all.devices[1]).sort(),
    'desc deviceType deviceTypeId features groupId label locationId mac uuid'.split(' '),
  )
  t.match(await call('list_devices', { limit: 2, offset: 1 }), {
    total: all.total,
    nextOffset: 3,
    devices: all.devices.slice(1, 3),
  })
  t.strictSame(await call('list_devices', { offset: 500 }), { total: all.total, devices: [] })
  t.same(labels((await call('list_devices', { groupId: demo.room('Tầng 2').uuid })).devices), ['Đèn ngủ', 'Đèn bàn'])
  t.strictSame(await call('list_locations'), {
    total: 1,
    locations: [{ uuid: locationUuid, label: 'Nhà Hà Nội', desc: 'House' }],
  })

  const [house] = cloud.users.twoHomes.locations
  t.same(labels((await twoHomes.call('list_groups', { locationId: house.uuid })).groups), ['Phòng khách'])
  house.addRoom('Gác', [bulb('Đèn gác')])
  t.same(labels((await twoHomes.call('list_groups', { locationId: house.uuid })).groups), ['Phòng khách', 'Gác'])
  t.equal((await twoHomes.call('list_devices', { locationId: house.uuid })).total, 3)
})

t.test('a page is 100 rows, for search 20, and at most 200', async (t) => {
  const user = cloud.addUser()
  const house = user.addLocation()
  for (let number = 0; number < 210; number++) house.addRoom(`Kho ${number}`, [bulb('A')])
  const home = await signIn(user)
  t.match(await home.call('list_groups'), { total: 210, nextOffset: 100, groups: { length: 100 } })
  t.match(await home.call('get_home'), { total: 210, nextOffset: 100, devices: { length: 100 } })
  t.match(await home.call('search', { query: 'kho' }), { nextOffset: 20, results: { length: 20 } })
  t.match(await home.call('list_devices', { limit: 200 }), { nextOffset: 200, devices: { length: 200 } })
  t.match(await home.error('list_devices', { limit: 201 }), 'from 1 to 200')
})

t.test('the profile, the rooms and the raw states have their documented fields', async (t) => {
  t.match(await call('fetch_user'), { userId: demo.userId, email: demo.email, utc: 7, code: undefined })
  t.strictSame((await call('list_groups')).groups.at(-1), {
    uuid: demo.room('Tầng 2').uuid,
    label: 'Tầng 2',
    desc: '',
    locationId: locationUuid,
    type: 1,
  })
  const { total, states } = await call('get_location_state', { locationId: locationUuid })
  const { readings, ...raw } = await call('get_device_state', { uuid: lampId })
  t.strictSame([total, states.find(({ devId }) => devId === lampId)], [states.length, raw])
})

t.test('show_panel answers as get_home does', async (t) => {
  t.strictSame(
    timeless(await call('show_panel', { room: 'Phòng ngủ' })),
    timeless(await call('get_home', { room: 'Phòng ngủ' })),
  )
})

t.test('a state that get_home gives is one that control_home takes', async (t) => {
  const { devices } = await call('get_home')
  for (const name of ['Đèn trần', 'Quạt trần', 'Điều hoà phòng khách', 'Rèm cửa', 'Khoá cửa chính']) {
    const { uuid, state } = devices.find((row) => row.name === name)
    const settings = Object.fromEntries(Object.entries(state).filter(([key]) => !key.endsWith('Percent')))
    t.match((await call('control_home', { devices: uuid, ...settings })).results, [{ status: 'already' }], name)
  }
})

t.test('search ignores case and accents, puts the best first, and fetch opens each result', async (t) => {
  const titles = async (query) => (await call('search', { query })).results.map(({ title }) => title)
  t.same((await titles('PHONG NGU')).slice(0, 2), ['Phòng ngủ', 'Điều hoà phòng ngủ'])
  t.same(await titles('bơm'), ['Công tắc sân'])
  t.same(await titles('fan'), ['Quạt trần', 'Quạt trần'])
  t.same(await titles('zzz'), [])
  for (const query of ['đèn trần', 'kitchen', 'ha noi']) {
    const [{ id, title, url, uuid }] = (await call('search', { query })).results
    t.equal(url, `${gateway.url}/playground#${id}`)
    const fetched = await call('fetch', { id })
    t.match(fetched, { id, title, url, metadata: { uuid } })
    t.equal(JSON.parse(fetched.text).label, title)
  }
  t.match(await error('fetch', { id: lampId }), 'device:')
})

t.test('get_device gives the whole record, decoded', async (t) => {
  t.match(await call('get_device', { uuid: lampId }), {
    firmVer: '1.4.2',
    deviceType: 'LIGHT',
    deviceTypeId: 2,
    brand: 'Rạng Đông',
    ownership: 'OWNER',
  })
  t.match(await call('get_device', { uuid: demo.device('Tivi').uuid }), { deviceType: 'TV', brand: undefined })
})

t.test('a warm get_device_state is one fresh cloud call', async (t) => {
  await call('get_device_state', { uuid: lampId })
  demo.device('Đèn trần').set([28, 300])
  const report = await call('get_device_state', { uuid: lampId })
  t.same(
    cloud.requests.map(({ path }) => path),
    [`/state/devId/${lampId}`],
  )
  t.match(report, {
    devId: lampId,
    updatedAt: String,
    state: { [lampId]: { 1: { 28: [28, 300] } } },
    readings: { 1: { brightness: 30 } },
  })

  const macAddress = report.mac.toUpperCase().match(/../g).join('-')
  t.strictSame(await call('get_device_state_by_mac', { locationUuid, macAddress }), report)
  t.match(await error('get_device_state_by_mac', { locationUuid, macAddress: '::' }), 'not found')
})

t.test('a device that never reported has an empty state, however the cloud says so', async (t) => {
  const { uuid, record } = demo.device('Ổ cắm máy in')
  for (const missing of ['404', 'empty', 'null', '{}', '[]']) {
    cloud.quirks.missing = missing
    t.strictSame(
      await call('get_device_state', { uuid }),
      { mac: record.mac, devId: uuid, state: {}, readings: {} },
      missing,
    )
  }
})

t.test('update_device sends only what changes, and reports what the cloud ignored', async (t) => {
  const home = await moveIn({ Sảnh: [lamp('Đèn', { record: { desc: 'cũ' } })], Bếp: [] })
  const { uuid } = home.user.devices[0]
  const [groupId, far] = [home.user.room('Bếp').uuid, home.user.addLocation('Quê')]
  await home.call('get_home')
  t.match(await home.call('update_device', { uuid, label: 'Đèn', desc: '', groupId }), {
    label: 'Đèn',
    desc: /^$/,
    groupId,
  })
  t.strictSame(cloud.writes[0].body, { uuid, desc: '', groupId })
  t.same(names((await home.control({ room: 'Bếp', power: 'on', dryRun: true })).results), ['Đèn'], 'the cache follows')

  t.match(await home.refusal('update_device', { uuid }), 'at least one')
  t.match(await home.refusal('update_device', { uuid, groupId: far.addRoom('Vườn').uuid }), 'another location')
  cloud.quirks.patch = 'ignores-location'
  t.match(await home.error('update_device', { uuid, locationId: far.uuid }), 'did not change locationId')
  t.match(await home.call('update_device', { uuid, label: 'Mới', locationId: far.uuid }), {
    label: 'Mới',
    notApplied: ['locationId'],
  })
  cloud.fail('reset', { method: 'PATCH' })
  t.match(await home.error('update_device', { uuid, label: 'Khác' }), 'may have happened')
})

t.test('a deleted device is gone at once', async (t) => {
  const home = await moveIn({ Sảnh: [lamp('Đèn')] })
  const { uuid } = home.user.devices[0]
  await home.call('get_device_state', { uuid })
  t.strictSame(await home.call('delete_device', { uuid }), { uuid, deleted: true })
  t.match(await home.refusal('control_device_simple', { uuid, action: 'turn_on' }), 'not found')
})

t.test('scenes are listed in words, without schedules, and run by name or uuid', async (t) => {
  const { total, scenes } = await call('list_scenes')
  t.same([total, names(scenes)], [4, ['Xem phim', 'Đi ngủ', 'Về nhà', 'Tắt phòng ngủ']])
  t.match(scenes, [
    { does: 'Đèn LED dây: brightness 20; Rèm cửa: cover close' },
    { does: 'Khoá cửa chính: lock', opensDoor: undefined },
    { does: 'Đèn hiên: power on', opensDoor: true },
    { does: 'all in Phòng ngủ: power off' },
  ])
  for (const scene of ['xem PHIM', scenes[0].uuid]) {
    t.match(await call('activate_scene', { scene }), { name: 'Xem phim', status: 'sent' })
    t.same(
      cloud.writes.map(({ body }) => body),
      [{ smid: 1, locId: locationUuid }],
    )
  }
  t.match(await error('activate_scene', { scene: 'Tưới cây buổi sáng' }), /not found.*Xem phim/)
})

t.test('a scene name in two locations needs the location', async (t) => {
  for (const house of cloud.users.twoHomes.locations) house.addScene('Tắt hết', [[house, [1, 0]]])
  t.match(await twoHomes.refusal('activate_scene', { scene: 'Tắt hết' }), /Nhà riêng.*Văn phòng/)
  t.match(await twoHomes.call('activate_scene', { scene: 'Tắt hết', location: 'Văn phòng' }), { location: 'Văn phòng' })
})

t.test('the deprecated names answer as their successors do', async (t) => {
  const successors = {
    fetchUser: 'fetch_user',
    get_devices: 'list_devices',
    get_locations: 'list_locations',
    get_groups: 'list_groups',
  }
  for (const [name, successor] of Object.entries(successors))
    t.strictSame(await call(name), await call(successor), name)
  t.equal(
    await call('get_definitions', { type: 'workflows' }),
    await call('get_device_documentation', { topic: 'control_guide' }),
  )
  t.match(await call('get_definitions', { type: 'entities' }), 'How a home is organised')
  t.match(await call('get_device_state', { deviceId: lampId }), { devId: lampId })
})
