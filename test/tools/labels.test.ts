import t from 'tap'
import { ac, bulb, colorLamp, curtain, device, lamp, plug, wallSwitch } from '../../src/demo/device-templates.js'
import { sent, startHomes, statuses } from './household.js'

const { cloud, moveIn, signIn } = await startHomes(t)
const [on, off] = [
  [1, 1],
  [1, 0],
]
const plugs = (labels, options?) => labels.map((label) => plug(label, options))
const reached = () => Object.keys(sent(cloud)).sort()
const gangs = () => cloud.commands.flatMap(({ label, elementIds }: any) => elementIds.map((id) => `${label}:${id}`))
const ofElements = (label, typeId, ...elements) => ({ label, typeId, elements })

t.test('a relay that is labelled as a door opens only with allow_unlock', async (t) => {
  const doors = ['Gara', 'Cửa chính', 'Cửa nhà xe', 'Front door', 'Gate opener']
  doors.push('CUA HONG', '🚪 Cửa sau', 'Công tắc wifi cửa cuốn', 'Garage door WiFi', 'Tầng 1 - Khoá vân tay')
  const { user, refused } = await moveIn({ Sân: plugs(doors) })
  const { control } = await signIn(user, { allow_unlock: true })
  for (const door of doors) t.match(await refused({ devices: [door], power: 'on' }), /denied.*allow_unlock/, door)
  await control({ devices: doors, power: 'on' })
  t.same(reached(), doors.toSorted())
})

t.test('a curtain motor that is labelled as a door does not open with the curtains', async (t) => {
  const curtains = ['Cửa sổ', 'Patio door blinds', 'Rèm cửa chính', 'Voan cửa ban công']
  const doors = ['Cửa cuốn', 'cua cuon gara', 'Roller shutter']
  const home = await moveIn({ Sảnh: [...curtains, ...doors].map((label) => curtain(label)) }, { allow_unlock: true })
  for (const targets of [{ all: true, type: 'curtain' }, { room: 'Sảnh' }, { devices: ['rèm sảnh'] }]) {
    for (const change of [{ cover: 'open' }, { coverPercent: 30 }]) {
      await home.control({ ...targets, ...change })
      t.same(reached(), curtains, JSON.stringify([targets, change]))
    }
  }
})

t.test('a known thing by a door is no door', async (t) => {
  const things = ['Quạt garage', 'Bơm cạnh cổng', 'Camera cổng', 'Chuong cua', 'Garage freezer', 'Gara - Đèn']
  const { control } = await moveIn({ Sân: plugs(things) })
  await control({ devices: things, power: 'on' })
  t.same(reached(), things.toSorted())
})

t.test('what heats or sterilises starts only when named, and goes off with the room', async (t) => {
  const relays = ['Đèn sưởi', 'Đèn UV diệt khuẩn', 'DEN SUOI 2', 'Heat lamp', 'Quạt sưởi', 'Bình nóng lạnh']
  const heaters = [...relays, 'Đèn hồng ngoại']
  const { control } = await moveIn({ 'Nhà tắm': [bulb('Đèn gương'), lamp('Đèn hồng ngoại'), ...plugs(relays)] })
  const groups = [{ room: 'Nhà tắm' }, { all: true }, { all: true, type: 'light' }, { devices: ['đèn nhà tắm'] }]
  for (const targets of groups) {
    await control({ ...targets, power: 'on' })
    t.same(reached(), ['Đèn gương'], JSON.stringify(targets))
  }
  await control({ devices: heaters, power: 'on' })
  t.same(reached(), heaters.toSorted())
  await control({ room: 'Nhà tắm', power: 'off' })
  t.same(reached(), [...heaters, 'Đèn gương'].sort())
})

t.test('a heater starts by part of its name only if that part says that it heats', async (t) => {
  const { control, refused } = await moveIn({
    WC: [plug('Bình nóng lạnh'), wallSwitch('Công tắc WC', ['Đèn gương', 'Đèn sưởi'])],
  })
  t.match(await refused({ devices: ['bình'], power: 'on' }), /denied.*heats/)
  t.same(statuses(await control({ devices: ['nóng lạnh'], power: 'on' })), { 'Bình nóng lạnh': 'confirmed' })
  t.same(statuses(await control({ devices: ['Công tắc WC'], power: 'on' })), {
    'Đèn gương': 'confirmed',
    'Đèn sưởi': 'denied',
  })
})

t.test('everything off leaves on what feeds more than lamps, and names it', async (t) => {
  const mixed = ['Đèn + tủ đông', 'Bơm và đèn hồ cá', 'Đèn - Tủ lạnh', 'Lights & router', 'den/wifi']
  const others = ['Nồi cơm điện', 'Sưởi bể cá', 'Aquarium heater', 'Tủ lạnh']
  const { control } = await moveIn({ Bếp: plugs([...mixed, ...others, 'Đèn sân và vườn'], { on: true }) })
  const { note } = await control({ all: true, power: 'off' })
  t.same(sent(cloud), { 'Đèn sân và vườn': [off] })
  t.match(note, `: ${mixed.map((label) => `"${label}"`).join(', ')}.`)
})

t.test('lights off reaches every relay and gang that is a lamp, and names those of unknown kind', async (t) => {
  const lamps = ['Downlight', 'LED dây', 'Âm trần', 'bong tuyp', 'Chandelier', 'Light - Garage']
  const { control } = await moveIn({
    Sân: [
      ...plugs([...lamps, 'Relay 2', 'Máy bơm'], { on: true }),
      plug('Relay 3'),
      wallSwitch('Đèn sân', ['Trái', 'Phải'], { on: true }),
      wallSwitch('Porch lights', ['1', 'Pump', 'Fan', 'Tủ kem'], { on: true }),
      wallSwitch('Quạt hiên', ['Số 1', 'Đèn hắt'], { on: true }),
    ],
  })
  const { note } = await control({ all: true, type: 'light', power: 'off' })
  const expected = [...lamps.map((label) => `${label}:1`), 'Đèn sân:1', 'Đèn sân:2', 'Porch lights:1', 'Quạt hiên:2']
  t.same(gangs().sort(), expected.sort())
  t.match(note, /^Left on[^.]*: "Relay 2"\./)
})

t.test('a fan with a lamp is two appliances, by their labels or by what each can do', async (t) => {
  const spinning = { values: [off, [17, 1], [18, 255], [19, 2]] }
  const shining = { values: [off, [28, 500], [29, 4000]] }
  const { call, control, refused } = await moveIn({
    Sảnh: [
      ofElements('Panasonic', 18, { label: 'Quạt', values: [off] }, { label: 'Đèn', values: [off] }),
      ofElements('Quạt trần', 18, spinning, shining),
      ofElements('Fan light', 2, shining, spinning),
    ],
  })
  await control({ all: true, type: 'light', power: 'on' })
  t.same(gangs().sort(), ['Fan light:1', 'Panasonic:2', 'Quạt trần:2'])
  await control({ all: true, type: 'fan', power: 'on' })
  t.same(gangs().sort(), ['Fan light:2', 'Panasonic:1', 'Quạt trần:1'])
  await control({ devices: ['Quạt trần'], power: 'off' })
  t.same(gangs(), ['Quạt trần:1'])
  await control({ devices: ['Quạt trần'], brightness: 30 })
  t.same(gangs(), ['Quạt trần:2'])

  t.match(await refused({ all: true, mode: 'cool' }), /Nothing was sent/, 'attribute 17 is no mode on a fan')
  const [{ state }] = (await call('get_home', { name: 'Quạt trần', type: 'fan' })).devices
  t.strictSame([state.mode, state.attr17], [undefined, [1]])
})

t.test('a light change for a room goes to lights only, and never switches a relay on', async (t) => {
  const withLed = (label) => ({ label, values: [off, [31, 0, 0, 1000]] })
  const { control, refused } = await moveIn({
    Sảnh: [
      colorLamp('Đèn màu', { on: true }),
      ofElements('Công tắc', 3, withLed('Bơm'), withLed('Đèn hiên'), withLed('Nút 3')),
      device('Máy lọc', 4, [off, [28, 500], [29, 4000]]),
      ac('Điều hoà'),
    ],
  })
  for (const change of [{ color: 'red' }, { brightness: 40 }, { kelvin: 3000 }, { brightnessChange: 10 }]) {
    await control({ room: 'Sảnh', ...change })
    t.same(reached(), ['Đèn màu'], JSON.stringify(change))
  }
  t.match(await refused({ devices: ['Đèn hiên'], brightness: 40 }), /unsupported/)
  const { results } = await control({ devices: ['Bơm'], color: 'red' })
  t.same(sent(cloud), { 'Công tắc': [[31, 0, 1000, 1000]] })
  t.match(results[0].reason, /own button/)
  await control({ devices: ['Đèn hiên'], power: 'on' })
  t.same(sent(cloud), { 'Công tắc': [on] })
})
