import t from 'tap'
import { DAY } from '../../src/base/time-words.js'
import { controlClock } from '../support/clock.js'
import { needsOpenssl } from './push-service.js'
import { routineNotice, startNotices } from './rig.js'

const textsOf = ({ notices = [] }) => notices.map(({ text }) => text)

t.test('get_activity shows notices', needsOpenssl, async (t) => {
  const clock = controlClock(t)
  const { gateway, newHousehold } = await startNotices(t)

  await t.test('with their text, routine and delivery, to their own user alone', async (t) => {
    const [home, neighbour] = [await newHousehold(), await newHousehold()]
    const { call } = await home.connect()
    await home.addPhone()
    await home.settles((await home.send()).id)
    t.match(await call('get_activity'), {
      noticeCount: 2,
      notices: [
        { at: /\+07:00$/, text: 'Routine: Nhắc cửa\nCửa chưa đóng', schedule: 'r1', delivery: 'sent' },
        { text: 'A new assistant is connected', delivery: 'no_phone' },
      ],
    })
    t.notMatch(JSON.stringify(await (await neighbour.connect()).call('get_activity')), 'Cửa chưa đóng')
  })

  await t.test('filtered by device and time, and without a device that is hidden now', async (t) => {
    const home = await newHousehold()
    await home.send({ kind: 'offline', devices: [home.device('Bơm'), home.device('Đèn')] })
    clock.advance(2 * DAY)
    await home.send(routineNotice('Bơm vẫn chạy', { devices: [home.device('Bơm')] }))
    const { call } = await home.connect()
    t.match(textsOf(await call('get_activity', { device: 'bơm' })), { length: 2, 0: 'vẫn chạy', 1: 'went offline' })
    t.match(textsOf(await call('get_activity', { device: 'bơm', since: '1d' })), { length: 1, 0: 'vẫn chạy' })
    t.same(textsOf(await call('get_activity', { device: 'Cổng' })), [])

    await gateway.app.choices.write(home.owner, home.user.device('Bơm').uuid, { access: 'hidden' })
    const answer = await call('get_activity')
    t.match(textsOf(answer), { length: 2, 1: 'Đèn went offline' })
    t.notMatch(JSON.stringify(answer), 'Bơm')
  })

  await t.test('the newest ten at first, and all of them with a limit', async (t) => {
    const home = await newHousehold()
    const { call } = await home.connect()
    for (let number = 1; number <= 24; number++) await home.send(routineNotice(`Tin ${number}.`))
    t.match(await call('get_activity'), { noticeCount: 25, notices: { length: 10, 0: { text: 'Tin 24.' } } })
    t.match(textsOf(await call('get_activity', { limit: 20, offset: 20 })), { length: 5, 0: 'Tin 4.' })
  })
})
