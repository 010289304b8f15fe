import t from 'tap'
import { ac, colorLamp, curtain, device, doorSensor, gate, lamp, plug } from '../../src/demo/device-templates.js'
import { eventually } from '../support/eventually.js'
import { sent, startHomes } from './household.js'

const { cloud, moveIn, signIn } = await startHomes(t, { CONTROL_CONFIRM_TIMEOUT: '1200' })
const { user, house, call, control, refused, refusal } = await moveIn({})
const trusted = await signIn(user, { allow_unlock: true })
const on = [1, 1]

/** What was sent is remembered for a while, so each case has a new device. */
const add = (blueprint) => house.addDevice(blueprint)
const change = async ({ uuid }, changes, by = control) => (await by({ devices: [uuid], ...changes })).results[0]
const rowOf = async ({ uuid }) => (await call('get_home', { name: uuid })).devices[0]
const commands = () => Object.values(sent(cloud)).flat()

t.test('a gate or curtain that stopped short is not confirmed', async (t) => {
  const jammed = add(device('Cổng', 100, [[2, 1, 100]], { stuck: true }))
  const closing = change(jammed, { cover: 'close' })
  await eventually('the command', () => cloud.commands.length > 0)
  jammed.set([2, 0, 60])
  t.match(await closing, { status: 'unconfirmed', state: { coverPercent: 60 } })
  t.match(await change(add(device('Cổng sau', 100, [[2, 0, 60]])), { cover: 'close' }), { status: 'confirmed' })
  t.match(await change(add(gate('Cổng phụ')), { cover: 'close' }), { status: 'already' })
})

t.test('a coloured lamp is not already white, whatever white it remembers', async (t) => {
  const red = add(colorLamp('Đèn màu', { on: true, kelvin: 4000 }))
  red.set([31, 0, 1000, 1000])
  t.match(await change(red, { kelvin: 4000 }), { status: 'unconfirmed' })
  t.match(await change(add(lamp('Đèn trắng', { on: true })), { color: 'neutral white' }), { status: 'already' })
})

t.test('attribute 30 outranks 28 and 29, and either confirms by changing', async (t) => {
  const disagreeing = () => add(device('Đèn', 2, [on, [28, 800], [29, 4000], [30, 200, 2700]]))
  const light = disagreeing()
  t.match((await rowOf(light)).state, { brightness: 20, kelvin: 2700 })
  t.match(await change(light, { brightness: 80 }), { status: 'unconfirmed' }, '28 had it all along')
  t.match(await change(disagreeing(), { brightness: 20 }), { status: 'confirmed' }, '28 changed')
  t.match(await change(disagreeing(), { kelvin: 5000 }), { status: 'confirmed' }, '29 changed')
  await change(disagreeing(), { brightnessChange: 10 })
  t.same(commands(), [[28, 300]])
})

t.test('attribute 50 outranks 48 and 49, and an unbelievable temperature is shown raw', async (t) => {
  const stateOf = async (...values) => (await rowOf(add(device('Nhiệt kế', 30, values)))).state
  t.strictSame(await stateOf([48, 40], [49, 200], [50, 285, 70]), { humidityPercent: 70, temperatureC: 28.5 })
  t.strictSame(await stateOf([49, 65486]), { attr49: [65486] })
  t.strictSame(await stateOf([50, -501, 70]), { attr49: [-501], humidityPercent: 70 })
  t.strictSame([await stateOf([49, -500]), await stateOf([49, 1500])], [{ temperatureC: -50 }, { temperatureC: 150 }])
})

t.test('a sensor’s row gives the age of a report that is over a day old', async (t) => {
  const ageAfter = async (blueprint, hours) => {
    const silent = add(blueprint)
    silent.updatedAt = new Date(Date.now() - hours * 3_600_000).toISOString()
    return (await rowOf(silent)).reportAgeDays
  }
  const sensor = doorSensor('Cảm biến', 50)
  t.strictSame(
    [
      await ageAfter(sensor, 23),
      await ageAfter(sensor, 25),
      await ageAfter(sensor, 250),
      await ageAfter(lamp('Đèn'), 250),
    ],
    [undefined, 1, 10, undefined],
  )
})

t.test('a home whose state cannot be read is still listed, with a note', async (t) => {
  const { uuid } = add(lamp('Đèn hiên'))
  cloud.fail('html', { path: '/state' })
  const { devices, note } = await call('get_home', { name: uuid })
  t.strictSame([devices[0].name, devices[0].state], ['Đèn hiên', {}])
  t.match(note, /could not be read/)
})

t.test('a lamp with only power and colour dims through its colour, and keeps its level', async (t) => {
  const strip = add(device('LED dây', 2, [on, [31, 1200, 1000, 800]]))
  t.match(await change(strip, { brightness: 30 }), { status: 'confirmed', state: { brightness: 30, color: '#00ff00' } })
  t.match(await change(strip, { color: 'đỏ' }), { status: 'confirmed', state: { brightness: 30, color: '#ff0000' } })
  await change(strip, { brightnessChange: 20 })
  t.same(strip.get(31), [0, 1000, 500])
  await change(strip, { color: 'blue', brightness: 10 })
  t.same(commands(), [[31, 2400, 1000, 100]])
})

t.test('a step up on a dark lamp gives the same level with or without power "on"', async (t) => {
  for (const power of [undefined, 'on']) {
    const row = await change(add(lamp('Đèn tối', { brightness: 70 })), { brightnessChange: 20, power })
    t.match(row, { status: 'confirmed', state: { power: 'on', brightness: 20 } })
  }
})

t.test('a step is not already done on a lamp that never obeyed its "on"', async (t) => {
  const dark = add(lamp('Đèn kẹt', { brightness: 60, stuck: true }))
  await change(dark, { brightness: 70 })
  t.match(await change(dark, { brightnessChange: -10 }), { status: 'unconfirmed' })
})

t.test('a refusal says if the device is offline, and already if it is at its limit', async (t) => {
  const { uuid } = add(lamp('Đèn xa', { connection: 'offline' }))
  for (const changes of [{ brightnessChange: -10 }, { color: 'red' }])
    t.match(await refused({ devices: [uuid], ...changes }), /It is offline/)
  const limits = [
    [lamp('Sáng', { on: true, brightness: 100 }), { brightnessChange: 10 }, /brightness is at its upper limit/],
    [lamp('Mờ', { on: true, brightness: 1 }), { brightnessChange: -10 }, /lower limit/],
    [ac('Lạnh', { on: true, temperature: 16 }), { temperatureChange: -1 }, /temperature is at its lower limit/],
  ]
  for (const [blueprint, changes, reason] of limits)
    t.match(await change(add(blueprint), changes), { status: 'already', reason })
})

t.test('a scene’s words include its delay and its reversing, and reversing a door opens it', async (t) => {
  const [pump, door] = [add(plug('Bơm')), add(gate('Cổng lớn'))]
  const sceneOf = async (label, target, cmd, times = {}) => {
    const { record, commands }: any = house.addScene(label, [[target, cmd]])
    Object.assign(commands[0].cmds[1], times)
    return (await call('list_scenes')).scenes.find(({ uuid }) => uuid === record.uuid)
  }
  const watering = await sceneOf('Tưới', pump, on, { delay: 90, reversing: 1800 })
  t.equal(watering.does, 'Bơm: power on after a delay of 90 s, reversed after 30 min')
  t.ok((await sceneOf('Đóng tạm', door, [2, 0], { reversing: 60 })).opensDoor)
  t.match(await refusal('activate_scene', { scene: 'Đóng tạm' }), /allow_unlock/)
  for (const cmd of [
    [2, 1, 100],
    [2, 3, 0],
    [2, 0, 50],
  ])
    t.ok((await sceneOf(`Mở ${cmd}`, door, cmd)).opensDoor, `${cmd}`)
  for (const cmd of [
    [2, 0, 0],
    [2, 2, 0],
  ]) {
    const { uuid } = await sceneOf(`Giữ ${cmd}`, door, cmd, { delay: 5 })
    t.match(await call('activate_scene', { scene: uuid }), { status: 'sent' }, `${cmd}`)
  }
})

t.test('control_device takes every form of a command that Rogo’s apps send', async (t) => {
  const forms: [any, number[], string][] = [
    [plug('Ổ'), [1, 2], 'confirmed'],
    [curtain('Rèm'), [2, 1, 100], 'confirmed'],
    [curtain('Rèm', { open: true }), [2, 0, 0], 'confirmed'],
    [curtain('Rèm'), [2, 2, 0], 'confirmed'],
    [curtain('Rèm'), [2, 3, 40], 'confirmed'],
    [ac('Máy'), [18, 2], 'confirmed'],
    [ac('Máy'), [19, 7], 'confirmed'],
    [ac('Máy'), [19, 255], 'confirmed'],
    [ac('Máy'), [257, 1, 1, 24, 1, 0, 0], 'confirmed'],
    [plug('Ổ'), [61952, 65532, 30], 'sent'],
  ]
  for (const [blueprint, command, status] of forms) {
    const { results } = await call('control_device', { uuid: add(blueprint).uuid, elementIds: [1], command })
    t.same([results[0].status, commands()], [status, [command]], `${command}`)
  }
})

t.test('a record without eid or protocolCtl is refused before sending', async (t) => {
  for (const field of ['eid', 'protocolCtl']) {
    const { uuid } = add(lamp('Đèn lỗi', { record: { [field]: undefined } }))
    t.match(await refused({ devices: [uuid], power: 'on' }), /eid or protocolCtl/)
    t.match(await refusal('control_device', { uuid, elementIds: [1], command: on }), /eid or protocolCtl/)
  }
})

t.test('coverPercent moves a motor, only its percentage confirms it, and on a door it opens', async (t) => {
  for (const asked of [{ coverPercent: 40 }, { coverPercent: '40%' }, { cover: 'open', coverPercent: 40 }]) {
    t.match(await change(add(curtain('Rèm')), asked), { status: 'confirmed', state: { coverPercent: 40 } })
    t.same(commands(), [[2, 3, 40]])
  }
  t.match(await change(add(device('Rèm cũ', 5, [[2, 1]])), { coverPercent: 40 }), { status: 'unconfirmed' })
  const door = add(device('Cổng trượt', 100, [[2, 0, 0]]))
  for (const coverPercent of [0, 40]) t.match(await refused({ devices: [door.uuid], coverPercent }), /allow_unlock/)
  t.match(await change(door, { coverPercent: 40 }, trusted.control), { status: 'confirmed' })
  t.match(await refused({ devices: [door.uuid], coverPercent: 101 }), /coverPercent/)
})
