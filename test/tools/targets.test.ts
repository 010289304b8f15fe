import fc from 'fast-check'
import t from 'tap'
import { bulb, fan, lamp, plug, wallSwitch } from '../../src/demo/device-templates.js'
import { names, sent, startHomes, statuses } from './household.js'

const { cloud, signIn, moveIn } = await startHomes(t)
const { control, refused } = await signIn()
const twoHomes = await signIn(cloud.users.twoHomes)
const { demo } = cloud.users
const planned = async (args, home = { control }) => names((await home.control({ ...args, dryRun: true })).results)

t.test('a room that does not exist sends nothing, and the error lists the rooms', async (t) => {
  t.match(await refused({ room: 'Nhà tắm', power: 'off' }), /Nothing was sent.*Phòng khách.*Sân trước/)
  t.match(await refused({ room: 'Nhà tắm', all: true, power: 'off' }), 'not found')
  t.match(await refused({ all: true, location: 'Nhà quê', power: 'off' }), 'Nhà Hà Nội')
})

t.test('a blank target never means everywhere', async (t) => {
  for (const targets of [
    {},
    { room: ' ' },
    { room: null },
    { devices: [] },
    { all: false },
    { type: 'light' },
    { except: ['Tivi'] },
  ]) {
    t.match(await refused({ ...targets, power: 'off' }), /devices, a room, or all/, JSON.stringify(targets))
  }
  await refused({ devices: [''], power: 'off' })
  await refused({ room: '?', power: 'off' })
})

t.test('a name in two rooms sends nothing, and works with its room', async (t) => {
  t.match(await refused({ devices: ['Quạt trần'], power: 'on' }), /Phòng khách.*Phòng ngủ/)
  for (const targets of [
    { devices: ['Quạt trần'], room: 'phong ngu' },
    { devices: ['quạt trần phòng ngủ'] },
    { devices: ['Bedroom quat tran'] },
  ]) {
    await control({ ...targets, power: 'on' })
    t.same(
      cloud.commands.map(({ uuid }) => uuid),
      [demo.device('Quạt trần', 'Phòng ngủ').uuid],
      JSON.stringify(targets),
    )
  }
})

t.test('one unknown name among several sends nothing', async (t) => {
  const three = ['Đèn trần', 'Đèn chùm', 'Đèn bếp']
  t.match(await refused({ devices: three, power: 'off' }), 'Đèn chùm')
  t.match(await refused({ all: true, except: three, power: 'off' }), 'Đèn chùm')
})

t.test('a typo only suggests, and a device in another room is pointed out', async (t) => {
  t.match(await refused({ devices: ['Đèn trânf'], power: 'off' }), /Did the user mean "Đèn trần"/)
  t.match(await refused({ devices: ['Đèn bếp'], room: 'Phòng ngủ', power: 'off' }), /There is "Đèn bếp" in "Phòng bếp"/)
})

t.test('a device answers to its uuid, its mac and uuid:element', async (t) => {
  const { uuid, record } = demo.device('Đèn bếp')
  for (const name of [uuid, `${uuid}:1`, record.mac.toUpperCase().match(/../g)!.join(':')]) {
    t.same(await planned({ devices: [name], power: 'off' }), ['Đèn bếp'], name)
  }
  t.same(await planned({ devices: [`${demo.device('Công tắc sân').uuid}:2`], power: 'on' }), ['Bơm'])
  await refused({ devices: [`${uuid}:2`], power: 'off' })
})

t.test('a room is found by its description, and a tag is a room too', async (t) => {
  t.same(await planned({ room: 'kitchen', type: 'light', power: 'off' }), ['Đèn bếp'])
  t.same(await planned({ room: 'Tầng 2', power: 'off' }), ['Đèn ngủ', 'Đèn bàn'])
})

t.test('"Tầng 1" is not "Tầng 10"', async (t) => {
  await twoHomes.control({ room: 'Tầng 1', power: 'off' })
  t.same(sent(cloud), { 'Đèn sảnh': [[1, 0]] })
  t.match(await twoHomes.refused({ room: 'Tầng', power: 'off' }), /Tầng 1".*Tầng 10/)
})

t.test('matches in two locations send nothing until one is named', async (t) => {
  for (const targets of [
    { room: 'Phòng khách' },
    { all: true },
    { all: true, type: 'light' },
    { devices: ['Đèn trần'] },
  ]) {
    t.match(await twoHomes.refused({ ...targets, power: 'off' }), /Nhà riêng.*Văn phòng/, JSON.stringify(targets))
  }
  t.same(await planned({ room: 'Phòng khách', location: 'van phong', power: 'off' }, twoHomes), ['Đèn trần'])
  t.same(await planned({ all: true, fanSpeed: 'low' }, twoHomes), ['Quạt cây'], 'only one location has a fan')
})

t.test('the lights of a wall switch are the gangs whose labels say so, or leave it to the switch', async (t) => {
  const home = await moveIn({ Hiên: [wallSwitch('Công tắc đèn', ['Đèn hiên', 'Bơm', 'Quạt hút', '', 'Porch lamp'])] })
  await home.control({ room: 'Hiên', type: 'light', power: 'on' })
  t.match(cloud.commands, { length: 1, 0: { elementIds: [1, 4, 5], command: [1, 1] } })
  t.same(await planned({ all: true, type: 'fan', power: 'on' }, home), ['Quạt hút'])
})

t.test('switching a room off spares its plugs and switches', async (t) => {
  const result = await control({ room: 'Phòng khách', power: 'off' })
  t.same(Object.keys(sent(cloud)).sort(), [
    'Quạt trần',
    'Tivi',
    'Điều hoà phòng khách',
    'Đèn LED dây',
    'Đèn cây',
    'Đèn trần',
  ])
  t.match(
    result.skipped.find(({ name }) => name === 'Ổ cắm wifi'),
    { reason: /only if the user names it/ },
  )
  const home = await moveIn({ Bếp: [wallSwitch('Công tắc', ['', '']), plug('Tủ lạnh'), plug('Đèn cây')] })
  const kitchen = await home.control({ room: 'Bếp', power: 'off' })
  t.same([names(kitchen.results), names(kitchen.skipped)], [['Đèn cây'], ['Công tắc', 'Tủ lạnh']])
  t.same(await planned({ room: 'Bếp', type: 'plug', power: 'off' }, home), ['Tủ lạnh'], 'unless their type is given')
})

t.test('switching a room on means its lights, or its air conditioner if a temperature comes with it', async (t) => {
  t.same(await planned({ room: 'Phòng ngủ', power: 'on' }), ['Đèn ngủ'])
  t.same(await planned({ room: 'Phòng ngủ', power: 'on', temperature: 25 }), ['Điều hoà phòng ngủ'])
  t.same(await planned({ room: 'Phòng ngủ', power: 'on', fanSpeed: 'high' }), ['Quạt trần'], 'a speed means the fan')
})

t.test('a whole switch with gangs of different types sends nothing, and the error lists the gangs', async (t) => {
  t.match(await refused({ devices: ['Công tắc sân'], power: 'on' }), /Đèn hiên.*Bơm/)
  t.match(await refused({ devices: [demo.device('Công tắc sân').uuid], power: 'on' }), /Đèn hiên.*Bơm/)
  t.same(await planned({ devices: ['Công tắc sân'], type: 'light', power: 'on' }), ['Đèn hiên'])
  const home = await moveIn({
    Sảnh: [wallSwitch('Công tắc', ['Đèn trái', 'Đèn phải']), wallSwitch('Đèn sân', ['Đèn sân', 'Bơm'])],
  })
  t.same(await planned({ devices: ['Công tắc'], power: 'on' }, home), ['Đèn trái', 'Đèn phải'])
  t.same(await planned({ devices: ['Đèn sân'], power: 'on' }, home), ['Đèn sân'], 'a gang outranks its switch')
})

t.test("some words of a switch's name mean the switch, not its one unnamed gang", async (t) => {
  const home = await moveIn({ Sảnh: [wallSwitch('Công tắc sân', ['Đèn hiên', '']), bulb('Đèn sảnh')] })
  t.match(await home.refused({ devices: ['Công tắc'], power: 'on' }), /Đèn hiên.*Công tắc sân 2/)
  t.same(await planned({ devices: ['sân 2'], power: 'on' }, home), ['Công tắc sân 2'])
  t.same(await planned({ all: true, except: ['Công tắc'], power: 'off' }, home), ['Đèn sảnh'])
})

t.test('except spares a room among the targets, although one elsewhere fits the name better', async (t) => {
  const home = await moveIn({ 'Phòng ngủ': [bulb('Đèn A')], 'Phòng ngủ con': [bulb('Đèn B')], Gác: [bulb('Đèn C')] })
  home.house.addTag('Tầng 2', [home.user.device('Đèn B'), home.user.device('Đèn C')])
  t.same(await planned({ room: 'Tầng 2', except: ['Phòng ngủ'], power: 'off' }, home), ['Đèn C'])
  t.same(await planned({ all: true, except: ['Đèn A', 'Phòng ngủ'], power: 'off' }, home), ['Đèn C'])
})

t.test('except leaves out rooms, devices and single gangs', async (t) => {
  const except = ['Phòng khách', 'den ban', 'Đèn hiên', 'Đèn vườn']
  t.same(await planned({ all: true, type: 'light', except, power: 'off' }), ['Đèn ngủ', 'Đèn bếp'])
  t.notOk((await planned({ all: true, except: ['Quạt trần'], power: 'off' })).includes('Quạt trần'), 'every match')
  t.match(await refused({ room: 'Phòng bếp', except: ['Phòng bếp'], power: 'off' }), 'No device fits')

  const home = await moveIn({ Sảnh: [wallSwitch('Công tắc', ['', '', ''])] })
  await home.control({ devices: ['Công tắc'], except: [`${home.user.devices[0].uuid}:2`], power: 'on' })
  t.same(
    cloud.commands.map(({ elementIds }) => elementIds),
    [[1, 3]],
  )
})

t.test('a device that is named twice gets one command', async (t) => {
  const result = await control({ devices: ['Đèn bếp', 'den bep', demo.device('Đèn bếp').uuid], power: 'off' })
  t.same([result.results.length, sent(cloud)], [1, { 'Đèn bếp': [[1, 0]] }])
})

t.test('a device added a moment ago is found although the home is cached', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn cũ')] })
  await home.call('get_home')
  home.house.addRoom('Gác', [bulb('Đèn mới')])
  t.same(statuses(await home.control({ room: 'Gác', power: 'on' })), { 'Đèn mới': 'confirmed' })
})

t.test('a name given a moment ago outranks a cached one that merely holds its words', async (t) => {
  const home = await moveIn({ 'Gác xép': [bulb('Đèn bàn học'), plug('Đèn cây')] })
  await home.call('get_home')
  home.house.addDevice(bulb('Đèn bàn'))
  t.same(await planned({ devices: ['Đèn bàn'], power: 'on' }, home), ['Đèn bàn'])
  home.house.addRoom('Gác', [bulb('Đèn gác')])
  t.same(await planned({ room: 'Gác', power: 'on' }, home), ['Đèn gác'])
  home.user.device('Đèn cây').record.label = 'Tủ lạnh'
  t.same(await planned({ room: 'Gác xép', power: 'off' }, home), ['Đèn bàn học'], 'nor is a plug what it used to be')

  const other = await moveIn({ Gác: [bulb('Đèn gác'), bulb('Đèn bàn học'), bulb('Đèn cũ')] })
  await other.call('get_home')
  other.user.device('Đèn cũ').record.label = 'Đèn bàn'
  t.same(await planned({ all: true, except: ['Đèn bàn'], power: 'off' }, other), ['Đèn gác'], 'also in except')
})

t.test('a command takes at most 200 targets', async (t) => {
  const home = await signIn(cloud.addLargeHome(410))
  t.match(await home.refused({ all: true, type: 'light', power: 'off' }), /205 targets.*at most 200/)
})

const syllable = fc.constantFrom(
  'đèn',
  'den',
  'bàn',
  'bán',
  'ban',
  'hoà',
  'quạt',
  'trần',
  'thủy',
  'lamp',
  '1',
  '10',
  '(A)',
  'ß',
)
const label = fc.array(syllable, { minLength: 1, maxLength: 3 }).map((words) => words.join(' '))

t.test('every printed name resolves to its device, in any case and Unicode form', async (t) => {
  const homes = fc.sample(fc.uniqueArray(label, { minLength: 12, maxLength: 12 }), { seed: 2026, numRuns: 6 })
  for (const [room, whole, left, right, ...labels] of homes) {
    const home = await moveIn({
      [room]: [wallSwitch(whole, [left, right, '']), ...labels.map((one) => lamp(one)), fan(' ')],
    })
    const { devices } = await home.call('get_home')
    const expected = devices.map(({ uuid, element }) => [uuid, element])
    for (const respell of [(text) => text, (text) => text.normalize('NFD'), (text) => text.toUpperCase()]) {
      const args = { devices: names(devices).map(respell), room: respell(devices[0].room), power: 'on', dryRun: true }
      t.same(
        (await home.control(args)).results.map(({ uuid, element }) => [uuid, element]),
        expected,
      )
    }
  }
})

t.test('whatever is asked, a refused call sends nothing and any other sends only to its results', async (t) => {
  const { client } = await signIn(demo)
  const name = fc.constantFrom(
    'Đèn trần',
    'Quạt trần',
    'den',
    'Cổng',
    'Bơm',
    'Công tắc sân',
    'Tivi',
    'Rèm cửa',
    'khoá',
    'lạ',
  )
  const target = fc.oneof(
    fc.record({ devices: fc.array(name, { maxLength: 2 }) }),
    fc.record({ room: fc.constantFrom('Phòng khách', 'Phòng', 'Lối vào', 'Sân trước', 'Nhà tắm') }),
    fc.constant({ all: true, location: 'Nhà Hà Nội' }),
  )
  const narrowing = fc.oneof(
    fc.constant({}),
    fc.record({ type: fc.constantFrom('light', 'gate', 'ac') }),
    fc.record({ except: fc.array(name, { maxLength: 1 }) }),
  )
  const request = fc.tuple(target, narrowing).map(([one, other]) => ({ ...one, ...other }))
  const change = fc.constantFrom(
    { power: 'off' },
    { brightness: 0 },
    { cover: 'open' },
    { lock: 'unlock' },
    { temperature: 72 },
    { irKey: 'mute' },
  )
  let refusals = 0
  const cases = fc.sample(fc.tuple(request, change), { seed: 2026, numRuns: 100 })
  for (const [targets, changes] of cases) {
    cloud.reset()
    const result = await client.callTool({ name: 'control_home', arguments: { ...targets, ...changes } })
    const rows =
      result.structuredContent?.results.filter(({ status }) => !['unsupported', 'denied'].includes(status)) ?? []
    const reached = new Set(cloud.commands.map(({ uuid }) => uuid))
    if (result.isError) refusals++
    const stray =
      reached.size !== new Set(rows.map(({ uuid }) => uuid)).size || rows.some(({ uuid }) => !reached.has(uuid))
    if (stray || reached.has(demo.device('Cổng').uuid)) t.fail(JSON.stringify({ targets, changes, sent: sent(cloud) }))
  }
  t.ok(refusals > 15 && refusals < cases.length - 15, `${refusals} of ${cases.length} were refused`)
})
