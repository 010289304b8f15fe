import t from 'tap'
import { eventually } from '../support/eventually.js'
import { startCloud } from '../support/gateway.js'
import { ask, callTool } from '../support/journey.js'
import { request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { spawnGateway } from '../support/process.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { refresh, signIn } from '../support/sign-in.js'
import { logOf, recovery, spawnReplicas, timed } from './cluster.js'
import { expectFullService, expectUnavailable, signedInClient } from './outage.js'

t.test('two replicas whose Redis fails', needsRedis, async (t) => {
  const [redis, cloud] = await Promise.all([startRedis(t, { args: ['--appendfsync', 'always'] }), startCloud(t)])
  const [a, b] = await spawnReplicas(t, 2, cloud, { REDIS_URL: redis.url })

  const outageLog = (replica) =>
    logOf(replica).flatMap(({ msg }) => (/^Redis is (unreachable|back)$/.test(msg) ? [msg] : []))

  await t.test('it stops, and comes back', async (t) => {
    const client = await signedInClient(t, cloud, a, b)
    await redis.stop()
    await expectUnavailable(t, client, a)
    await expectUnavailable(t, client, b)
    // A Redis that is back for the first reconnection is never found unreachable.
    await eventually('the outage to be logged', () => outageLog(a).includes('Redis is unreachable'))
    await redis.start()
    await expectFullService(t, client, a, b)
    t.ok(await eventually('its end to be logged', () => outageLog(a).at(-1) === 'Redis is back'))
  })

  await t.test('it hangs, and wakes', async (t) => {
    const client = await signedInClient(t, cloud, a, b)
    redis.freeze()
    await expectUnavailable(t, client, a)
    await expectUnavailable(t, client, b)
    redis.thaw()
    await expectFullService(t, client, a, b)
  })

  await t.test('the first request to meet a hang has its 503 within 2 s', async (t) => {
    const token = await tokenFor(a)
    // A busy machine can hold up any one answer. A gateway that is too slow is too slow every time.
    let fastest = Infinity
    for (let tries = 0; tries < 5 && fastest >= 2000; tries++) {
      redis.freeze()
      const { result, ms } = await timed(() => ask(a, token, request('ping')))
      t.equal(result.status, 503)
      fastest = Math.min(fastest, ms)
      redis.thaw()
      await recovery(a, b)
    }
    t.ok(fastest < 2000, `it took ${Math.round(fastest)} ms`)
  })

  await t.test('it is full, and is given more room', async (t) => {
    const client = await signedInClient(t, cloud, a, b)
    await redisCommand(redis, 'CONFIG', 'SET', 'maxmemory', '1')
    const statuses = [(await refresh(a, client.tokens)).status, (await fetch(`${a.url}/ready`)).status]
    t.same(statuses, [503, 503], 'what needs a write is told to try again')
    const read = await ask(a, client.tokens.access_token, callTool('get_home'), client.stream.sessionId)
    t.ok(read.body.result.structuredContent, 'those who are signed in are still served')
    t.ok(await eventually('the log to name the cause', () => a.stdout.includes('OOM command not allowed')))
    await redisCommand(redis, 'CONFIG', 'SET', 'maxmemory', '0')
    await expectFullService(t, client, a, b)
  })

  await t.test('it comes back empty: users sign in again, and a replica that starts later agrees', async (t) => {
    const lost = await signIn(a)
    await redisCommand(redis, 'FLUSHALL')
    await redis.stop()
    await redis.start()
    await recovery(a, b)
    t.equal((await ask(a, lost.access_token, request('ping'))).status, 401)
    const hasKeys = async () => (await redisCommand(redis, 'KEYS', 'oauth:signing-keys:*')).length === 1
    await eventually('the replicas to put their keys back', hasKeys)
    t.equal(await redisCommand(redis, 'GET', 'format-version'), '1')

    const tokens = await signIn(a)
    const later = await spawnGateway(t, { ...a.env, PORT: `${await freePort()}` })
    t.equal((await ask(later, tokens.access_token, request('ping'))).status, 200)
    const renewed = await refresh(later, tokens)
    t.equal((await ask(b, renewed.body.access_token, request('ping'))).status, 200)
  })

  await t.test('it comes back empty and a new replica fills it first: the others take up its keys', async (t) => {
    for (const { child } of [a, b]) child.kill('SIGSTOP')
    await redisCommand(redis, 'FLUSHALL')
    await redis.stop()
    await redis.start()
    const first = await spawnGateway(t, { ...a.env, PORT: `${await freePort()}` })
    const token = await tokenFor(first)
    for (const { child } of [a, b]) child.kill('SIGCONT')

    const accepts = (replica) =>
      ask(replica, token, request('ping')).then(
        ({ status }) => status === 200,
        // A connection that sat idle through the pause is closed on waking.
        () => false,
      )
    for (const replica of [a, b]) await eventually('its token to be accepted', () => accepts(replica))
    await recovery(a, b)
    t.equal((await refresh(first, await signIn(a))).status, 200)
  })
})
