import t from 'tap'
import { DAY, HOUR, MINUTE } from '../../src/base/time-words.js'
import { bulb, motionSensor, plug } from '../../src/demo/device-templates.js'
import { readRecord } from '../../src/schedules/storage/schedule-store.js'
import { eventually } from '../support/eventually.js'
import { startTimedHomes, timeOfDayIn } from './household.js'

// The embedded store's timers follow `Date.now`, so a test can move the clock on.
const { now } = Date
let aheadMs = 0
Date.now = () => now() + aheadMs
t.teardown(() => (Date.now = now))
const skip = (milliseconds) => void (aheadMs += milliseconds)

const env = {
  WATCH_INTERVAL: '100',
  CONTROL_CONFIRM_TIMEOUT: '1000',
  ACCESS_TOKEN_TTL: `${(30 * DAY) / 1000}`,
  METRICS_TOKEN: 'metrics',
}
const { gateway, cloud, moveIn, connectTo } = await startTimedHomes(t, env)
const metrics = async () =>
  (await fetch(`${gateway.url}/metrics`, { headers: { authorization: 'Bearer metrics' } })).text()

t.test('a start runs up to five minutes late, and after that is missed', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Sớm'), bulb('Muộn')] })
  await home.control({ devices: ['Sớm'], power: 'on', at: '+10m' })
  await home.control({ devices: ['Muộn'], power: 'on', at: '+12m' })
  t.match(await metrics(), /^iot_mcp_schedule_jobs_pending 1$/m)
  skip(16 * MINUTE)
  await home.runs(2)
  const { lastRuns } = await home.call('list_schedules')
  t.same(Object.fromEntries(lastRuns.map(({ targets, outcome }) => [targets[0].name, outcome])), {
    Sớm: 'missed',
    Muộn: 'ok',
  })
  t.same(home.sentTo('Sớm'), [])
  t.match(await metrics(), /^iot_mcp_schedule_runs_total{step="start",outcome="missed"} 1$/m)
})

t.test('a start waits for a cloud that is down, but is never sent twice', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  await home.control({ devices: ['Đèn'], power: 'on', at: '+1m' })
  cloud.fail('500', { path: `/device/${home.user.userId}`, times: 3 })
  const stop = cloud.fail('reset', { path: '/control' })
  skip(MINUTE)
  t.match(await home.runs(), [{ outcome: 'unconfirmed' }])
  stop()
  t.same([home.sentTo('Đèn').length, await home.pending()], [1, []])
})

t.test('a repeating schedule moves on after a run and after a miss, and follows the home’s clock', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  const { schedule } = await home.control({ devices: ['Đèn'], power: 'on', at: '06:00', repeat: 'daily' })
  const first = Date.parse(schedule.runsAt)
  const next = async () => (await home.pending())[0].runsAt
  skip(first - Date.now())
  t.match(await home.runs(), [{ outcome: 'ok' }])
  t.equal(Date.parse(await next()), first + DAY)
  skip(3 * DAY + HOUR)
  t.match(await home.runs(2), { length: 2, 0: { outcome: 'missed' } })
  t.equal(Date.parse(await next()), first + 4 * DAY)

  Object.defineProperty(home.user, 'record', { value: { ...home.user.record, utc: 8 } })
  skip(first + 4 * DAY - Date.now())
  await home.runs(3)
  t.match(await next(), /T06:00:00\+08:00$/)
  await home.disconnect()
})

t.test('an end runs however late, and is given up a day after its first try', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm'), plug('Van')] })
  await home.control({ devices: ['Bơm', 'Van'], power: 'on', duration: '15m' })
  home.user.device('Van').stuck = true
  skip(2 * DAY)
  t.match(await home.runs(), [{ outcome: 'retrying', targets: [{ status: 'confirmed' }, { status: 'unconfirmed' }] }])
  skip(DAY)
  t.match(await home.runs(2), [{ outcome: 'abandoned', targets: { length: 1, 0: { name: 'Van' } } }])
  t.same([home.sentTo('Bơm').length, await home.pending()], [2, []])
})

t.test('the householder hears of an end that stays unconfirmed for two minutes, and of how it comes out', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm'), plug('Van')] })
  const told = async () =>
    (await gateway.app.notices.list({ projectId: 'demo', userId: home.user.userId }))
      .flatMap((notice) => ('devices' in notice ? `${notice.kind} ${notice.devices!.map(({ name }) => name)}` : []))
      .reverse()
  const tries = (count) => eventually(`${count} tries`, () => home.audit().filter(({ step }) => step).length >= count)
  await home.control({ devices: ['Bơm', 'Van'], power: 'on', duration: '15m' })
  for (const device of home.user.devices) device.stuck = true
  skip(15 * MINUTE)
  await tries(1)
  t.same(await told(), [])
  skip(2 * MINUTE)
  await eventually('the warning', async () => (await told()).length === 1)
  home.user.device('Bơm').stuck = false
  skip(MINUTE)
  await eventually('the good news', async () => (await told()).length === 2)
  skip(DAY)
  await eventually('the last word', async () => (await told()).length === 3)
  t.same(await told(), ['end_unconfirmed Bơm,Van', 'end_confirmed Bơm', 'end_given_up Van'])
})

t.test('a routine that has lost its connection is deleted after 90 days', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  await home.control({ devices: ['Đèn'], power: 'on', at: '06:00', repeat: 'daily' })
  await home.disconnect()
  const record = () => readRecord(gateway.app, { projectId: 'demo', userId: home.user.userId })
  skip(89 * DAY)
  t.match(await (await connectTo(home.user)).pending(), [{ paused: true }])
  skip(2 * DAY)
  await eventually('the record to go', async () => !(await record()))
  t.same(home.sentTo('Đèn'), [])
})

t.test('a change that has waited out a long outage is missed', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), motionSensor('Cảm biến')] })
  await home.control({ devices: ['Đèn'], power: 'on', whenDevice: 'Cảm biến', when: 'motion' })
  const sensor = home.user.device('Cảm biến')
  sensor.set([52, 1, 100])
  skip(DAY)
  t.match(await home.runs(), [{ outcome: 'missed' }])
  t.same([home.sentTo('Đèn'), await home.pending()], [[], []])
})

t.test('a start that is very late runs for its whole duration, but not past a clock time', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm'), plug('Van')] })
  await home.control({ devices: ['Bơm'], power: 'on', at: '+10m', duration: '2m' })
  await home.control({ devices: ['Van'], power: 'on', at: '+10m', duration: `until ${timeOfDayIn(12 * MINUTE)}` })
  skip(14 * MINUTE)
  const runs = await home.runs(2)
  t.match(
    runs.find(({ targets }) => targets[0].name === 'Van'),
    { outcome: 'skipped', reason: /after its own end/ },
  )
  const [{ endsAt }] = await home.pending()
  t.ok(Date.parse(endsAt) - Date.now() > MINUTE, endsAt)
  t.same(home.sentTo('Van'), [])
  await home.call('cancel_schedule', { device: 'Bơm' })
})

t.test('undo reaches back ten minutes, and the activity thirty days', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  await home.control({ devices: ['Đèn'], power: 'on' })
  skip(11 * MINUTE)
  t.match(await home.error('undo'), 'past 10 minutes')
  skip(20 * DAY)
  await home.control({ devices: ['Đèn'], power: 'off' })
  skip(11 * DAY)
  t.match(await (await connectTo(home.user)).call('get_activity'), { total: 1, activity: [{ action: 'power off' }] })
})
