import t from 'tap'
import { ac, bulb, curtain, fan, infraredTv, plug, wallSwitch } from '../../src/demo/device-templates.js'
import { names, sent, startHomes } from './household.js'

const { cloud, moveIn } = await startHomes(t)
const bulbs = (...labels) => labels.map((label) => bulb(label, { on: true }))

/** What a call would reach, or the text of its refusal. */
async function reach({ client }, args) {
  const result = await client.callTool({ name: 'control_home', arguments: { power: 'on', dryRun: true, ...args } })
  return result.isError ? result.content[0].text : names(result.structuredContent.results)
}

async function check(
  t,
  home,
  expected: Record<string, string[] | RegExp>,
  argsFor: any = (text) => ({ devices: [text] }),
) {
  for (const [text, answer] of Object.entries(expected)) {
    const given = await reach(home, argsFor(text))
    if (answer instanceof RegExp) t.match(given, answer, text)
    else t.strictSame(given, answer, text)
  }
}

t.test('a partial name is neighbouring words in their order', async (t) => {
  const home = await moveIn({
    'Phòng ngủ khách': [plug('Máy nóng lạnh'), plug('Máy bơm nước'), ...bulbs('Đèn bàn học', 'Desk reading lamp')],
    'Guest living area': bulbs('Đèn bể cá', 'Đèn cổng'),
  })
  await check(t, home, {
    'máy lạnh': /not found/,
    'may lanh': /not found/,
    'máy nước': /not found/,
    'desk reading': ['Desk reading lamp'],
    'học bàn': /not found/,
    'reading desk': /not found/,
    // An everyday word for the first lamp. It does not fit the second by two of its words.
    'desk lamp': ['Đèn bàn học'],
    'bể cá': /not found/,
    cổng: /not found/,
    bơm: ['Máy bơm nước'],
    'BOM NUOC': ['Máy bơm nước'],
    'bàn học': ['Đèn bàn học'],
    'reading lamp': ['Desk reading lamp'],
  })
  const inRoom = (room) => ({ room })
  const rooms = { 'phòng khách': /not found/, 'guest area': /not found/, 'living area': ['Đèn bể cá', 'Đèn cổng'] }
  await check(t, home, rooms, inRoom)
})

t.test('a word for a kind means that kind, and with a room all of it there', async (t) => {
  const home = await moveIn({
    'Phòng khách': [...bulbs('Đèn trần', 'Đèn phòng khách 1'), plug('Downlight'), ac('Daikin'), fan('Panasonic')],
    'Phòng ngủ chính': [...bulbs('Đầu giường', 'Đèn ngủ'), fan('Senko'), infraredTv('Sony'), curtain('Somfy')],
    'Phòng tắm': [plug('Máy nóng lạnh'), plug('Ổ cắm máy lạnh cũ')],
    Kitchen: [...bulbs('Island', 'Pendants'), plug('Fridge')],
  })
  home.user.room('Phòng khách').desc = 'Living room'
  home.user.room('Phòng ngủ chính').desc = 'Master bedroom'
  const [living, bedroom] = [
    ['Đèn trần', 'Đèn phòng khách 1', 'Downlight'],
    ['Đầu giường', 'Đèn ngủ'],
  ]
  await check(t, home, {
    ...Object.fromEntries(
      ['máy lạnh', 'dieu hoa', 'ĐIỀU HÒA', 'the AC', 'air conditioner'].map((text) => [text, ['Daikin']]),
    ),
    ...Object.fromEntries(
      [
        'đèn phòng khách',
        'den phong khach',
        'tất cả các đèn ở phòng khách',
        'hết đèn trong phòng khách',
        'living room lights',
        'all the lamps in the living room',
      ].map((text) => [text, living]),
    ),
    'kitchen lights': ['Island', 'Pendants'],
    'the kitchen light': ['Island', 'Pendants'],
    'đèn phòng ngủ': bedroom,
    'bedroom lights': bedroom,
    'đèn ngủ': ['Đèn ngủ'],
    'quạt phòng khách': ['Panasonic'],
    'master bedroom fan': ['Senko'],
    tivi: ['Sony'],
    'the telly': ['Sony'],
    quạt: /fits several.*Panasonic.*Senko/,
    lights: /fits several/,
    'quạt phòng tắm': /not found/,
    'đèn phòng thờ': /not found/,
  })
  await check(t, home, { rèm: ['Somfy'], 'the curtains': ['Somfy'] }, (text) => ({
    devices: [text],
    power: undefined,
    cover: 'open',
  }))
  await check(t, home, { đèn: living, lights: living }, (text) => ({ devices: [text], room: 'Phòng khách' }))

  await home.control({ devices: ['đèn phòng khách'], power: 'off' })
  t.same(Object.keys(sent(cloud)).sort(), living.toSorted())
})

t.test('an exact name outranks a kind, and two rooms that fit are a question', async (t) => {
  const home = await moveIn({
    'Phòng ngủ 1': [fan('Quạt'), fan('Senko'), ...bulbs('Trần')],
    'Phòng ngủ 2': [plug('Máy lạnh'), ac('LG'), ...bulbs('Tường')],
  })
  await check(t, home, {
    quạt: ['Quạt'],
    'máy lạnh': ['Máy lạnh'],
    'điều hoà': ['LG'],
    'đèn phòng ngủ': /fits several rooms/,
    'đèn phòng ngủ 02': ['Tường'],
  })
})

t.test('the name of a room alone is no part of the name of a device', async (t) => {
  const home = await moveIn({
    'Phòng bếp': [plug('Bếp từ')],
    'Sân thượng': bulbs('Đèn sân'),
    Garden: [plug('Garden pump')],
    'Phòng bơm': [plug('Máy bơm')],
  })
  const isRoom = /fits the room/
  await check(t, home, {
    bếp: isRoom,
    BEP: isRoom,
    sân: isRoom,
    garden: isRoom,
    bơm: ['Máy bơm'],
    'bếp từ': ['Bếp từ'],
  })
})

t.test('an emoji hides no namesake, and leading zeros do not count', async (t) => {
  const home = await moveIn({
    Sảnh: bulbs('💡Đèn trần', 'Đèn trần', 'Đèn 02', 'Đèn cầu thang tầng 2', 'Đèn 20', 'Lamp 🛋️', 'Lamp ✨', 'Spot 007'),
    Gác: bulbs('Đèn thờ 🕯️', 'Đèn thờ nhỏ', 'Đèn 3'),
  })
  await check(t, home, {
    'đèn trần': /fits several.*💡Đèn trần/,
    'den tran': /fits several/,
    lamp: /fits several/,
    '💡Đèn trần': ['💡Đèn trần'],
    'lamp ✨': ['Lamp ✨'],
    'đèn thờ': ['Đèn thờ 🕯️'],
    'đèn 2': ['Đèn 02'],
    den2: ['Đèn 02'],
    'spot 7': ['Spot 007'],
    'đèn 03': ['Đèn 3'],
  })
})

t.test('except spares all that a name fits, at any tier', async (t) => {
  const night = ['Đèn ngủ', 'Đèn ngủ 🌙', 'Den ngu', 'Đèn phòng ngủ bé']
  const nightInEnglish = 'Night lamp 01'
  const tank = ['Bể cá', 'Đèn bể cá']
  const home = await moveIn({
    Sảnh: [...bulbs(...night), plug('Bể cá'), ...bulbs('Đèn bể cá', 'Night lamp 01'), ac('Daikin')],
    Kitchen: [...bulbs('Island'), wallSwitch('Đèn sân', ['Trái', 'Phải'])],
  })
  const off = { all: true, power: 'off' }
  const everything = await reach(home, off)
  const spares = {
    'đèn ngủ': [...night, nightInEnglish],
    'DEN NGU': [...night, nightInEnglish],
    'Đèn ngủ 🌙': [...night, nightInEnglish],
    'bể cá': tank,
    'lamp 1': ['Night lamp 01'],
    'máy lạnh': ['Daikin'],
    'đèn sân': ['Trái', 'Phải'],
    trái: ['Trái'],
    'the kitchen lights': ['Island', 'Trái', 'Phải'],
  }
  for (const [text, spared] of Object.entries(spares)) {
    const left = everything.filter((name) => !spared.includes(name))
    t.strictSame(await reach(home, { ...off, except: [text] }), left, text)
  }
  t.match(await reach(home, { ...off, type: 'plug', except: ['bể cá'] }), /No device fits/)
  t.match(await reach(home, { ...off, except: ['tủ lạnh'] }), /Nothing was sent.*not found/)
})

t.test('part of a name never runs a scene whose other words reverse or end it', async (t) => {
  const { user, house, call, refusal } = await moveIn({ Sảnh: bulbs('Đèn') })
  const reversed = {
    'xem phim': 'Tắt xem phim',
    party: 'Party off',
    'hoc bai': 'KET THUC HOC BAI',
    'ăn tối': 'Ăn tối xong',
    'tiếp khách': 'Huỷ tiếp khách',
    'tưới cây': 'Dừng tưới cây 🌱',
    yoga: 'End yoga',
    dinner: 'After dinner',
    'holiday mode': 'Cancel holiday mode',
    karaoke: '🚫 Karaoke',
  }
  for (const label of [...Object.values(reversed), 'Chế độ đọc sách', 'Stop gaming', 'Gaming time'])
    house.addScene(label, [[user.device('Đèn'), [1, 0]]])
  const runs = async (scene) => (await call('activate_scene', { scene })).name
  for (const [text, label] of Object.entries(reversed)) {
    t.match(await refusal('activate_scene', { scene: text }), /not found/, text)
    t.equal(await runs(label), label)
  }
  t.same(
    [await runs('đọc sách'), await runs('gaming'), await runs('tắt xem')],
    ['Chế độ đọc sách', 'Gaming time', 'Tắt xem phim'],
  )
})

t.test('a name of any length is refused before it is looked for', async (t) => {
  const label = 'Đèn hiên nhà '.repeat(20).slice(0, 255).trim()
  const home = await moveIn({ Sân: bulbs(label) })
  t.same(await reach(home, { devices: [`${label} sân`] }), [label], 'the longest label, with its room')

  for (const text of ['đèn ngủ '.repeat(20_000), 'x'.repeat(601), '\ufdfa'.repeat(100)]) {
    const calls = [
      ['control_home', { devices: [text], power: 'off' }],
      ['control_home', { room: text, power: 'off' }],
      ['control_home', { all: true, except: [text], power: 'off' }],
      ['activate_scene', { scene: text }],
      ['cancel_schedule', { device: text }],
      ['get_home', { name: text }],
    ] as const
    for (const [tool, args] of calls) t.match(await home.refusal(tool, args), /at most (600|1000) characters/, tool)
  }
})
