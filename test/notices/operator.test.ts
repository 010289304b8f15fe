import t from 'tap'
import { MINUTE } from '../../src/base/time-words.js'
import { controlClock } from '../support/clock.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { contentsOf, operate } from '../support/operator.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { needsOpenssl } from './push-service.js'
import { routineNotice, startNotices } from './rig.js'

const needsBoth = { ...needsOpenssl, ...needsRedis }

t.test("the operator's commands", needsBoth, async (t) => {
  const redis = await startRedis(t)
  const { gateway, newHousehold } = await startNotices(t, { REDIS_URL: redis.url })
  const [home, neighbour] = [await newHousehold(), await newHousehold()]
  const phone = await home.addPhone()
  await neighbour.addPhone()
  await home.account.post('notices/warnings', {
    ends: 'on',
    routines: 'on',
    doors: 'on',
    assistants: 'on',
    battery: 'on',
  })
  for (const one of [home, home, neighbour]) await one.settles((await one.send(routineNotice('Cửa chưa đóng'))).id)
  const run = (...args) => operate(t, gateway.env, args)
  const path = new URL(phone.subscription.endpoint).pathname

  await t.test('a copy of the store shows no endpoint, key or text', async (t) => {
    const { privateKey } = await gateway.app.noticeSetup.vapidKeys.read()
    const keys = await redisCommand(redis, 'KEYS', '*')
    const copy = JSON.stringify([keys, await redisCommand(redis, 'MGET', ...keys)])
    t.match(copy, 'notices:vapid-keys')
    for (const secret of [path, phone.subscription.auth, privateKey, 'Cửa chưa đóng']) t.notOk(copy.includes(secret))
  })

  await t.test('user show lists notices and phones without the endpoint, and stats counts them', async (t) => {
    const [shown, stats] = await Promise.all([run('user', 'show', home.user.email, '--json'), run('stats')])
    t.match(shown.json, {
      notices: { length: 2, 0: { text: 'Cửa chưa đóng', delivery: 'sent' } },
      phones: { length: 1, 0: { pushService: gateway.env.PUSH_HOSTS } },
      noticesSwitchedOff: [{ topic: 'offline' }],
    })
    t.notOk(shown.stdout.includes(path))
    t.match(stats.stdout, /demo: .*2 phones, 3 notices/)
  })

  await t.test("user erase removes that user's phones and notices alone", async (t) => {
    t.equal((await run('user', 'erase', home.user.email, '--yes')).code, 0)
    const left = [...(await contentsOf(gateway.app)).values()].join()
    t.notOk(left.includes(home.user.userId) || left.includes(path))
    t.same([await gateway.app.notices.hasPhone(neighbour.owner), (await neighbour.list()).length], [true, 1])
  })
})

t.test('migrate-store carries over the phones, the keys and a notice that still waits', needsBoth, async (t) => {
  const { service, gateway, cloud, newHousehold } = await startNotices(t)
  const home = await newHousehold()
  const phone = await home.addPhone()
  phone.answers.push([429, { 'retry-after': '600' }])
  await home.send()
  await eventually('the first try to fail', () => gateway.logs.some(({ reason }) => reason === 'HTTP 429'))
  await gateway.app.close()

  const REDIS_URL = (await startRedis(t)).url
  const migrated = await operate(t, { ...gateway.env, REDIS_URL }, ['migrate-store', '--json'])
  t.match(migrated.json.projects[0], { phones: 1, notices: 1 })
  controlClock(t).advance(11 * MINUTE)
  await startGateway(t, { cloud, env: { ...service.env, REDIS_URL } })
  await phone.receives('Nhắc cửa')
  t.same(phone.requests[1].vapid, phone.requests[0].vapid)
})
