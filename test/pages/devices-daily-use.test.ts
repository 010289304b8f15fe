import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { possibleTargets } from '../../src/home/names/command-targets.js'
import { startHomes, statuses } from '../tools/household.js'
import { signInToAccount, valuesOf } from './householder.js'

const { gateway, cloud, moveIn } = await startHomes(t)

async function household() {
  const home = await moveIn({
    'Phòng khách': [make.lamp('Đèn trần'), make.lamp('Đèn thờ'), make.ac('Điều hoà'), make.curtain('Rèm cửa')],
    'Hành lang': [make.wallSwitch('Bảng A', ['Đèn hành lang', 'Đèn bếp'], { on: true })],
    Bếp: [make.lamp('Đèn đảo', { on: true }), make.fan('Quạt hút')],
    Sân: [make.plug('Bơm'), make.gate('Cổng'), make.lock('Khoá cửa chính')],
  })
  const visitor = await signInToAccount(gateway, home.user)
  const uuid = (label) => home.user.device(label).uuid
  const save = (device, fields) => visitor.post('devices', { device, ...fields })
  const stored = async () =>
    Object.fromEntries(await gateway.app.choices.read({ projectId: 'demo', userId: home.user.userId }))
  return { ...home, visitor, uuid, save, stored }
}

const UNTOUCHED = { was_names: '', was_kind: 'auto', was_access: 'full', names: '', kind: 'auto', access: 'full' }

t.test('an old tab changes only what was changed in it, also after it was refused once', async (t) => {
  const { save, uuid, stored, visitor } = await household()
  await save(uuid('Bơm'), { ...UNTOUCHED, access: 'hidden' })
  const { html } = await save(uuid('Bơm'), { ...UNTOUCHED, names: '?' })
  t.match(html, 'value="hidden" checked', 'the form that comes back has what was saved since')
  await save(uuid('Bơm'), { ...UNTOUCHED, names: 'máy tưới' })
  await save(uuid('Bơm'), { ...UNTOUCHED, kind: 'other' })
  t.same(Object.values(await stored()), [{ access: 'hidden', names: ['máy tưới'], kind: 'other' }])
  t.match(visitor.text, 'Bơm Hidden')
})

t.test('forms that arrive together all count, and a repeated one is carried out again', async (t) => {
  const { save, uuid, stored } = await household()
  const forms = [{ access: 'view' }, { names: 'tưới' }, { kind: 'other' }]
  await Promise.all(forms.map((fields) => save(uuid('Bơm'), fields)))
  t.same(Object.values(await stored()), [{ access: 'view', names: ['tưới'], kind: 'other' }])
  for (const access of ['hidden', 'full', 'hidden']) await save(uuid('Bơm'), { access })
  t.match(Object.values(await stored()), [{ access: 'hidden' }])
})

t.test('a form that came too late is shown again as it was filled in, and is not saved', async (t) => {
  const { save, uuid, stored } = await household()
  const { html } = await save(uuid('Bơm'), { ...UNTOUCHED, names: 'máy tưới', form_token: 'old' })
  t.match(html, /<details class="entry" open>.*?name="names" value="máy tưới"/s)
  t.same(await stored(), {})
})

t.test('a gang is given a room of its own, from the rooms of its home', async (t) => {
  const { save, uuid, user, control, visitor, stored } = await household()
  const [gang, kitchen] = [`${uuid('Bảng A')}:2`, user.room('Bếp').uuid]
  const elsewhere = user.addLocation('Quê').addRoom('Bếp quê').uuid
  t.equal((await save(gang, { room: elsewhere })).status, 400)
  t.equal((await save(uuid('Bơm'), { room: kitchen })).status, 400, 'a whole device is moved in the app')

  await save(gang, { room: kitchen })
  t.match(visitor.text, 'Đèn bếp Button 2 · Light, by its name · Bếp')
  t.match(visitor.page.html, `value="${kitchen}" selected`)
  const answer = await control({ room: 'Bếp', type: 'light', power: 'off' })
  t.same(statuses(answer), { 'Đèn đảo': 'confirmed', 'Đèn bếp': 'confirmed' })
  t.match(await visitor.open('/devices?q=bep'), 'Bảng A')
  await save(gang, { room: '' })
  t.same(await stored(), {})
})

t.test('the search takes a room, a kind, a type, an everyday word or the start of a word', async (t) => {
  const visitor = await signInToAccount(gateway, cloud.addLargeHome(400))
  const cases = {
    'Phòng 3': 10,
    'phong 3': 10,
    'đèn phòng 3': 5,
    'Đèn bàn 3': 1,
    fan: 40,
    fans: 40,
    quạt: 40,
    'máy lạnh': 40,
    'desk lamp': 40,
    plugs: 40,
    sensor: 40,
    thermometer: 40,
    tườ: 40,
  }
  for (const [search, count] of Object.entries(cases))
    t.match(await visitor.open(`/devices?q=${encodeURIComponent(search)}`), ` ${count} device`, search)
})

t.test('the devices that have a choice are listed apart, hidden ones too', async (t) => {
  const { save, uuid, visitor } = await household()
  t.notMatch(await visitor.open('/devices'), 'With a choice')
  await save(uuid('Bơm'), { access: 'hidden' })
  await save(`${uuid('Bảng A')}:1`, { names: 'đèn lối đi' })
  t.match(await visitor.open('/devices?chosen=1'), 'With a choice of yours (2)')
  t.same(
    new Set(valuesOf(visitor.page, 'device').map((one) => one.split(':')[0])),
    new Set([uuid('Bơm'), uuid('Bảng A')]),
  )
  t.match(await visitor.open('/devices?q=pump'), /1 device found.*Bơm Hidden/)

  await visitor.post('devices?chosen=1', { device: uuid('Bơm'), access: 'full' })
  t.match(visitor.text, /With a choice of yours \(1\).*The device you changed Bơm/)
})

t.test('a name that takes over a room’s words or clashes with a device gets a warning', async (t) => {
  const { save, uuid, visitor } = await household()
  const cases = {
    'đèn phòng khách': 'now means only this device. These words no longer reach Đèn thờ (Phòng khách).',
    đèn: /no longer reach .* and 1 more\./,
    'phong khach': 'is also the name of a room: Phòng khách.',
    khách: 'is also the name of a room: Phòng khách.',
    'den tho': 'is also the name of Đèn thờ (Phòng khách).',
    'Đèn bếp': 'is also the name of Đèn bếp (Hành lang).',
  }
  for (const [names, warning] of Object.entries(cases)) {
    await save(uuid('Đèn trần'), { names })
    t.match(visitor.text, warning, names)
  }
  t.match(await visitor.open('/devices', 'vi'), 'cũng là tên của Đèn bếp', 'the warning stays')

  await save(uuid('Đèn trần'), { names: 'đèn to, đèn trần' })
  await save(uuid('Điều hoà'), { names: 'máy lạnh phòng khách' })
  await save(uuid('Bơm'), { names: 'sân', access: 'hidden' })
  t.notMatch(visitor.page.html, 'notice warning')
})

t.test('the name box understands a whole command, and a scene’s name', async (t) => {
  const { house, user, visitor } = await household()
  house.addScene('Đi ngủ', [[user.device('Đèn trần'), [1, 0]]])
  house.addScene('Tắt xem phim', [[user.device('Đèn trần'), [1, 1]]])
  house.addScene('Mở cổng sau', [[user.device('Cổng'), [2, 1]]])
  const livingRoomLights = 'reaches: Đèn trần Phòng khách Đèn thờ Phòng khách'
  const cases = {
    'tắt đèn phòng khách': livingRoomLights,
    'Hãy bật hết đèn ở phòng khách lên nhé!': livingRoomLights,
    'turn the lights in phòng khách off': livingRoomLights,
    'tat den tho di': 'reaches: Đèn thờ Phòng khách',
    'tắt tất cả đèn': `${livingRoomLights} Đèn hành lang Hành lang Đèn bếp Hành lang Đèn đảo Bếp`,
    'bật đèn': /^could mean several things/,
    'bật máy lạnh 26 độ': 'reaches: Điều hoà Phòng khách',
    'set the AC to 24': 'reaches: Điều hoà Phòng khách',
    'giảm độ sáng đèn thờ xuống 30%': 'reaches: Đèn thờ Phòng khách',
    'Turn on the pump for 15 minutes': 'reaches: Bơm Sân',
    'bật bơm trong 15 phút': 'reaches: Bơm Sân',
    'turn off the pump in 15 minutes': 'reaches: Bơm Sân',
    'kéo rèm lại': 'reaches: Rèm cửa Phòng khách',
    'mở khoá cửa chính': /^reaches: Khoá cửa chính Sân A door: it opens only/,
    'mở cổng': /^reaches: Cổng Sân A door/,
    'lights in bếp': /^reaches: Đèn đảo Bếp Đèn bếp Hành lang Left alone: its name says that room/,
    'tắt phòng khách': /^is a room/,
    'tắt đèn trầm': /Perhaps you mean: Đèn trần/,
    'bật máy giặt': /^reaches nothing\. You can/,
    'đi ngủ': 'runs the scene: Đi ngủ',
    'chạy kịch bản đi ngủ': 'runs the scene: Đi ngủ',
    'run the Đi ngủ scene': 'runs the scene: Đi ngủ',
    'tắt xem phim': 'runs the scene: Tắt xem phim',
    'xem phim': /^reaches nothing/,
    'mở cổng sau': /^runs the scene: Mở cổng sau It may open a door/,
  }
  for (const [said, expected] of Object.entries(cases)) {
    const text = await visitor.open(`/devices?try=${encodeURIComponent(said)}`)
    const answer = text.split(`“${said}” `)[1].split(' Bếp Đèn đảo Light')[0]
    if (typeof expected === 'string') t.equal(answer, expected, said)
    else t.match(answer, expected, said)
  }
  t.same(cloud.writes, [])
})

t.test('a long command is cut in only a few ways', async (t) => {
  t.ok(possibleTargets(`${'tắt '.repeat(24)}đèn${' lên'.repeat(24)}`).length <= 18)
})
