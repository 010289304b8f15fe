import t from 'tap'
import { ac, bulb, device, infraredAc, lamp, wallSwitch } from '../../src/demo/device-templates.js'
import { names, sent, startHomes, statuses } from './household.js'

const { cloud, signIn, moveIn } = await startHomes(t)
const { call, refusal, control, refused } = await signIn()
const { demo } = cloud.users

async function commandsFor(name, changes, home = { control }) {
  await home.control({ devices: [name], ...changes })
  return cloud.commands.map(({ command }) => command)
}

t.test('a colour for a room changes its colour lamps, and the others stay as they are', async (t) => {
  for (const more of [{}, { brightness: 50 }, { power: 'on' }]) {
    const result = await control({ room: 'Phòng khách', color: 'đỏ', ...more })
    t.same(Object.keys(sent(cloud)), ['Đèn LED dây'])
    t.ok(names(result.skipped).includes('Đèn cây'))
    t.match(result.results, [{ state: { color: '#ff0000' } }])
  }
})

t.test('a colour is a name in either language, a hex code or a white', async (t) => {
  const cases = {
    Blue: [31, 2400, 1000, 1000],
    'màu xanh lá': [31, 1200, 1000, 1000],
    'xanh duong': [31, 2400, 1000, 1000],
    '#FF0000': [31, 0, 1000, 1000],
    'sky blue': [31, 1970, 430, 920],
    'warm white': [29, 2700],
    '3000 k': [29, 3000],
  }
  for (const [color, command] of Object.entries(cases))
    t.same(await commandsFor('Đèn LED dây', { color }), [command], color)
  for (const color of ['xanh', 'black', '#12', '99999K'])
    t.match(await refused({ devices: ['Đèn LED dây'], color }), '#rrggbb', color)
  t.same(await commandsFor('Đèn trần', { color: 'warm white' }), [[29, 2700]], 'a white needs no colour lamp')
})

t.test('a named device that cannot take a change says what it can', async (t) => {
  t.match(await refused({ devices: ['Rèm cửa'], brightness: 50 }), /unsupported.*takes: cover/)
  t.match(await refused({ devices: ['Rèm cửa'], brightness: 0 }), 'unsupported')
  t.match(await refused({ devices: ['Đèn bếp'], power: 'on', brightness: 50 }), 'unsupported')
  t.match(await refused({ devices: ['Báo khói'], power: 'off' }), 'only be read')
  t.same(statuses(await control({ devices: ['Rèm cửa', 'Đèn trần'], brightness: 50 })), {
    'Rèm cửa': 'unsupported',
    'Đèn trần': 'confirmed',
  })
})

t.test('a device that is off is switched on first, and one that is on is not', async (t) => {
  t.same(await commandsFor('Đèn cây', { brightness: 50 }), [
    [1, 1],
    [28, 500],
  ])
  t.same(await commandsFor('Đèn cây', { brightness: 60 }), [[28, 600]])
  t.same(await commandsFor('Đèn ngủ', { kelvin: 4000 }), [
    [1, 1],
    [29, 4000],
  ])
  demo.device('Đèn ngủ').set([1, 0])
  t.same(await commandsFor('Đèn ngủ', { color: 'red' }), [
    [1, 1],
    [31, 0, 1000, 1000],
  ])
  demo.device('Điều hoà phòng khách').set([1, 0])
  t.same(await commandsFor('Điều hoà phòng khách', { temperature: 22 }), [[20, 22]], 'but not for a temperature')
  t.same(await commandsFor('Điều hoà phòng khách', { mode: 'dry', fanSpeed: 'max', swing: 'auto' }), [
    [1, 1],
    [17, 2],
    [19, 4],
    [18, 0],
  ])
})

t.test('brightness 0 is off, also for a lamp that cannot dim', async (t) => {
  t.same(await commandsFor('Đèn trần', { brightness: 0 }), [[1, 0]])
  await control({ room: 'Phòng bếp', brightness: 0 })
  t.same(sent(cloud), { 'Đèn bếp': [[1, 0]] })
})

t.test('a relative change starts from the real level and stays in range', async (t) => {
  t.same(await commandsFor('Đèn bàn', { brightnessChange: -30 }), [[28, 10]])
  t.same(demo.device('Đèn bàn').get(1), [1])
  demo.device('Đèn bàn').set([28, 900])
  t.same(await commandsFor('Đèn bàn', { brightnessChange: 30 }), [[28, 1000]])
  t.same(await commandsFor('Điều hoà phòng khách', { temperatureChange: -2 }), [[20, 24]])
  t.same(await commandsFor('Điều hoà phòng khách', { temperatureChange: -20 }), [[20, 16]])
  const home = await moveIn({ Gác: [lamp('Đèn', { neverReported: true })] })
  t.match(await home.refused({ devices: ['Đèn'], brightnessChange: 10 }), 'brightness is not known')
})

t.test('lamps that are off stay off when their room is dimmed or brightened', async (t) => {
  for (const brightnessChange of [-10, 10]) {
    const result = await control({ room: 'Phòng khách', brightnessChange })
    t.same(Object.keys(sent(cloud)).sort(), ['Đèn LED dây', 'Đèn trần'])
    t.match(
      result.skipped.find(({ name }) => name === 'Đèn cây'),
      { reason: /stays off/ },
    )
  }
  t.match(await refused({ devices: ['Đèn cây'], brightnessChange: -10 }), 'stays off')
  t.same(
    await commandsFor('Đèn cây', { brightnessChange: 10 }),
    [
      [1, 1],
      [28, 100],
    ],
    'a named one rises from dark',
  )
})

t.test('a lamp that takes only part of a room command says so', async (t) => {
  const home = await moveIn({ Gác: [bulb('Đèn tròn'), lamp('Đèn dài')] })
  const { results } = await home.control({ room: 'Gác', power: 'on', brightness: 40 })
  t.match(results, [{ status: 'confirmed', reason: 'It does not take brightness.' }, { state: { brightness: 40 } }])
})

t.test('an infrared TV is switched by its on and off keys, never the toggle', async (t) => {
  t.same(await commandsFor('Tivi', { power: 'on' }), [[82, 11]])
  t.same(await commandsFor('Tivi', { power: 'off' }), [[82, 12]])
  t.same(await commandsFor('Tivi', { irKey: 'Volume Up' }), [[82, 16]])
  t.match(await refused({ devices: ['Tivi'], irKey: 'netflix' }), 'volume_up')
  t.same(await commandsFor('Tivi', { irKey: 0 }), [[82, 0]])
  t.match(await refused({ devices: ['Tivi'], irKey: '12' }), 'one digit', 'channel 12 is not the key with code 12')
  for (const values of [[[1, 0], [82]], [[1, 0]]]) {
    const home = await moveIn({ Gác: [device('TV', 17, values, { record: { cdev: 10 } })] })
    t.same(await commandsFor('TV', { power: 'on' }, home), [[82, 11]], 'also if it lists a power attribute')
  }
})

t.test('a temperature out of range is an error with the range in °C', async (t) => {
  for (const targets of [{ devices: ['Điều hoà phòng khách'] }, { room: 'Phòng khách' }, { all: true, mode: 'cool' }]) {
    t.match(await refused({ ...targets, temperature: 72 }), '16–30 °C')
  }
  t.match(await refused({ devices: ['Điều hoà phòng ngủ'], temperature: 15 }), '16–30 °C')
})

t.test('a temperature for an infrared AC leaves mode and fan alone, and is only ever sent', async (t) => {
  const result = await control({ devices: ['Điều hoà phòng ngủ'], temperature: 24 })
  t.same(sent(cloud), { 'Điều hoà phòng ngủ': [[20, 24]] })
  t.match(result.results, [{ status: 'sent', state: undefined }])
  t.match((await control({ devices: ['Điều hoà phòng ngủ'], temperature: 27 })).results, [{ status: 'sent' }])
})

t.test('a setting for an air conditioner that stays off says so', async (t) => {
  const { control } = await moveIn({ Off: [ac('Wired'), infraredAc('Remote')], On: [ac('Running', { on: true })] })
  const reasons = async (args) => (await control(args)).results.map(({ reason = '' }) => /does not start/.test(reason))
  t.same(await reasons({ all: true, temperatureChange: -1 }), [true, true, false])
  t.same(await reasons({ devices: ['Wired'], fanSpeed: 'high' }), [true])
  t.same(await reasons({ devices: ['Wired'], temperature: 22, power: 'off' }), [false])
  t.same(await reasons({ devices: ['Wired'], temperature: 21, mode: 'dry' }), [false])
  t.same(await reasons({ devices: ['Remote'], temperature: 21, power: 'on' }), [false])
})

t.test('a device that takes only a combined attribute keeps its other settings', async (t) => {
  const frame = [257, 1, 3, 26, 2, 255]
  const home = await moveIn({
    Gác: [
      device('AC', 16, [frame]),
      device('Mới', 16, [[257]]),
      device('Đèn', 2, [
        [1, 1],
        [30, 800, 3000],
      ]),
    ],
  })
  t.same(await commandsFor('AC', { temperature: 22, fanSpeed: 'low' }, home), [[257, 1, 3, 22, 1, 255]])
  t.same(await commandsFor('Đèn', { brightness: 10 }, home), [[30, 100, 3000]])
  t.match(
    await home.refused({ devices: ['Mới'], temperature: 22 }),
    'In control_home, also give power, mode, fanSpeed, swing',
  )
})

t.test('changes that are missing, unknown or at odds send nothing', async (t) => {
  const cases = [
    {},
    { dryRun: true },
    { power: 'off', brightness: 50 },
    { power: 'on', brightness: 0 },
    { brightness: 5, brightnessChange: 5 },
    { color: 'red', kelvin: 3000 },
    { brightness: 101 },
    { power: 'off', delay: 600 },
    { power: 'toggle' },
  ]
  for (const changes of cases) t.ok(await refused({ devices: ['Đèn LED dây'], ...changes }), JSON.stringify(changes))
})

t.test('a dry run plans and sends nothing', async (t) => {
  t.same(statuses(await control({ devices: ['Đèn trần'], power: 'off', dryRun: true })), { 'Đèn trần': 'planned' })
  t.same(cloud.writes, [])
})

t.test('control_device_simple changes one setting in plain units', async (t) => {
  const cases: [string, string, number | undefined, number[]][] = [
    ['Đèn cây', 'turn_on', undefined, [1, 1]],
    ['Đèn trần', 'turn_off', undefined, [1, 0]],
    ['Đèn bàn', 'set_brightness', 50, [28, 500]],
    ['Đèn bàn', 'set_kelvin', 3000, [29, 3000]],
    ['Điều hoà phòng khách', 'set_temperature', 22, [20, 22]],
    ['Điều hoà phòng khách', 'set_mode', 0, [17, 0]],
  ]
  for (const [label, action, value, command] of cases) {
    const result = await call('control_device_simple', { uuid: demo.device(label).uuid, action, value })
    t.same([statuses(result), sent(cloud)], [{ [label]: 'confirmed' }, { [label]: [command] }], action)
  }
  const simple = (label, action, value?) =>
    refusal('control_device_simple', { uuid: demo.device(label).uuid, action, value })
  t.match(await simple('Đèn bàn', 'set_brightness', 500), '0–100 percent')
  t.match(await simple('Đèn bàn', 'set_brightness'), '0–100 percent')
  t.match(await simple('Đèn bếp', 'set_kelvin', 3000), 'unsupported')
  t.match(await simple('Điều hoà phòng khách', 'set_temperature', 72), '16–30 °C')
  t.match(await simple('Điều hoà phòng khách', 'set_mode', 5), '0–4')
})

t.test('control_device_simple says when a setting went to a device that is off', async (t) => {
  const home = await moveIn({ Gác: [lamp('Tắt'), lamp('Bật', { on: true })] })
  const reason = async (label, action) =>
    (await home.call('control_device_simple', { uuid: home.user.device(label).uuid, action, value: 35 })).results[0]
      .reason
  t.match(await reason('Tắt', 'set_brightness'), /was off.*turn_on/)
  t.equal(await reason('Bật', 'set_brightness'), undefined)
  t.equal(await reason('Tắt', 'turn_on'), undefined)
})

t.test('without an element, control_device_simple means all that have the attribute', async (t) => {
  const combo = {
    label: 'Quạt đèn',
    typeId: 18,
    elements: [
      { values: [[1, 0]] },
      {
        values: [
          [1, 1],
          [28, 100],
        ],
      },
    ],
  }
  const home = await moveIn({ Gác: [combo, wallSwitch('Công tắc', ['Đèn', 'Bơm'])] })
  const elements = async (label, args) => {
    await home.call('control_device_simple', { uuid: home.user.device(label).uuid, ...args })
    return cloud.commands.map(({ elementIds }) => elementIds)
  }
  t.same(await elements('Quạt đèn', { action: 'set_brightness', value: 50 }), [[2]])
  t.same(await elements('Công tắc', { action: 'turn_on' }), [[1, 2]])
  t.same(await elements('Công tắc', { action: 'turn_off', elementId: 2 }), [[2]])
})

t.test('control_device checks the elements, then the command, and sends it as it is', async (t) => {
  const home = await moveIn({ Gác: [lamp('Đèn'), ac('AC'), infraredAc('IR'), device('Lạ', 7, [[900, 1]])] })
  const args = (label, command, elementIds = [1]) => ({ uuid: home.user.device(label).uuid, elementIds, command })
  const status = async (label, command) => (await home.call('control_device', args(label, command))).results[0].status
  t.equal(await status('Đèn', [30, 300, 5000]), 'confirmed')
  t.equal(await status('AC', [257, 1, 2, 20, 1, 0]), 'confirmed')
  t.equal(await status('IR', [257, 1, 2, 20, 1, 0]), 'sent')
  t.equal(await status('Lạ', [900, 7]), 'confirmed', 'an attribute that only the device knows')

  t.match(await home.refusal('control_device', args('Đèn', [1, 7], [1, 2])), 'Its elements are: 1')
  t.match(await home.refusal('control_device', args('Đèn', [1, 1, 28, 500])), 'exactly one value')
  t.match(await home.refusal('control_device', args('Đèn', [28, 1001])), '0–1000')
  t.match(await home.refusal('control_device', args('AC', [20, 15])), '16–30 °C')
  t.match(await home.refusal('control_device', args('Đèn', [900, 1])), /unsupported.*brightness/)
})
