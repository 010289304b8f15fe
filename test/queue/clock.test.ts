import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { embeddedEnv, openReplica } from './rig.js'

const DAY = 86_400_000
const realNow = Date.now
let jump = 0
Date.now = () => realNow() + jump
t.teardown(() => (Date.now = realNow))
t.beforeEach(() => (jump = 0))

async function followsTheClock(t, env) {
  const { queue, start, ids, delivered } = await openReplica(t, env)
  await start()
  const now = Date.now()
  await Promise.all([queue.add('soon', now + 500), queue.add('far', now + 40 * DAY)])
  jump = -DAY
  await sleep(900)
  t.same(ids(), [], 'nothing comes early when it is set back')
  jump = 40 * DAY
  await delivered('far')
  t.same(ids(), ['soon', 'far'])
}

t.test('the embedded store follows a clock that jumps', (t) => followsTheClock(t, embeddedEnv(t)))

t.test('Redis follows a clock that jumps', needsRedis, async (t) => {
  await followsTheClock(t, { REDIS_URL: (await startRedis(t)).url })
})

t.test('a job that a faster clock released still waits for its time', needsRedis, async (t) => {
  const redis = await startRedis(t)
  const { queue, start, delivered } = await openReplica(t, { REDIS_URL: redis.url })
  const dueAt = Date.now() + 800
  jump = DAY
  await queue.add('early', dueAt)
  jump = 0
  t.equal(await redisCommand(redis, 'LLEN', 'schedules:due:wait'), 1)
  await start()
  t.ok((await delivered('early')).at >= dueAt)
})
