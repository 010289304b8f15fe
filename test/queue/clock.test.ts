import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { now } from '../../src/base/clock.js'
import { controlClock } from '../support/clock.js'
import { eventually } from '../support/eventually.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { embeddedEnv, openReplica } from './rig.js'

const DAY = 86_400_000
const trueNow = Date.now

async function followsTheClock(t, env) {
  const clock = controlClock(t)
  const { queue, start, ids, delivered } = await openReplica(t, env)
  await start()
  await Promise.all([queue.add('soon', now() + 1500), queue.add('far', now() + 40 * DAY)])
  clock.advance(-DAY)
  await sleep(2000)
  t.same(ids(), [], 'nothing comes early when it is set back')
  clock.advance(41 * DAY)
  await delivered('far')
  t.same(ids(), ['soon', 'far'])
}

t.test('the embedded store follows a clock that jumps', (t) => followsTheClock(t, embeddedEnv(t)))

t.test('the queue follows when Redis’s clock jumps too', needsRedis, async (t) => {
  await followsTheClock(t, { REDIS_URL: (await startRedis(t)).url })
})

for (const [direction, skewMs] of [
  ['ahead of', 400_000],
  ['behind', -400_000],
] as const) {
  t.test(`a replica whose clock jumps to 400 s ${direction} Redis’s keeps Redis’s time`, needsRedis, async (t) => {
    const redis = await startRedis(t)
    const { queue, start, delivered, ids, errors } = await openReplica(t, { REDIS_URL: redis.url })
    await start()
    await queue.add('pump', trueNow() + 300_000)
    Date.now = () => trueNow() + skewMs
    t.teardown(() => (Date.now = trueNow))
    t.ok(Math.abs(now() - trueNow()) < 1000, 'at once')

    const dueAt = now() + 1000
    await queue.add('lamp', dueAt)
    const [, score] = await redisCommand(redis, 'ZRANGE', 'queue:routines:delayed', 0, 0, 'WITHSCORES')
    t.equal(Math.floor(score / 4096), dueAt, 'other replicas see the right time')
    await delivered('lamp')
    t.ok(trueNow() >= dueAt, 'alone, it still runs what is due')
    await eventually('the job to be gone', async () => (await queue.counts()).waiting === 1)
    t.same(ids(), ['lamp'])
    t.equal(await redisCommand(redis, 'ZCARD', 'queue:routines:delayed'), 1, 'it released nothing early')
    t.match(errors, [`clock is 400 s ${direction} Redis's`])
  })
}

t.test('a job that a faster clock released still waits for its time', needsRedis, async (t) => {
  const redis = await startRedis(t)
  const clock = controlClock(t)
  const { queue, start, delivered } = await openReplica(t, { REDIS_URL: redis.url })
  const dueAt = now() + 800
  clock.advance(DAY)
  await queue.add('early', dueAt)
  clock.advance(-DAY)
  t.equal(await redisCommand(redis, 'LLEN', 'queue:routines:wait'), 1)
  await start()
  t.ok((await delivered('early')).at >= dueAt)
})
