import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { chooser } from './chooser.js'
import { names, startHomes, statuses } from './household.js'

const { gateway, cloud, moveIn } = await startHomes(t)
const on = { on: true }
const lightsOff = (room) => ({ room, type: 'light', power: 'off' })

t.test('words that only say where another kind of room lies do not name it', async (t) => {
  const home = await moveIn({ 'Phòng master': [make.bulb('Đèn trần')], 'WC phòng ngủ': [make.bulb('Đèn gương')] })
  t.match(await home.refused(lightsOff('phòng ngủ')), /only say where.*"WC phòng ngủ".*Ask the user.*"Phòng master"/)
  t.match(await home.refused({ devices: ['đèn phòng ngủ'], power: 'off' }), 'was not found')
  t.match(await home.refused({ devices: ['phòng ngủ'], power: 'off' }), 'was not found')
  t.match(await home.error('get_home', { room: 'phòng ngủ' }), 'only say where')

  const room = home.user.room('WC phòng ngủ')
  const namesIt = async (label, said) => {
    room.label = label
    await home.call('get_home')
    return !(await home.client.callTool({ name: 'control_home', arguments: { ...lightsOff(said), dryRun: true } }))
      .isError
  }
  home.user.room('Phòng master').label = 'Z'
  const onlyWhere = [
    ['Ban công phòng khách', 'phòng khách'],
    ['Phòng ngủ - WC', 'phòng ngủ'],
    ['Nha ve sinh phong ngu', 'phòng ngủ'],
    ['Phòng thay đồ phòng ngủ', 'ngủ'],
    ['Hành lang tầng 2', 'tầng 2'],
    ['Phòng gym tầng 3', 'tầng 3'],
    ['Sân sau bếp', 'bếp'],
    ['Bếp cạnh cầu thang', 'cầu thang'],
    ['WC master', 'master'],
    ['Master bedroom balcony', 'master bedroom'],
    ['Toilet (bedroom)', 'bedroom'],
    ['Kitchen garden', 'kitchen'],
    ['Upstairs hallway', 'upstairs'],
  ]
  const itself = [
    ['WC phòng ngủ', 'wc'],
    ['Ban công phòng khách', 'ban công'],
    ['Phòng ngủ master', 'phòng ngủ'],
    ['Phòng ngủ master', 'master'],
    ['Phòng ngủ có WC', 'phòng ngủ'],
    ['Tầng 2 phòng ngủ', 'phòng ngủ'],
    ['Phòng khách + bếp', 'bếp'],
    ['Phòng khách và bếp', 'phòng khách'],
    ['Phòng bé Na', 'bé Na'],
    ['Sân vườn', 'vườn'],
    ['Master bedroom', 'bedroom'],
    ['Kitchen & dining', 'kitchen'],
    ['Bedroom with ensuite', 'bedroom'],
  ]
  for (const [label, said] of onlyWhere) t.notOk(await namesIt(label, said), `${said} is not ${label}`)
  for (const [label, said] of itself) t.ok(await namesIt(label, said), `${said} is ${label}`)
})

t.test('the bedroom is chosen over its toilet, and except still spares both', async (t) => {
  const home = await moveIn({
    'Phòng ngủ 1': [make.bulb('A')],
    'WC phòng ngủ': [make.bulb('B')],
    Bếp: [make.bulb('C')],
  })
  t.same(names((await home.control(lightsOff('phòng ngủ'))).results), ['A'])
  t.same(names((await home.control({ all: true, except: ['phòng ngủ'], power: 'off' })).results), ['C'])
})

async function kitchenAndHallway() {
  const home = await moveIn({
    Bếp: [make.bulb('Đèn trần', on)],
    'Hành lang': [make.wallSwitch('Công tắc 2', ['Đèn hành lang', 'Đèn bếp'], on)],
    Kho: [],
  })
  const gang = `${home.user.device('Công tắc 2').uuid}:2`
  return { ...home, gang, choose: chooser(gateway, home.user) }
}

t.test('a room’s command or question names a device elsewhere that is named after that room', async (t) => {
  const home = await kitchenAndHallway()
  const note = /named after that room.*"Đèn bếp" in "Hành lang"\./
  const answer = await home.control(lightsOff('Bếp'))
  t.same(statuses(answer), { 'Đèn trần': 'confirmed' })
  t.match(answer.note, note)
  for (const args of [{ room: 'bếp' }, { devices: ['đèn'], room: 'Bếp' }, { devices: ['lights in the bếp'] }])
    t.match((await home.control({ ...args, power: 'off' })).note, note, JSON.stringify(args))
  for (const args of [{ room: 'Bếp' }, { room: 'Bếp', type: 'light' }, { room: 'Bếp', name: 'đèn' }])
    t.match((await home.call('get_home', args)).note, note, JSON.stringify(args))

  t.notOk((await home.control({ ...lightsOff('Bếp'), except: [home.gang] })).note, 'not what was spared')
  t.notOk((await home.call('get_home', { room: 'Bếp', type: 'fan' })).note, 'not what is of another type')
  await home.choose(home.gang, { access: 'hidden' })
  t.notMatch(
    JSON.stringify([await home.control(lightsOff('Bếp')), await home.call('get_home', { room: 'Bếp' })]),
    'Đèn bếp',
  )
})

t.test('a lamp in no room is named too, also when the room has no lamp', async (t) => {
  const home = await kitchenAndHallway()
  home.user.device('Công tắc 2').record.elementInfos[2].label = 'Đèn cầu thang'
  home.house.addDevice(make.bulb('Đèn bếp mới', on))
  home.house.addDevice(make.bulb('Đèn kho', on))
  t.match((await home.control({ devices: ['đèn bếp'], power: 'off' })).note, '"Đèn bếp mới" in no room')
  t.match(await home.refused(lightsOff('Kho')), /No device fits.*"Đèn kho" in no room/)
})

t.test('a name that only resembles the room is not mentioned', async (t) => {
  const home = await moveIn({
    'Phòng ngủ': [make.bulb('Đèn trần')],
    'Phòng ngủ 2': [make.bulb('Đèn phòng ngủ 2'), make.bulb('Đèn ngủ')],
    'Phòng bếp': [make.bulb('Đèn chùm')],
    Sân: [make.bulb('Đèn WC phòng ngủ'), make.plug('Bếp từ'), make.climateSensor('Cảm biến bếp', 30, 60)],
  })
  home.user.addLocation('Quê').addDevice(make.bulb('Đèn bếp'))
  for (const room of ['Phòng ngủ', 'Phòng bếp']) t.notOk((await home.control({ room, power: 'off' })).note, room)
})

t.test('a gang with a room of its own goes with that room, and not with its switch’s', async (t) => {
  const home = await kitchenAndHallway()
  await home.choose(home.gang, { room: home.user.room('Bếp').uuid })
  t.same(names((await home.control(lightsOff('Hành lang'))).results), ['Đèn hành lang'])
  const answer = await home.control(lightsOff('Bếp'))
  t.same(statuses(answer), { 'Đèn trần': 'confirmed', 'Đèn bếp': 'confirmed' })
  t.match(answer, { note: undefined, results: [{ room: 'Bếp' }, { room: 'Bếp' }] })
  t.same(names((await home.call('get_home', { room: 'Bếp' })).devices), ['Đèn trần', 'Đèn bếp'])
  t.same(names((await home.control({ all: true, except: ['Hành lang'], power: 'off' })).results), [
    'Đèn trần',
    'Đèn bếp',
  ])
  t.same(names((await home.control({ devices: ['Công tắc 2'], room: 'Hành lang', power: 'off' })).results), [
    'Đèn hành lang',
    'Đèn bếp',
  ])
})

t.test('a gang is back with its switch when its own room is gone or is in another home', async (t) => {
  const home = await kitchenAndHallway()
  for (const room of [
    'no such room',
    home.user.addLocation('Quê').addRoom('Vườn').uuid,
    cloud.users.demo.room('Phòng bếp').uuid,
  ]) {
    await home.choose(home.gang, { room })
    t.match((await home.call('get_home', { name: 'Đèn bếp' })).devices, [{ room: 'Hành lang' }])
  }
})

t.test('an error advises room only to a tool that has it', async (t) => {
  const home = await kitchenAndHallway()
  t.match(await home.refused({ devices: ['Kho'], power: 'off' }), 'Give it as room')
  const advice = await home.refusal('update_device', { device: 'hành lang', label: 'X' })
  t.match(advice, 'Name a device instead. That room has: "Đèn hành lang", "Đèn bếp".')
  t.notMatch(advice, 'as room')
})
