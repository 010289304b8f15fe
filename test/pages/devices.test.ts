import t from 'tap'
import { escapeControls } from '../../src/base/control-characters.js'
import * as make from '../../src/demo/device-templates.js'
import { generations, tokenFor } from '../support/mcp.js'
import { names, startHomes, statuses } from '../tools/household.js'
import { signInToAccount, valuesOf, visitAccount } from './householder.js'
import { MARKUP } from './visitor.js'

const { gateway, cloud, moveIn } = await startHomes(t)

async function household(options = {}) {
  const rooms = {
    'Phòng khách': [make.lamp('Đèn trần'), make.lamp('Đèn thờ', { on: true }), make.plug('Bình nóng lạnh')],
    Sân: [make.wallSwitch('Relay 2', ['']), make.wallSwitch('Bảng A', ['', '']), make.lock('Khoá cửa chính')],
  }
  const home = await moveIn(rooms, options)
  const visitor = await signInToAccount(gateway, home.user)
  const uuid = (label) => home.user.device(label).uuid
  const save = (device, fields) =>
    visitor.post('devices', { device, names: '', kind: 'auto', access: 'full', ...fields })
  const stored = async () =>
    Object.fromEntries(await gateway.app.choices.read({ projectId: 'demo', userId: home.user.userId }))
  return { ...home, visitor, uuid, save, stored }
}

t.test('unknown switches come first, each device says what it is and why, and each gang has a form', async (t) => {
  const { visitor, uuid } = await household()
  const text = await visitor.open('/devices')
  t.match(
    text,
    /What do these switch\?.*Bảng A.*Relay 2 Switch, use not known · Sân.*Phòng khách.*Đèn trần Light, by its model/,
  )
  t.match(text, 'Bình nóng lạnh Heats up Plug, by its name')
  t.match(text, 'As a light or a fan, it would start with its room.')
  const board = uuid('Bảng A')
  t.same(valuesOf(visitor.page, 'device').slice(0, 4), [`${board}:1`, `${board}:2`, board, uuid('Relay 2')])
})

for (const generation of generations) {
  t.test(`what is saved holds at once for a client of ${generation}`, async (t) => {
    const { save, uuid, call, control, refused, visitor } = await household({ generation })
    await call('get_home')

    await save(uuid('Relay 2'), { kind: 'door', names: 'Gara, nhà xe' })
    t.match(visitor.text, /Relay 2 Door or gate, as you chose Also: Gara, nhà xe.*Saved\./)
    t.match(await refused({ devices: ['nhà xe'], power: 'on' }), 'allow_unlock')

    await save(`${uuid('Bảng A')}:2`, { kind: 'light', names: 'Đèn cổng' })
    t.same(statuses(await control({ room: 'Sân', type: 'light', power: 'on' })), { 'Đèn cổng': 'confirmed' })

    await save(uuid('Đèn thờ'), { access: 'named' })
    t.has(names((await control({ room: 'Phòng khách', type: 'light', power: 'off' })).skipped), ['Đèn thờ'])
    await save(uuid('Đèn thờ'), { access: 'view' })
    t.match(await refused({ devices: ['Đèn thờ'], power: 'off' }), 'only look')
    await save(uuid('Đèn thờ'), { access: 'hidden' })
    t.notMatch(JSON.stringify(await call('get_home')), 'Đèn thờ')
    t.match(visitor.text, 'Đèn thờ Hidden')
    await save(uuid('Đèn thờ'), {})
    t.same(statuses(await control({ devices: ['Đèn thờ'], power: 'off' })), { 'Đèn thờ': 'confirmed' })
  })
}

t.test('a lock stays a door whatever is sent, and the page says so', async (t) => {
  const { save, uuid, refused, visitor, stored } = await household()
  await save(uuid('Khoá cửa chính'), { kind: 'light', names: 'đèn thần' })
  t.match(visitor.text, 'Saved. As a lock or gate, it stays a door.')
  t.same(Object.values(await stored()), [{ names: ['đèn thần'] }])
  t.match(await refused({ devices: ['đèn thần'], lock: 'unlock' }), 'allow_unlock')
})

t.test('a bad value gets a message beside its field, what was typed stays, and nothing is saved', async (t) => {
  const { save, uuid, stored } = await household()
  const cases = [
    ['names', 'a, b, c, d, e, f', 'at most 5 names'],
    ['names', 'đ'.repeat(61), 'at most 60 characters'],
    ['names', 'đèn, ?!', 'a letter or a number'],
    ['names', 'đèn\u202eabc', 'invisible'],
    ['kind', 'heater', 'pick one'],
    ['access', 'constructor', 'pick one'],
    ['access', '', 'pick one'],
  ]
  for (const [field, value, message] of cases) {
    const typed = { names: 'của tôi', kind: 'fan', [field]: value }
    const { status, html } = await save(uuid('Relay 2'), typed)
    t.equal(status, 400)
    t.match(html, new RegExp(`id="${field}-note-${uuid('Relay 2')}" role="alert">[^<]*${message}`))
    t.match(html, `name="names" value="${escapeControls(typed.names)}"`)
    if (field !== 'kind') t.match(html, 'value="fan" selected')
  }
  t.same(await stored(), {})
})

t.test('names are tidied and shown as text, and a field that is left out keeps its value', async (t) => {
  const { save, uuid, visitor, stored } = await household()
  const long = 'ệ'.repeat(60)
  await save(uuid('Đèn trần'), { names: ` đèn   to ,,đèn to，${long.normalize('NFD')}, "${MARKUP},`, access: 'hidden' })
  t.notMatch(visitor.page.html, '<img')
  await visitor.post('devices', { device: uuid('Đèn trần'), kind: 'other' })
  t.same(Object.values(await stored()), [{ names: ['đèn to', long, `"${MARKUP}`], kind: 'other', access: 'hidden' }])
})

t.test('a change leaves an audit line without names', async (t) => {
  const { save, uuid, user } = await household()
  await save(`${uuid('Bảng A')}:2`, { names: 'Bí mật', access: 'view' })
  const lines = gateway.logs.filter((line) => line.audit && line.user === user.userId)
  const targets = [{ uuid: uuid('Bảng A'), element: 2 }]
  t.match(lines, [{ action: 'choose', client: 'householder', args: { access: 'view', names: 1 }, targets }])
  t.notMatch(JSON.stringify(gateway.logs), /Bí mật|Bảng A/)
})

t.test('only its own householder changes a device, from a form that we served', async (t) => {
  const { save, uuid, user, stored } = await household()
  const device = uuid('Đèn trần')
  t.equal((await save(device, { access: 'hidden', form_token: 'made-up' })).status, 403)
  for (const other of [cloud.users.demo.device('Cổng').uuid, `${uuid('Bảng A')}:9`, `${device}:9`, ''])
    t.equal((await save(other, { access: 'hidden' })).status, 404)
  t.equal((await (await visitAccount(gateway.url)).post('devices', { device, access: 'hidden' })).status, 403)

  const headers = { authorization: `Bearer ${await tokenFor(gateway, { email: user.email, password: user.password })}` }
  const page = await (await fetch(`${gateway.url}/account/devices`, { headers })).text()
  t.match(page, 'name="password"')
  t.notMatch(page, 'Đèn trần')
  const body = new URLSearchParams({ device, access: 'hidden' })
  t.equal((await fetch(`${gateway.url}/account/devices`, { method: 'POST', headers, body })).status, 403)
  t.same(await stored(), {})
})

t.test('trying a name says what it would reach and what would hold it back, and sends nothing', async (t) => {
  const { save, uuid, visitor } = await household()
  const tried = async (name, language?) => visitor.open(`/devices?try=${encodeURIComponent(name)}`, language)
  await save(uuid('Đèn thờ'), { access: 'named' })
  await save(uuid('Relay 2'), { access: 'hidden' })
  await save(`${uuid('Bảng A')}:1`, { kind: 'fan', access: 'view' })
  const cases = {
    'đèn phòng khách': 'reaches: Đèn trần Phòng khách Đèn thờ Phòng khách Left alone: you chose “Only when named”.',
    'den tho': 'reaches: Đèn thờ Phòng khách You chose “Only when named”, and this names it.',
    đèn: 'has to ask which: Đèn trần Phòng khách Đèn thờ',
    'Bảng A': 'has to ask which: Bảng A 1 Sân Bảng A 2',
    quạt: 'reaches: Bảng A 1 Sân It cannot be changed',
    'khoá cửa chính': 'A door: it opens only to an assistant that may unlock.',
    khoá: 'A door: it does not open by these words',
    'bình nóng lạnh': 'It heats up, so it starts only when named',
    'relay 2': 'because you have hidden: Relay 2',
    'phòng khách': 'is a room.',
    'đèn trầm': 'Perhaps you mean: Đèn trần',
    'máy giặt': 'reaches nothing. You can give',
  }
  for (const [name, answer] of Object.entries(cases)) t.match(await tried(name), answer, name)
  t.match(await tried('đèn', 'vi'), 'trợ lý phải hỏi lại: Đèn trần')
  t.same(cloud.writes, [])
})

t.test('a home of 2,000 devices is paged and searched, and saving comes back to the same place', async (t) => {
  const visitor = await signInToAccount(gateway, cloud.addLargeHome(2000))
  t.match(await visitor.open('/devices?page=999'), 'Page 67 of 67')
  t.match(await visitor.open('/devices?page=x'), 'Page 1 of 67')
  t.equal(valuesOf(visitor.page, 'device').length, 30)
  t.ok(visitor.page.html.length < 100_000)
  t.match(await visitor.open('/devices?q=nowhere'), 'No devices found.')

  t.match(await visitor.open('/devices?q=den+ngu&page=2'), /200 devices found.*Page 2 of 7/)
  const listed = valuesOf(visitor.page, 'device')
  await visitor.post('devices?q=den+ngu&page=2', { device: listed[5], access: 'view' })
  t.match(visitor.text, /200 devices found.*Saved\..*Page 2 of 7/)
  t.same(valuesOf(visitor.page, 'device'), listed)

  await visitor.open('/devices')
  const [unknown] = valuesOf(visitor.page, 'device').slice(-1)
  await visitor.post('devices', { device: unknown, kind: 'fan' })
  t.match(visitor.text, /The device you changed Ổ cắm 30 Fan, as you chose.*Saved\..*Page 1 of 67/)
})

t.test('a switch of one gang is found by that gang’s label, and namesakes by their location', async (t) => {
  const { user } = await moveIn({ Sân: [make.wallSwitch('Công tắc 7', ['Bơm'])] })
  t.match(await (await signInToAccount(gateway, user)).open('/devices?q=bom'), /1 device found.*Bơm \(Công tắc 7\)/)
  const twoHomes = await signInToAccount(gateway, cloud.users.twoHomes)
  t.match(await twoHomes.open('/devices'), /Phòng khách Nhà riêng.*Phòng khách Văn phòng/)
})

t.test('a home without devices says so', async (t) => {
  t.match(await (await signInToAccount(gateway, cloud.users.empty)).open('/devices'), 'no devices of its own')
})
