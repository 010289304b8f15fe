import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { eventually } from '../support/eventually.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { embeddedEnv, openReplica, spawnReplica } from './rig.js'

const UNAVAILABLE = { code: 'store_unavailable' }
const added = (queue, id) =>
  eventually(
    'an add',
    () =>
      queue.add(id, 1).then(
        () => true,
        () => false,
      ),
    60_000,
  )

async function replicaOnRedis(t, args: string[] = []) {
  const redis = await startRedis(t, { args })
  return { redis, ...(await openReplica(t, { REDIS_URL: redis.url })) }
}

t.jobs = 4

t.test('jobs go on after Sentinel replaces a master that hangs', needsRedis, async (t) => {
  const master = await startRedis(t, { args: ['--repl-diskless-sync-delay', '0'] })
  const standby = await startRedis(t, { args: ['--replicaof', '127.0.0.1', `${master.port}`] })
  await eventually('replication', async () => /state=online/.test(await redisCommand(master, 'INFO', 'replication')))
  const configFile = join(embeddedEnv(t).DATA_DIR, 'sentinel.conf')
  writeFileSync(
    configFile,
    `sentinel monitor home 127.0.0.1 ${master.port} 1\nsentinel down-after-milliseconds home 2500\n`,
  )
  const sentinel = await startRedis(t, { configFile, args: ['--sentinel'] })
  const env = { REDIS_SENTINELS: `127.0.0.1:${sentinel.port}`, REDIS_SENTINEL_NAME: 'home' }
  const { queue, start, delivered, ids } = await openReplica(t, env)
  await start()
  await queue.add('before', Date.now() + 4000)
  await eventually('the standby to have it', () => redisCommand(standby, 'ZCARD', 'queue:routines:delayed'))
  master.freeze()
  await delivered('before', 60_000)
  await added(queue, 'after')
  await delivered('after')
  t.same(ids(), ['before', 'after'])
})

for (const [state, fail] of [
  ['dead', 'stop'],
  ['frozen', 'freeze'],
]) {
  t.test(`a replica exits in silence when Redis is ${state}`, needsRedis, async (t) => {
    // BullMQ has advice on this policy for the console.
    const redis = await startRedis(t, { args: ['--maxmemory-policy', 'allkeys-lru'] })
    const replica = await spawnReplica(t, { REDIS_URL: redis.url })
    await redis[fail]()
    // Long enough for the connections to time out, and to begin reconnecting.
    await sleep(2500)
    t.equal(await replica.signal('SIGTERM'), 0)
    t.equal(replica.output(), 'held\n')
  })

  t.test(`an add is refused, and not kept for later, when Redis is ${state}`, needsRedis, async (t) => {
    const { redis, queue } = await replicaOnRedis(t)
    await redis[fail]()
    await t.rejects(queue.counts(), UNAVAILABLE)
    await t.rejects(queue.add('refused', 1), UNAVAILABLE)
    await t.resolves(queue.remove('refused', 1))
    await (fail === 'stop' ? redis.start() : redis.thaw())
    await added(queue, 'taken')
    t.same(await queue.counts(), { waiting: 1, overdue: 1 })
  })
}

for (const [data, args, expected] of [
  ['with its data', [], ['before', 'after']],
  ['without its data', ['--appendonly', 'no'], ['after']],
] as const) {
  t.test(`jobs go on after Redis restarts ${data}, and the log is not flooded`, needsRedis, async (t) => {
    const { redis, queue, start, delivered, ids, errors } = await replicaOnRedis(t, [...args])
    await start()
    await queue.add('before', Date.now() + 2000)
    await redis.stop()
    await sleep(2500)
    await redis.start()
    await added(queue, 'after')
    for (const id of expected) await delivered(id)
    t.same(ids().sort(), [...expected].sort())
    t.same(
      errors.filter((message) => message !== 'Redis is unreachable'),
      ['due jobs cannot be delivered just now'],
    )
    t.ok(errors.length <= 4, 'a line for each connection that fails fast, and one for the worker')
  })
}

t.test('a queue that starts while Redis is away delivers once it is back', needsRedis, async (t) => {
  const { redis, queue, start, delivered } = await replicaOnRedis(t)
  await queue.add('patient', 1)
  await redis.stop()
  await start()
  await sleep(300)
  await redis.start()
  t.ok(await delivered('patient'))
})

t.test('adding a job again repairs it when BullMQ has lost it from its lists', needsRedis, async (t) => {
  const { redis, queue, start, delivered, ids } = await replicaOnRedis(t)
  const jobs = Object.entries({ due: 1, later: Date.now() + 1500 })
  for (const [id, dueAt] of jobs) await queue.add(id, dueAt)
  t.equal(await redisCommand(redis, 'DEL', 'queue:routines:delayed', 'queue:routines:wait'), 2)
  for (const [id, dueAt] of [...jobs, ...jobs]) await queue.add(id, dueAt)
  await start()
  await delivered('later')
  t.same(ids(), ['due', 'later'])
})

t.test('a job is not dropped however often it has stalled', needsRedis, async (t) => {
  const { redis, queue, start, delivered } = await replicaOnRedis(t)
  await queue.add('cursed', 1)
  // As replicas leave it that took it and died.
  await redisCommand(redis, 'RPOPLPUSH', 'queue:routines:wait', 'queue:routines:active')
  await redisCommand(redis, 'HSET', 'queue:routines:cursed@1', 'stc', 1_000_000, 'ats', 1_000_000)
  await start()
  t.ok(await delivered('cursed'))
})

t.test('two replicas run each job once, and leave nothing of it behind', needsRedis, async (t) => {
  const { redis, ...a } = await replicaOnRedis(t)
  const b = await openReplica(t, { REDIS_URL: redis.url })
  await Promise.all([a.start(() => sleep(50)), b.start(() => sleep(50))])
  const ids = Array.from({ length: 200 }, (_, index) => `job-${index}`)
  const soon = Date.now() + 500
  await Promise.all(ids.map((id) => a.queue.add(id, soon)))
  await eventually('the jobs to be gone', async () => (await redisCommand(redis, 'KEYS', '*job-*')).length === 0)
  t.same([...a.ids(), ...b.ids()].sort(), ids.sort())
})

t.test('a full Redis refuses an add, is not hammered, and loses no job', needsRedis, async (t) => {
  const { redis, queue, start, delivered } = await replicaOnRedis(t)
  await queue.add('kept', 1)
  await redisCommand(redis, 'CONFIG', 'SET', 'maxmemory', 1)
  await t.rejects(queue.add('refused', 1), UNAVAILABLE)
  await start()
  await sleep(1000)
  const refusals = Number(/errorstat_OOM:count=(\d+)/.exec(await redisCommand(redis, 'INFO', 'errorstats'))?.[1])
  t.ok(refusals < 30, `${refusals} refusals`)
  await redisCommand(redis, 'CONFIG', 'SET', 'maxmemory', 0)
  t.ok(await delivered('kept'))
})
