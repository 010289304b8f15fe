import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { startTimedHomes } from '../schedules/household.js'
import { skipAhead } from '../tools/household.js'
import { signInToAccount, valuesOf } from './householder.js'

const { gateway, cloud, moveIn } = await startTimedHomes(t)

async function household() {
  const home = await moveIn({
    Sân: [make.plug('Bơm'), make.lamp('Đèn'), make.doorSensor('Cảm biến cửa', 80), make.lock('Khoá')],
  })
  return { ...home, visitor: await signInToAccount(gateway, home.user) }
}

t.test('schedules are shown in the page’s language and the home’s time, hidden devices too', async (t) => {
  const { control, visitor, choose } = await household()
  await control({ devices: ['Bơm'], power: 'on', at: '6:00', repeat: 'mon,thu', duration: '1h30m' })
  await control({ devices: ['Đèn'], brightness: 40, at: 'tomorrow 21:30' })
  await control({ devices: ['Đèn'], power: 'on', whenDevice: 'Cảm biến cửa', when: 'contact=open' })
  await control({
    devices: ['Khoá'],
    lock: 'lock',
    whenDevice: 'Cảm biến cửa',
    when: 'batteryPercent < 10',
    repeat: 'always',
  })
  await choose('Bơm', { access: 'hidden' })
  const expected = {
    en: [
      'every Monday and Thursday at 06:00 turn on for 1 hour 30 minutes: Bơm (Sân)',
      'tomorrow, 21:30 brightness 40%: Đèn (Sân)',
      'once, when Cảm biến cửa (Sân) reports: open turn on',
      'whenever Cảm biến cửa (Sân) reports: battery below 10% lock',
      'UTC+07:00',
    ],
    vi: [
      'mỗi Thứ Hai và Thứ Năm lúc 06:00 bật trong 1 giờ 30 phút: Bơm (Sân)',
      'ngày mai, 21:30 độ sáng 40%',
      'một lần, khi Cảm biến cửa (Sân) báo: đang mở bật',
    ],
  }
  for (const [language, lines] of Object.entries(expected)) {
    const text = await visitor.open('/routines', language)
    for (const line of lines) t.match(text, line)
  }
})

t.test('cancelling a running duration leaves the device as it is, and is recorded as the householder’s', async (t) => {
  const { control, visitor, pending, sentTo, audit, call, user } = await household()
  const { id } = (await control({ devices: ['Bơm'], power: 'on', duration: '15m' })).schedule
  t.match(
    await visitor.open('/routines'),
    'turn off: Bơm (Sân) Timer running If you cancel, the device stays as it is now.',
  )

  const neighbour = await signInToAccount(gateway, cloud.users.neighbour)
  t.equal((await neighbour.post('cancel-schedule', { schedule: id })).status, 404)
  t.equal((await visitor.post('cancel-schedule', { schedule: id, form_token: '' })).status, 403)
  t.same(valuesOf(visitor.page, 'schedule'), [id])

  await visitor.post('cancel-schedule', { schedule: id })
  t.match(visitor.text, 'Cancelled. The device stays as it is now')
  t.match(await visitor.open('/activity'), /cancel a schedule.*Cancelled Bơm.* \d\d:\d\d · You/)
  t.same(await pending(), [])
  t.same(sentTo('Bơm'), [[1, 1]])
  t.match(JSON.stringify((await call('get_activity')).activity[0]), 'householder')
  const targets = [{ uuid: user.device('Bơm').uuid, status: 'cancelled' }]
  t.match(audit().at(-1), { action: 'cancel_schedule', client: 'householder', args: { id }, targets })
  t.notMatch(JSON.stringify(audit().at(-1)), 'Bơm')
  t.equal((await visitor.post('cancel-schedule', { schedule: id })).status, 404)
})

t.test('while the cloud does not answer, the pages still list schedules and connections, and disconnect', async (t) => {
  const { control, visitor } = await household()
  await control({ devices: ['Bơm'], power: 'on', at: 'tomorrow 6:00' })
  // Past the time for which the devices' names are kept.
  skipAhead(t, 10 * 60_000)
  t.teardown(cloud.fail('hang'))
  t.match(await visitor.open('/routines'), '06:00 turn on: a device (names cannot be read just now)')

  await visitor.open()
  await visitor.post('disconnect', { connection: valuesOf(visitor.page, 'connection')[0] })
  t.match(visitor.text, 'Disconnected.')
  t.match(await visitor.open('/routines'), 'Nothing is waiting')
})

t.test('a cancel that the cloud keeps from happening says so, and the schedule stays', async (t) => {
  const { control, visitor } = await household()
  const { id } = (await control({ devices: ['Bơm'], power: 'on', at: 'tomorrow 6:00' })).schedule
  skipAhead(t, 10 * 60_000)
  t.teardown(cloud.fail('500'))
  await visitor.post('cancel-schedule', { schedule: id })
  t.match(visitor.text, 'Not cancelled')
  t.same(valuesOf(visitor.page, 'schedule'), [id])
})
