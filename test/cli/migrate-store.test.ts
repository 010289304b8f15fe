import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { DAY, movableClock } from '../oauth/support.js'
import {
  expectPlansToRun,
  expectRoutinesToRun,
  makePlans,
  makeRoutines,
  moveGardenersIn,
  movePlannersIn,
} from '../schedules/plans.js'
import { SECRET_KEY, startCloud, startGateway } from '../support/gateway.js'
import { ask } from '../support/journey.js'
import { openSession, request } from '../support/mcp.js'
import { contentsOf, operate } from '../support/operator.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { refresh, signIn } from '../support/sign-in.js'

t.test('migrate-store', needsRedis, async (t) => {
  const cloud = await startCloud(t)
  const redis = await startRedis(t)
  // With a generated secret, as a first gateway has.
  const old = await startGateway(t, { cloud, env: { SECRET_KEY: '', WATCH_INTERVAL: '60000' } })
  const { BASE_URL, DATA_DIR } = old.env
  const onRedis = { WATCH_INTERVAL: '200', BASE_URL, SECRET_KEY, REDIS_URL: redis.url }
  const migrate = (changes = {}) => operate(t, { ...old.env, ...onRedis, ...changes }, ['migrate-store', '--json'])

  const tokens = await signIn(old)
  const sessionId = await openSession(old, tokens.access_token)
  const owner = { projectId: 'demo', userId: cloud.users.demo.userId }
  await old.app.choices.write(owner, 'a-lock', { access: 'hidden' })
  await old.app.store.set('later:brief', 'x', 500)
  await old.app.store.addMember('later:index', 'member', 700)
  await old.app.store.set('later:expired', 'x', 0.001)
  for (let index = 0; index < 1100; index++) await old.app.store.set(`later:${index}`, 'x'.repeat(1000))
  await old.app.queues.get('history').add('next-year', Date.now() + 365 * DAY)
  const planners = movePlannersIn(cloud)
  const plansToken = await makePlans(t, old, planners, 'demo')
  const gardeners = moveGardenersIn(cloud)
  const routines = await makeRoutines(t, old, gardeners, 'demo')
  await redisCommand(redis, 'SET', 'shop:cart', "another program's")

  await t.test('refuses while the gateway runs', async (t) => {
    t.match(await migrate(), { code: 1, stderr: /A gateway is running on this DATA_DIR/ })
  })
  const held = await contentsOf(old.app)
  await old.app.close()
  const source = readFileSync(join(DATA_DIR, 'store.mdb'))

  await t.test('doctor and a first start on Redis both say that it has not been run', async (t) => {
    const env = { ...onRedis, DATA_DIR, REDIS_URL: `${redis.url}/2` }
    const advice = /DATA_DIR holds a store.*migrate-store/s
    t.match(await operate(t, { ...old.env, ...env }, ['doctor']), { code: 0, stdout: advice })
    t.match(JSON.stringify((await startGateway(t, { cloud, env })).logs), advice)
  })

  await t.test("refuses a Redis that holds another gateway's data, even under the same secret", async (t) => {
    const REDIS_URL = `${redis.url}/1`
    const other = await startGateway(t, { cloud, env: { REDIS_URL } })
    // Its queue comes and goes by itself.
    const records = async () =>
      [...(await contentsOf(other.app))].filter(([key]) => !/^(queue:|schedules:due:|routines:swept)/.test(key))
    const before = new Map(await records())
    t.match(await migrate({ REDIS_URL }), { code: 1, stderr: /another gateway's data/ })
    t.same(new Map(await records()), before)
  })

  await t.test('when it is cut short, no gateway starts on the half', async (t) => {
    const used = Number(/used_memory:(\d+)/.exec(await redisCommand(redis, 'INFO', 'memory'))![1])
    await redisCommand(redis, 'CONFIG', 'SET', 'maxmemory', used + 500_000)
    t.match(await migrate(), { code: 1, stderr: /^The store cannot be used: OOM/ })
    await redisCommand(redis, 'CONFIG', 'SET', 'maxmemory', 0)
    await t.rejects(startGateway(t, { cloud, env: onRedis }), /migrate-store has not finished/)
    await redisCommand(redis, 'SET', 'oauth:connection:revoked-between-the-runs', 'x')
  })

  await t.test('run again, it brings everything along, and signs nobody out', async (t) => {
    t.match(await migrate(), {
      code: 0,
      json: { doneBefore: false, projects: [{ users: 3, connections: 3, schedules: 9 }, {}] },
    })
    const gateway = await startGateway(t, { cloud, env: onRedis })
    t.notMatch((await operate(t, { ...old.env, ...onRedis }, ['doctor'])).stdout, 'migrate-store')
    const copy = await contentsOf(gateway.app)
    const differing = [...new Set([...held.keys(), ...copy.keys()])].filter(
      (key) => (held.get(key) || '') !== (copy.get(key) ?? ''),
    )
    // What is due moves into the queue, and what was just sent is forgotten within seconds.
    const isPassing = (key) => /^(queue:|schedules:due|home:sent|routines:(swept|extra-reads))/.test(key)
    t.same(differing.filter((key) => !isPassing(key)).sort(), ['keyring', 'shop:cart'])
    t.notOk(copy.has('schedules:due') || copy.has('queue:history'))
    t.match(copy.get('queue:history:delayed'), 'next-year@')

    const secondsLeft = (key) => redisCommand(redis, 'TTL', key)
    const [value, index, forGood] = await Promise.all(['later:brief', 'later:index', 'later:0'].map(secondsLeft))
    t.same([value > 300 && value <= 500, index > 500 && index <= 700, forGood], [true, true, -1], 'expiries')
    t.same([...(await gateway.app.choices.read(owner))], [['a-lock', { access: 'hidden' }]])
    t.equal((await ask(gateway, tokens.access_token, request('ping'), sessionId)).status, 200)
    t.equal((await refresh(gateway, tokens)).status, 200)

    await t.test('schedules and triggers then run', (t) =>
      expectPlansToRun(t, gateway, planners, plansToken, movableClock(t)),
    )
    await t.test('and so do routines, with their holds and their home’s clock', (t) =>
      expectRoutinesToRun(t, gateway, gardeners, routines, movableClock(t)),
    )

    const [connection] = await gateway.app.connections.list(owner.projectId, owner.userId)
    await gateway.app.connections.end(connection!.id)
    t.match(await migrate(), { code: 0, json: { copied: 0, doneBefore: true } })
    t.equal((await ask(gateway, tokens.access_token, request('ping'))).status, 401, 'a late run revives nothing')
    t.ok(readFileSync(join(DATA_DIR, 'store.mdb')).equals(source), 'the source is untouched')
  })
})
