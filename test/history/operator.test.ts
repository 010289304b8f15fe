import t from 'tap'
import { bulb } from '../../src/demo/device-templates.js'
import { needsOpenssl, startPushService } from '../notices/push-service.js'
import { controlClock } from '../support/clock.js'
import { startGateway } from '../support/gateway.js'
import { contentsOf, operate } from '../support/operator.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { householdOf, moveIn } from './household.js'
import { expectPastToBeKept, HOURLY, makePast, moveRecordersIn } from './kept-past.js'
import { storedHistory } from './stored.js'

t.test("the operator's commands", { ...needsOpenssl, ...needsRedis }, async (t) => {
  const [service, redis] = await Promise.all([startPushService(t), startRedis(t)])
  const old = await startGateway(t, { env: { ...HOURLY, ...service.env } })
  const { user } = moveRecordersIn(t, old)
  const held = await makePast(old, householdOf(t, old, user), service, controlClock(t))
  await old.app.close()

  const migrated = await operate(t, { ...old.env, REDIS_URL: redis.url }, ['migrate-store', '--json'])
  const gateway = await startGateway(t, { cloud: old.cloud, env: { ...HOURLY, ...service.env, REDIS_URL: redis.url } })
  const home = householdOf(t, gateway, user)
  const neighbour = moveIn(t, gateway, { Bếp: [bulb('Đèn')] })
  await neighbour.switchOn()
  const run = (...args) => operate(t, gateway.env, args)

  await t.test('migrate-store carries the history over', async (t) => {
    t.match(migrated.json.projects[0], { recordedHomes: 1 })
    await expectPastToBeKept(t, gateway, home, await home.assistant(), held)
  })

  await t.test('a copy of the store names no user, home or device', async (t) => {
    const keys = await redisCommand(redis, 'KEYS', '*history*')
    const copy = JSON.stringify([keys, await redisCommand(redis, 'MGET', ...keys)])
    t.match(copy, 'history:day')
    for (const id of [user.userId, home.house.uuid, user.device('Bơm').uuid]) t.notOk(copy.includes(id))
  })

  await t.test('user show says which home is recorded, and stats counts the homes', async (t) => {
    const [shown, stats] = await Promise.all([run('user', 'show', user.email, '--json'), run('stats')])
    t.match(shown.json.history, { length: 1, 0: { locationId: home.house.uuid, devices: 3 } })
    t.match(stats.stdout, /demo: .*2 recorded homes/)
  })

  await t.test("user erase erases that user's history alone, and no later reading brings it back", async (t) => {
    t.equal((await run('user', 'erase', user.email, '--yes')).code, 0)
    await home.handOver()
    t.same(await storedHistory(gateway.app, user), [])
    t.notOk([...(await contentsOf(gateway.app)).values()].join().includes(user.userId))
    t.ok(await neighbour.recording())
  })
})
