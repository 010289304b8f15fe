import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { otherAppliance, sameAppliance } from '../home/everyday-words.cases.js'
import { names, startHomes, statuses } from './household.js'

const { moveIn, signIn } = await startHomes(t)
const reach = async (home, args) => names((await home.control({ power: 'off', dryRun: true, ...args })).results)

t.test('another word for an appliance finds it, and a word for another appliance does not', async (t) => {
  const home = await moveIn({ Nhà: [make.plug('?')] })
  const [plug] = home.user.devices
  const relabel = async (label) => {
    plug.record.label = label
    await home.call('get_home')
  }
  for (const [said, label] of sameAppliance) {
    await relabel(label)
    t.same(await reach(home, { devices: [said] }), [label], `${said}: ${label}`)
  }
  for (const [said, label] of otherAppliance) {
    await relabel(label)
    t.match(await home.refused({ devices: [said], power: 'on' }), 'was not found', `${said}: ${label}`)
  }
})

t.test('an everyday word starts a heater, asks when there are two, and takes a room', async (t) => {
  const home = await moveIn({
    'Phòng tắm': [make.plug('Bình nóng lạnh')],
    Bếp: [make.wallSwitch('Công tắc', ['Đèn', 'BNL']), make.bulb('Đèn bàn')],
  })
  home.user.room('Phòng tắm').desc = 'Bathroom'
  t.match(await home.refused({ devices: ['water heater'], power: 'on' }), /fits several.*Bình nóng lạnh.*BNL/)
  t.same(statuses(await home.control({ devices: ['bathroom water heater'], power: 'on' })), {
    'Bình nóng lạnh': 'confirmed',
  })
  t.same(await reach(home, { devices: ['máy nước nóng trong bếp'] }), ['BNL'])
  t.same(await reach(home, { devices: ['máy nước nóng'], room: 'Bếp' }), ['BNL'])
  t.same(await reach(home, { room: 'Bếp', except: ['desk lamp', 'water heater'] }), ['Đèn'])
  t.match(await home.refused({ devices: ['desk lamp'], room: 'Phòng tắm', power: 'on' }), 'There is "Đèn bàn" in "Bếp"')
})

t.test('a curtain and a sensor are found by what they are', async (t) => {
  const home = await signIn()
  t.same(names((await home.control({ devices: ['màn cuốn'], cover: 'close', dryRun: true })).results), ['Rèm cửa'])
  const cases = {
    'nhiệt độ': 'Cảm biến nhiệt ẩm',
    'nhiệt độ phòng khách': 'Cảm biến nhiệt ẩm',
    thermometer: 'Cảm biến nhiệt ẩm',
    'độ ẩm': 'Cảm biến nhiệt ẩm',
    'smoke detector': 'Báo khói',
    'báo cháy': 'Báo khói',
    'door sensor': 'Cảm biến cửa',
    motion: 'Cảm biến chuyển động',
  }
  for (const [name, label] of Object.entries(cases))
    t.same(names((await home.call('get_home', { name })).devices), [label], name)
  t.match(await home.call('search', { query: 'fridge' }), { total: 1, results: [{ title: 'Tủ lạnh' }] })
  t.same(await reach(home, { devices: ['a/c'], room: 'Phòng khách' }), ['Điều hoà phòng khách'])
})

t.test('an everyday word moves no projector screen and opens no door', async (t) => {
  const home = await moveIn({ Gara: [make.curtain('Cửa cuốn'), make.curtain('Màn chiếu')] }, { allow_unlock: true })
  t.match(await home.refused({ devices: ['màn cuốn'], cover: 'open' }), 'was not found')
  t.match(await home.refused({ devices: ['roller door'], cover: 'open' }), 'only by its own whole name')
})
