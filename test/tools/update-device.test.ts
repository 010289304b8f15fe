import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { chooser } from './chooser.js'
import { names, startHomes } from './household.js'

const { gateway, cloud, moveIn } = await startHomes(t)

async function household() {
  const home = await moveIn({
    'Phòng bếp': [make.bulb('Đèn trần'), make.wallSwitch('Công tắc 2', ['Đèn bàn ăn', 'Quạt hút'])],
    'Phòng ngủ 2': [make.bulb('Đèn trần'), make.wallSwitch('Relay', ['Cổng'])],
  })
  for (const label of ['Smart Plug 7', 'Bulb A', 'Bulb B']) home.house.addDevice(make.plug(label))
  const update = (args) => home.call('update_device', args)
  return { ...home, update, rooms: () => home.user.groups.map(({ label }) => label) }
}

t.test('one call names a new device and puts it in a new room', async (t) => {
  const home = await household()
  const answer = await home.update({ device: 'smart plug 7', label: 'Đèn đọc', room: ' Phòng  đọc ', createRoom: true })
  const room = home.user.room('Phòng đọc')
  t.match(answer, { label: 'Đèn đọc', groupId: room.uuid, room: 'Phòng đọc', createdRoom: true })
  t.match(cloud.writes, { length: 2, 0: { method: 'POST', path: `/group/${home.user.userId}` } })
  t.strictSame(cloud.writes[0].body, { label: 'Phòng đọc', locationId: home.house.uuid, desc: '', type: 0 })
  t.same(names((await home.control({ room: 'phòng đọc', type: 'light', power: 'on' })).results), ['Đèn đọc'])
})

t.test('a room that exists is used, and only a room that differs is made', async (t) => {
  const home = await household()
  for (const room of ['Phòng bếp', 'phong bep', 'bếp', home.user.room('Phòng bếp').uuid])
    t.match(
      await home.update({ device: 'Bulb A', room, createRoom: true }),
      { room: 'Phòng bếp', createdRoom: undefined },
      room,
    )
  t.match(await home.update({ device: 'Bulb A', room: 'phòng ngủ' }), { room: 'Phòng ngủ 2' })
  t.match(await home.update({ device: 'Bulb A', room: 'Phòng ngủ', createRoom: true }), { createdRoom: true })
  t.same(home.rooms(), ['Phòng bếp', 'Phòng ngủ 2', 'Phòng ngủ'])
})

t.test('calls that arrive together make the room once', async (t) => {
  const home = await household()
  const answers = await Promise.all(
    ['Bulb A', 'Bulb B', 'Smart Plug 7'].map((device) => home.update({ device, room: 'Kho', createRoom: true })),
  )
  t.same(
    answers.map(({ groupId }) => groupId),
    Array(3).fill(home.user.room('Kho').uuid),
  )
  t.equal(answers.filter(({ createdRoom }) => createdRoom).length, 1)
})

t.test('what is in doubt or refused changes nothing and makes no room', async (t) => {
  const home = await household()
  home.house.addTag('Tầng 2', [])
  await chooser(gateway, home.user)(home.user.device('Bulb B').uuid, { access: 'view' })
  const toNewRoom = { room: 'Kho', createRoom: true }
  const cases = [
    [
      { device: 'Bulb A', room: 'Kho' },
      /The rooms are: "Phòng bếp", "Phòng ngủ 2"\. To make it, give createRoom: true/,
    ],
    [{ device: 'Đèn trần', ...toNewRoom }, /fits several devices/],
    [{ device: 'đèn', ...toNewRoom }, /fits several devices/],
    [{ device: 'Quạt hút', ...toNewRoom }, /one gang of "Công tắc 2".*\/account\/devices/],
    [{ device: 'Máy giặt', ...toNewRoom }, /Nothing was changed. The device "Máy giặt" was not found/],
    [{ device: 'Bulb B', ...toNewRoom }, /does not let assistants edit/],
    [{ device: cloud.users.demo.device('Cổng').uuid, ...toNewRoom }, /was not found/],
    [{ device: 'Bulb A', ...toNewRoom, locationId: cloud.users.demo.locations[0].uuid }, /location .* was not found/],
    [{ device: 'Bulb A', room: cloud.users.demo.room('Lối vào').uuid, createRoom: true }, /is an id/],
    [{ device: 'Bulb A', room: 'Tầng 2', createRoom: true }, /is a tag/],
    [{ device: 'Bulb A', room: '???', createRoom: true }, /needs a letter or a number/],
    [{ device: 'Bulb A', room: 'k'.repeat(256), createRoom: true }, /at most 255/],
    [{ device: 'Bulb A', ...toNewRoom, groupId: home.user.room('Phòng bếp').uuid }, /different rooms/],
    [{ device: 'Bulb A', uuid: home.user.device('Bulb B').uuid, label: 'X' }, /different devices/],
    [{ device: '', uuid: '', ...toNewRoom }, /Give device/],
    [{ device: 'Bulb A', createRoom: true }, /Give at least one of/],
  ]
  for (const [args, text] of cases)
    t.match(await home.refusal('update_device', args), text, JSON.stringify(args).slice(0, 80))
})

t.test('a door keeps its label, and no room is made for the refused edit', async (t) => {
  const home = await moveIn({ Sân: [make.plug('Cổng')] })
  t.match(
    await home.refusal('update_device', { device: 'Cổng', label: 'Đèn', room: 'Kho', createRoom: true }),
    'allow_unlock',
  )
})

t.test('a device is told from its namesake by its room, and a switch of one gang by that gang', async (t) => {
  const home = await household()
  const { uuid } = home.user.device('Đèn trần', 'Phòng bếp')
  t.match(await home.update({ device: 'Đèn trần phòng bếp', label: 'Đèn bếp' }), { uuid, label: 'Đèn bếp' })
  t.match(await home.update({ device: 'Cổng', desc: 'Trước nhà' }), { label: 'Relay', desc: 'Trước nhà' })
})

t.test('if the move fails after the room was made, the error says so, and a second try makes no other', async (t) => {
  const home = await household()
  const args = { device: 'Bulb A', room: 'Kho', createRoom: true }
  cloud.quirks.patch = 'needs-full-body'
  t.match(await home.error('update_device', args), /^The room "Kho" was made\. The IoT cloud refused/)
  cloud.quirks.patch = 'partial'
  t.match(await home.update(args), { groupId: home.user.room('Kho').uuid, createdRoom: undefined })
})
