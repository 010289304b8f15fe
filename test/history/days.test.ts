import { encode } from 'gpt-tokenizer'
import t from 'tap'
import { DAY, HOUR, MINUTE } from '../../src/base/time-words.js'
import * as make from '../../src/demo/device-templates.js'
import { controlClock } from '../support/clock.js'
import { moveIn, OFF, ON, startWithoutJobs } from './household.js'
import { storedHistory } from './stored.js'

const gateway = await startWithoutJobs(t, { HISTORY_INTERVAL: `${HOUR}` })
const { app, cloud } = gateway
const clock = controlClock(t)

/** A home whose history starts at the next midnight in Vietnam. `at` reads it so many hours later. */
async function startAtMidnight(t, rooms) {
  const midnight = Math.ceil((Date.now() + 7 * HOUR) / DAY) * DAY - 7 * HOUR
  clock.set(midnight)
  const home = moveIn(t, gateway, rooms)
  await home.switchOn()
  async function at(hours, change = () => {}) {
    clock.set(midnight + hours * HOUR)
    change()
    await home.handOver(midnight + hours * HOUR)
  }
  const time = (hours) => new Date(midnight + (7 + hours) * HOUR).toISOString().slice(0, 19).replace('T', ' ')
  return { ...home, at, time, midnight, device: (label) => home.user.device(label) }
}

t.test('time in which a device was offline, or its state was old, is unknown', async (t) => {
  const home = await startAtMidnight(t, { Bếp: [make.plug('Bơm', { on: true })] })
  const pump = home.device('Bơm')
  await home.at(1, () => (pump.connection = 'offline'))
  const end = cloud.fail('html', { path: '/thing-status' })
  await home.at(2)
  end()
  await home.at(3, () => (pump.connection = 'online'))
  await home.at(4, () => pump.set(OFF))
  const newest = pump.updatedAt
  await home.at(5, () => Object.assign(pump, { state: { 1: { 1: ON } }, updatedAt: '2025-06-01T00:00:00.000Z' }))
  await home.at(6, () => Object.assign(pump, { state: { 1: { 1: OFF } }, updatedAt: newest }))
  await home.at(7, () => (pump.updatedAt = '2099-01-01T00:00:00.000Z'))
  await home.at(8, () => pump.set(ON))
  await home.at(9)

  const answer = await (await home.assistant()).ask({ device: 'Bơm', since: '00:00', until: '09:00' })
  t.same(answer.history[0].time, { on: '3 hours', unknown: '3 hours', off: '3 hours' })
  t.same(answer.history[0].changes, [
    { at: home.time(4), to: 'off' },
    { at: home.time(8), to: 'on' },
  ])
  t.same(answer.gaps, [
    { from: home.time(1), until: home.time(3), why: 'offline' },
    { from: home.time(5), until: home.time(6), why: 'no_report' },
  ])
  t.match(answer, { readEvery: '1 hour', note: /Gaps are unknown time/ })
})

t.test("a trigger's readings write nothing until a state changes", async (t) => {
  const home = await startAtMidnight(t, { Bếp: [make.doorSensor('Cửa', 80), make.climateSensor('Nhiệt kế', 28, 70)] })
  await home.at(1)
  const before = await storedHistory(app, home.user)
  cloud.clearLog()
  for (let reading = 1; reading <= 5; reading++)
    await home.at(1 + reading / 1800, () => home.device('Nhiệt kế').set([50, 280 + reading, 70]))
  t.same(await storedHistory(app, home.user), before)
  t.equal(cloud.requests.length, 5, 'and they cost no further request')

  await home.at(1 + 12 / 3600, () => home.device('Cửa').set([51, 1]))
  await home.at(1 + 14 / 3600, () => home.device('Cửa').set([51, 0]))
  t.match((await (await home.assistant()).ask({ device: 'Cửa' })).history[0], { seconds: { open: 2 }, changeCount: 2 })
})

t.test('a week of a busy home', async (t) => {
  const rooms = {
    'Lối vào': [make.motionSensor('Cảm biến chuyển động'), make.wallSwitch('Công tắc', ['', '', '', ''])],
    'Phòng ngủ': [make.climateSensor('Cảm biến nhiệt ẩm', 28, 70), make.infraredAc('Điều hoà'), make.hub('Hub')],
  }
  const home = await startAtMidnight(t, rooms)
  const climate = home.device('Cảm biến nhiệt ẩm')
  const past = async () => (await storedHistory(app, home.user)).filter((line) => line.startsWith('history:day'))
  for (let hour = 1; hour <= 7 * 24 + 12; hour++) {
    if (hour % 17 < 3) continue
    await home.at(hour, () => {
      climate.set([50, 250 + (hour % 24) * 3, 60 + (hour % 7)])
      home.device('Cảm biến chuyển động').set([52, hour % 2, (hour * 37) % 900])
      for (const gang of [1, 2, 3, 4]) home.device('Công tắc').set([1, hour % 2], gang)
    })
  }
  const { ask, refused } = await home.assistant()

  await t.test('one device takes under 1,000 tokens, with whole totals', async (t) => {
    for (const device of ['Cảm biến chuyển động', 'Công tắc', 'Cảm biến nhiệt ẩm', 'Điều hoà']) {
      const answer = await ask({ device, since: '7d' })
      t.ok(encode(JSON.stringify(answer)).length < 1000, `${device}: ${encode(JSON.stringify(answer)).length}`)
      t.match(answer, { gapCount: 10, note: /Only the longest are listed/ })
    }
    const { history, note } = await ask({ device: 'Cảm biến chuyển động', since: '7d' })
    t.ok(history[0].changeCount > 100 && history[0].changes.length > 3)
    t.match(note, 'the totals are whole')
    t.equal((await ask({ device: 'Cảm biến nhiệt ẩm', since: '7d' })).history[0].byDay.length, 8, 'no day is left out')
    t.match((await ask({ device: 'Điều hoà' })).note, 'infrared')
  })

  await t.test('older numbers are thinned to hourly values, and newer ones are not', async (t) => {
    const thinned = (await past()).map((line) => line.includes('~'))
    t.same([thinned.filter(Boolean).length, thinned.length], [7, 9])
  })

  await t.test('since and until are taken as people say them', async (t) => {
    const windowOf = async (args) => {
      const { since, until } = await ask({ room: 'phòng ngủ', ...args })
      return [since, until].map((time) => time.slice(0, 19).replace('T', ' '))
    }
    t.same(await windowOf({ since: 'yesterday', until: 'yesterday' }), [home.time(6 * 24), home.time(7 * 24)])
    t.same(await windowOf({ since: '06:00', until: '08:30' }), [home.time(7 * 24 + 6), home.time(7 * 24 + 8.5)])
    const date = home.time(48).slice(0, 10)
    t.same(await windowOf({ since: date, until: date }), [home.time(48), home.time(72)])
    t.match((await ask({ device: 'Công tắc', since: '60d' })).note, /History starts at .* kept for 30 days/)
  })

  await t.test('a question that cannot be answered says why', async (t) => {
    t.match(await refused({}), 'Give device or room')
    t.match(await refused({ device: 'Công tắc', since: 'a while' }), 'since')
    t.match(await refused({ device: 'Công tắc', since: '1h', until: '2d' }), 'since must be before until')
    t.match(await refused({ device: 'Công tắc', since: '90d', until: '60d' }), 'kept for 30 days')
    t.match(await refused({ room: 'Gara' }), 'The rooms are')
    t.match(await ask({ device: 'Hub' }), { history: [], note: /Nothing was recorded/ })
  })

  await t.test('a change rewrites no past day', async (t) => {
    const before = await past()
    await home.at(7 * 24 + 12.1, () => home.device('Công tắc').set(ON))
    t.same(await past(), before)
  })

  await t.test('hiding a device erases it from every day', async (t) => {
    await app.choices.write(home.owner, climate.uuid, { access: 'hidden' })
    await app.history.eraseHidden(home.caller)
    const stored = (await storedHistory(app, home.user)).join()
    t.notMatch(stored, climate.uuid)
    t.match(stored, home.device('Công tắc').uuid)
  })

  await t.test('days go after 30 days, and so does a recording whose home cannot be read', async (t) => {
    await home.at(35 * 24)
    t.equal((await past()).length, 4, 'of the nine days of UTC that the week touched')
    clock.advance(32 * DAY)
    t.same(await past(), [])
    t.equal(await home.recording(), undefined)
  })
})

t.test('a sensor that flaps is unknown for the rest of the hour, and known again in the next', async (t) => {
  const home = await startAtMidnight(t, { Bếp: [make.doorSensor('Cửa', 80)] })
  for (let second = 0; second < 410; second++)
    await home.at(1 + second / 3600, () => home.device('Cửa').set([51, second % 2]))
  for (const hours of [2, 3, 4]) await home.at(hours)
  const { history, gaps } = await (await home.assistant()).ask({ device: 'Cửa', since: '01:00', until: '04:00' })
  t.match(gaps, { length: 1, 0: { from: home.time(1 + 400 / 3600), until: home.time(2), why: 'no_report' } })
  t.ok(history[0].changeCount >= 399)
})

t.test('each home has its own history', async (t) => {
  const home = await startAtMidnight(t, { 'Phòng khách': [make.bulb('Đèn trần')] })
  home.user.addLocation('Văn phòng').addRoom('Sảnh', [make.bulb('Đèn sảnh')])
  const { ask, refused } = await home.assistant()
  t.match(await ask({ device: 'Đèn trần' }), { recording: true })
  t.match(await ask({ device: 'Đèn sảnh' }), { recording: false })
  t.match(await refused({ device: 'lights' }), /several homes.*"Nhà", "Văn phòng"/)
  t.match(await ask({ device: 'lights', location: 'Nhà' }), { history: [{ device: 'Đèn trần' }] })
})

t.test('the householder is told once of a low battery, and once of an hour offline', async (t) => {
  const home = await startAtMidnight(t, { Bếp: [make.doorSensor('Cửa', 40), make.plug('Bơm'), make.bulb('Đèn')] })
  const told = async () =>
    (await app.notices.list(home.owner)).reverse().map((notice: any) => {
      const { kind, devices } = notice.content ?? notice
      return `${kind}: ${devices.map(({ name }) => name).join(', ')}`
    })
  const connect = (state) => () => ['Bơm', 'Đèn'].forEach((label) => (home.device(label).connection = state))
  const battery = (percent) => () => home.device('Cửa').set([9, percent])

  await home.at(1, connect('offline'))
  await home.at(1 + (59 * MINUTE) / HOUR)
  t.same(await told(), [])
  await home.at(3, battery(14))
  await home.at(4, battery(17))
  await home.at(30, battery(13))
  t.same((await told()).sort(), ['low_battery: Cửa', 'offline: Bơm, Đèn'])

  await home.at(31, battery(100))
  await home.at(32, connect('online'))
  await home.at(33, () => (home.device('Bơm').connection = 'offline'))
  await home.at(34)
  await home.at(35, battery(9))
  t.same((await told()).slice(2), ['offline: Bơm', 'low_battery: Cửa'], 'and again after they have recovered')
})
