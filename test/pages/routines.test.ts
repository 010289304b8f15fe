import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { readRecord } from '../../src/schedules/storage/schedule-store.js'
import { OFF, ON, startTimedHomes } from '../schedules/household.js'
import { skipAhead } from '../tools/household.js'
import { signInToAccount, valuesOf } from './householder.js'

const { gateway, cloud, moveIn, connectTo } = await startTimedHomes(t, { DEFAULT_PLACE: '21.03,105.85' })

async function household(options = {}) {
  const devices = [make.plug('Bơm'), make.lamp('Đèn'), make.doorSensor('Cửa', 80), make.lock('Khoá'), make.gate('Cổng')]
  const home = await moveIn({ Sân: devices }, options)
  const visitor = await signInToAccount(gateway, home.user)
  const save = async (routine) => (await home.call('save_routine', routine)).schedule.id
  const watering = () => save({ name: 'Tưới', at: '06:00', repeat: 'daily', steps: [pumpFor('15m')] })
  return { ...home, visitor, save, watering }
}

const pumpFor = (duration) => ({ devices: ['Bơm'], power: 'on', duration })
const lampOn = { devices: ['Đèn'], power: 'on' }
const dateIn = (days) => new Date(Date.now() + 7 * 3_600_000 + days * 86_400_000).toISOString().slice(0, 10)

t.test('a routine reads as a sentence in both languages', async (t) => {
  const { control, save, visitor } = await household({ allow_unlock: true })
  const open = { device: 'Cửa', state: 'contact=open' }
  const cases = [
    [
      { at: '6:00', repeat: 'mon,thu', steps: [pumpFor('1h30m')] },
      'at 06:00 every Monday and Thursday, turn on Bơm (Sân) for 1 hour 30 minutes.',
      'lúc 06:00 mỗi Thứ Hai và Thứ Năm, bật Bơm (Sân) trong 1 giờ 30 phút.',
    ],
    [
      { at: 'sunset-30m', repeat: 'lunar 1,15', steps: [{ ...lampOn, brightness: 40, duration: 'until sunrise' }] },
      '30 minutes before sunset on day 1 and 15 of every lunar month, turn on Đèn (Sân) with brightness 40% until sunrise.',
      '30 phút trước khi mặt trời lặn vào ngày 1 và 15 âm lịch hằng tháng, bật Đèn (Sân) với độ sáng 40% đến mặt trời mọc.',
    ],
    [
      { repeat: 'every 1h', between: '08:00-17:00', if: [open], steps: [pumpFor('5m')] },
      'every hour between 08:00 and 17:00, if Cửa (Sân) reports “open”, turn on Bơm (Sân) for 5 minutes.',
      'cứ mỗi 1 giờ từ 08:00 đến 17:00, nếu Cửa (Sân) báo “đang mở”, bật Bơm (Sân) trong 5 phút.',
    ],
    [
      { when: [open], until: [{ device: 'Cửa', state: 'contact=closed', for: '2m' }], steps: [lampOn] },
      'whenever Cửa (Sân) reports “open”, turn on Đèn (Sân). That ends when Cửa (Sân) reports “closed” for 2 minutes.',
      'mỗi khi Cửa (Sân) báo “đang mở”, bật Đèn (Sân). Kết thúc khi Cửa (Sân) báo “đã đóng” trong 2 phút.',
    ],
    [
      {
        steps: [
          { devices: ['Đèn'], brightness: 5, transition: '20m' },
          { at: '+1h', devices: ['Khoá'], lock: 'lock' },
        ],
      },
      'when you ask for it: set Đèn (Sân) to brightness 5%, fading over 20 minutes. 1 hour after the start, lock Khoá (Sân).',
      'khi bạn yêu cầu: chỉnh Đèn (Sân) sang độ sáng 5%, chuyển dần trong 20 phút. 1 giờ sau khi bắt đầu, khoá Khoá (Sân).',
    ],
    [
      { at: '07:00', repeat: 'monthly 1', random: '10m', steps: [{ notify: 'Thay pin' }] },
      'at 07:00 on day 1 of every month, up to 10 minutes earlier or later at random, send the notice “Thay pin”.',
      'lúc 07:00 vào ngày 1 hằng tháng, sớm hoặc muộn ngẫu nhiên tối đa 10 phút, gửi thông báo “Thay pin”.',
    ],
  ] as const
  for (const [index, [routine]] of cases.entries()) await save({ name: `Lịch ${index}`, ...routine })
  await control({ devices: ['Cổng'], cover: 'open', duration: '10m' })

  const [english, vietnamese] = [await visitor.open('/routines'), await visitor.open('/routines', 'vi')]
  for (const [, en, vi] of cases) {
    t.match(english, en)
    t.match(vietnamese, vi)
  }
  t.match(english, /\d\d:\d\d: close Cổng \(Sân\) Nhà · UTC\+07:00/)
  t.match(vietnamese, /\d\d:\d\d: đóng Cổng \(Sân\)/)
})

t.test('a routine names its home, and all of its devices', async (t) => {
  const user = cloud.addUser()
  user.addLocation('Nhà').addRoom('Sảnh', [make.lamp('Đèn')])
  const lamps = Array.from({ length: 12 }, (_, index) => make.bulb(`Đèn ${index}`))
  user.addLocation('Văn phòng').addRoom('Sảnh', lamps)
  const { control } = await connectTo(user)
  for (const location of ['Nhà', 'Văn phòng']) await control({ location, room: 'Sảnh', power: 'off', at: '+2h' })
  const text = await (await signInToAccount(gateway, user)).open('/routines')
  t.match(text, /turn off Đèn \(Sảnh\).*Nhà · UTC.*and 4 more.*All 12 devices.*Đèn 11 \(Sảnh\).*Văn phòng · UTC/)
})

t.test('pause, resume and skip set a state, however often they are sent', async (t) => {
  const { visitor, watering, pending, call } = await household()
  const schedule = await watering()
  const [{ runsAt }] = await pending()
  for (const action of ['pause', 'pause', 'resume', 'pause']) await visitor.post(`routines/${action}`, { schedule })
  t.match(await pending(), [{ paused: true }])
  t.equal(JSON.stringify(await call('get_activity')).match(/"householder"/g)!.length, 3)
  await visitor.post('routines/resume', { schedule })

  const [was_next] = valuesOf(visitor.page, 'was_next')
  await visitor.post('routines/skip', { schedule, was_next: `${Number(was_next) - 86_400_000}` })
  t.match(visitor.text, 'had changed since the page was opened')
  t.match(await pending(), [{ runsAt }], 'yesterday’s tab does not skip today’s run')
  for (let tap = 0; tap < 2; tap++) await visitor.post('routines/skip', { schedule, was_next })
  t.match(visitor.text, 'One run will be skipped')
  t.equal(Date.parse((await pending())[0].runsAt) - Date.parse(runsAt), 86_400_000)
  await visitor.post('routines/unskip', { schedule })
  t.match(await pending(), [{ runsAt }])
})

t.test('pausing all until a date, and resuming all, leave alone a routine that was paused for good', async (t) => {
  const { visitor, watering, save, pending } = await household()
  await visitor.post('routines/pause', { schedule: await watering() })
  await save({ name: 'Tối', at: '18:00', repeat: 'daily', steps: [lampOn] })
  for (const until of ['', dateIn(0), dateIn(400), '2027-02-30', 'Tết'])
    t.equal((await visitor.post('routines/pause-all', { until })).status, 400, until)

  await visitor.post('routines/pause-all', { until: dateIn(9) })
  t.match(visitor.text, '1 routine is paused until')
  const nextRuns = Object.fromEntries((await pending()).map(({ name, runsAt }) => [name, runsAt]))
  t.same(nextRuns, { Tối: `${dateIn(9)}T18:00:00+07:00`, Tưới: undefined })
  await visitor.post('routines/resume-all', { schedules: valuesOf(visitor.page, 'schedules')[0] })
  t.same(
    (await pending()).map(({ paused }) => paused),
    [undefined, true],
  )
})

t.test('running, stopping a timer and deleting are three things', async (t) => {
  const { visitor, watering, pending, sentTo, call } = await household()
  const schedule = await watering()
  await visitor.post('routines/run', { schedule })
  t.match(visitor.text, /has started.*Running timers .*: turn off Bơm \(Sân\) Started by the routine: Tưới/)
  const [was_end] = valuesOf(visitor.page, 'was_end')
  await visitor.post('routines/end', { schedule, was_end })
  t.match(visitor.text, 'The timer has ended')
  t.same(sentTo('Bơm'), [ON, OFF])

  await call('activate_scene', { scene: 'Tưới' })
  await visitor.post('cancel-schedule', { schedule, only: 'holds', was_end })
  t.match(visitor.text, 'had changed', 'an old tab does not take the end from a later run')
  await visitor.post('cancel-schedule', { schedule, only: 'holds' })
  t.match(visitor.text, 'The device stays as it is')
  t.notMatch(visitor.text, 'Running timers')
  t.match(await pending(), [{ name: 'Tưới' }])

  await call('activate_scene', { scene: 'Tưới' })
  await visitor.post('cancel-schedule', { schedule, only: 'routine' })
  t.match(visitor.text, /Its running timer still finishes.*turn off Bơm/)
  t.match(await pending(), [{ endsAt: String, next: 'off' }])
  t.notOk((await pending())[0].runsAt)
})

t.test('after “End now”, that run starts nothing more, but still locks', async (t) => {
  const { visitor, save, user } = await household()
  const later = [
    { at: '+1h', ...pumpFor('5m') },
    { at: '+2h', devices: ['Khoá'], lock: 'lock' },
  ]
  const schedule = await save({ name: 'Hai đợt', steps: [pumpFor('30m'), ...later] })
  await visitor.post('routines/run', { schedule })
  await visitor.post('routines/end', { schedule })
  const { runs, holds } = (await readRecord(gateway.app, { projectId: 'demo', userId: user.userId }))!
  t.same([holds, runs.flatMap(({ steps }) => steps.map(({ index }) => index))], [[], [2]])
})

t.test('a run that is skipped says why, then and among the last runs', async (t) => {
  const { visitor, save, sentTo } = await household()
  const schedule = await save({ name: 'Nếu', if: [{ device: 'Cửa', state: 'contact=open' }], steps: [lampOn] })
  await visitor.post('routines/run', { schedule })
  t.match(visitor.text, /did not run\. The condition on Cửa was not met.*Skipped today, .*The condition on Cửa/)
  t.same(sentTo('Đèn'), [])
})

t.test('an old tab neither runs nor deletes a routine that was saved again since', async (t) => {
  const { visitor, save, sentTo, pending } = await household()
  const schedule = await save({ name: 'Tối', steps: [lampOn] })
  await visitor.open('/routines')
  const [was_saved] = valuesOf(visitor.page, 'was_saved')
  await save({ name: 'Tối', steps: [pumpFor('1h')] })
  t.equal((await visitor.post('routines/run', { schedule, was_saved })).status, 409)
  t.equal((await visitor.post('cancel-schedule', { schedule, was_saved, only: 'routine' })).status, 409)
  t.same([sentTo('Bơm'), (await pending()).length], [[], 1])
})

t.test('the released form cancels a running duration, and is recorded as the householder’s', async (t) => {
  const { control, visitor, pending, sentTo, audit, call, user } = await household()
  const { id } = (await control(pumpFor('15m'))).schedule
  const neighbour = await signInToAccount(gateway, cloud.users.neighbour)
  for (const path of ['cancel-schedule', 'routines/end', 'routines/run', 'routines/pause', 'routines/hand-over'])
    t.equal((await neighbour.post(path, { schedule: id })).status, 404, path)
  t.equal((await visitor.post('cancel-schedule', { schedule: id, form_token: '' })).status, 403)
  t.same(valuesOf(visitor.page, 'schedule'), [id])

  const [form_token] = valuesOf(visitor.page, 'form_token')
  for (let tap = 0; tap < 2; tap++) {
    await visitor.post('cancel-schedule', { schedule: id, form_token })
    t.match(visitor.text, 'Cancelled. The device stays as it is now')
  }
  t.match(await visitor.open('/activity'), /cancel a schedule.*Cancelled Bơm.* \d\d:\d\d · You/)
  t.same(await pending(), [])
  t.same(sentTo('Bơm'), [ON])
  t.match(JSON.stringify((await call('get_activity')).activity[0]), 'householder')
  const targets = [{ uuid: user.device('Bơm').uuid, status: 'cancelled' }]
  t.match(audit().at(-1), { action: 'cancel_schedule', client: 'householder', args: { id }, targets })
  t.notMatch(JSON.stringify(audit().at(-1)), 'Bơm')
  t.equal((await visitor.post('cancel-schedule', { schedule: id })).status, 404)
})

t.test('a routine says when a device is hidden, view-only or gone, and so does saving that choice', async (t) => {
  const { visitor, save, watering, user, call } = await household()
  await watering()
  await save({ name: 'Cả hai', at: '+1h', steps: [{ devices: ['Bơm', 'Đèn'], power: 'off' }] })
  await save({ name: 'Canh', when: [{ device: 'Cửa', state: 'contact=open' }], steps: [lampOn] })
  const choose = (label, access) => visitor.post('devices', { device: user.device(label).uuid, access })

  await choose('Bơm', 'view')
  t.match(visitor.text, 'Tưới This routine cannot run. You chose “View only” for Bơm (Sân). Cả hai A part of')
  await choose('Cửa', 'view')
  t.notMatch(visitor.text, 'cannot run', 'a sensor can still be read')
  await choose('Cửa', 'hidden')
  t.match(visitor.text, 'Canh This routine cannot run. You have hidden Cửa (Sân).')
  t.match(await visitor.open('/routines'), /Tưới .* Cannot run This routine cannot run.*A part of.*You have hidden/)
  t.equal(visitor.page.html.match(/routines\/run/g)!.length, 1)

  await choose('Bơm', 'full')
  await call('delete_device', { uuid: user.device('Bơm').uuid })
  t.match(await visitor.open('/routines'), /turn on a removed device.*cannot run\. A device that it needs is no longer/)
})

t.test('a routine that lost its connection is handed only to one of the user’s that may control', async (t) => {
  const { visitor, watering, user } = await household()
  const schedule = await watering()
  await visitor.post('disconnect-all')
  await connectTo(user, { read_only: true })
  t.match(await visitor.open('/routines'), /Paused The assistant that set it was disconnected.*connect an assistant/)
  t.equal((await visitor.post('routines/resume', { schedule })).status, 409)

  const idsOf = async ({ userId }) => (await gateway.app.connections.list('demo', userId)).map(({ id }) => id)
  for (const connection of [...(await idsOf(user)), ...(await idsOf((await household()).user))])
    t.equal((await visitor.post('routines/hand-over', { schedule, connection })).status, 404)

  const { pending } = await connectTo(user)
  await visitor.open('/routines')
  const heirs = [...visitor.page.html.matchAll(/<option value="([^"]+)"/g)].map((found) => found[1])
  t.equal(heirs.length, 1)
  await visitor.post('routines/hand-over', { schedule, connection: heirs[0] })
  t.match(visitor.text, 'now belongs to')
  t.match(await pending(), [{ runsAt: 'T06:00' }])
})

t.test('the week has a row for each device, and says where two schedules clash', async (t) => {
  const { visitor, save, watering } = await household()
  const daily = (name, at, step) => save({ name, at, repeat: 'daily', steps: [step] })
  const week = async () => (await visitor.open('/routines')).split('The next seven days').at(-1)
  await watering()
  await daily('Hết giờ', '06:15', { devices: ['Bơm'], power: 'off' })
  await save({ name: 'Tối', at: '18:00', repeat: 'daily', steps: [lampOn, { ...lampOn, at: '23:00', power: 'off' }] })
  t.match(await week(), /Bơm \(Sân\).*tomorrow, 06:00: “Tưới” says turn on until 06:15.*Đèn \(Sân\)/)
  t.notMatch(visitor.text, 'Clash,')

  const schedule = await daily('Tiết kiệm', '20:00', { ...lampOn, power: 'off' })
  t.match(await week(), /Clash, \w+, 20:00: “Tiết kiệm” says turn off, but “Tối” says turn on until 23:00/)
  t.match(visitor.page.html, /<line class="clash" x1="26.2%"/, 'tomorrow at 20:00 is 44 of 168 hours in')
  await visitor.post('routines/pause', { schedule })
  t.notMatch(await week(), /Clash,|Tiết kiệm/)

  await save({ name: 'Dày', repeat: 'every 15m', steps: [pumpFor('1m')] })
  t.match(await week(), '“Dày” runs too often to draw it all')
})

t.test('the name box knows routines, but not one that assistants cannot see', async (t) => {
  const { visitor, save, choose } = await household()
  await save({ name: 'Đọc sách', steps: [lampOn] })
  const tried = (words) => visitor.open(`/devices?try=${encodeURIComponent(words)}`)
  for (const words of ['Đọc sách', 'doc sach', 'chạy đọc sách'])
    t.match(await tried(words), 'runs the routine: Đọc sách')
  await choose('Đèn', { access: 'hidden' })
  t.notMatch(await tried('Đọc sách'), 'runs the routine')
})

t.test('while the cloud is down, routines are listed, paused and deleted, and a run says that it failed', async (t) => {
  const { visitor, watering } = await household()
  const schedule = await watering()
  // Past the time for which the devices' names are kept.
  skipAhead(t, 10 * 60_000)
  const recover = cloud.fail('hang')
  t.match(await visitor.open('/routines'), /cannot be reached.*at 06:00 every day, turn on a device for 15 minutes/)
  recover()
  t.teardown(cloud.fail('500'))
  t.equal((await visitor.post('routines/run', { schedule })).status, 502)
  await visitor.post('routines/pause-all', { until: dateIn(3) })
  t.match(visitor.text, '1 routine is paused until')
  await visitor.post('routines/resume', { schedule })
  t.match(visitor.text, 'Resumed.')
  await visitor.post('cancel-schedule', { schedule })
  t.match(visitor.text, /Cancelled\..*Nothing is waiting/)

  await visitor.open()
  await visitor.post('disconnect', { connection: valuesOf(visitor.page, 'connection')[0] })
  t.match(visitor.text, 'Disconnected.')
})
