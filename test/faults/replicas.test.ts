import t from 'tap'
import { openGrpcStream, openSse, openWebSocket } from '../transports/wires.js'
import { eventually } from '../support/eventually.js'
import { startCloud } from '../support/gateway.js'
import { ask, callTool, journey, openStream } from '../support/journey.js'
import { openSession, request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { spawnGateway } from '../support/process.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { refresh, signIn } from '../support/sign-in.js'
import { logOf, spawnReplicas, startBalancer, timed } from './cluster.js'

t.test('replicas as processes on one Redis', needsRedis, async (t) => {
  const [redis, cloud, front] = await Promise.all([startRedis(t), startCloud(t), startBalancer(t)])
  const [a, b] = await spawnReplicas(t, 2, cloud, { BASE_URL: front.url, REDIS_URL: redis.url })
  front.replicas.push(a, b)
  const households = cloud.addCrowd(8)
  const setKelvin = (user, value) =>
    callTool('control_device_simple', { uuid: user.devices[0].uuid, action: 'set_kelvin', value })
  const start = async (env) => Object.assign(await spawnGateway(t, env), { env })
  let c

  await t.test('start at once on an empty Redis, and take turns through the whole journey', async (t) => {
    const keys = await Promise.all([a, b].map(async ({ url }) => (await fetch(`${url}/jwks`)).json()))
    t.same(keys[0], keys[1])
    await journey(t, front)
  })

  await t.test('one is killed under load: nothing is lost, and no command is sent twice', async (t) => {
    const clients = await Promise.all(
      households.map(async (user) => {
        const tokens = await signIn(front, { login: { email: user.email } })
        return { user, tokens, sessionId: await openSession(a, tokens.access_token) }
      }),
    )
    cloud.clearLog()
    cloud.timing.latencyMs = 20
    t.teardown(() => cloud.reset())

    // Each command has a value of its own, so the cloud's log shows a repeat.
    let kelvin = 3000
    let running = true
    let cutOff = 0
    const confirmed: number[] = []
    const refusals: unknown[] = []
    const work = async (client, replica) => {
      while (running && kelvin < 6000) {
        const value = kelvin++
        const answer = await ask(replica, client.tokens.access_token, setKelvin(client.user, value), client.sessionId)
        if (answer.body.result?.structuredContent) confirmed.push(value)
        else refusals.push(answer.body)
        const renewal = await refresh(replica, client.tokens)
        if (renewal.status === 200) Object.assign(client.tokens, renewal.body)
        else refusals.push(renewal.body)
      }
    }
    const load = clients.map((client, index) =>
      work(client, index % 2 ? a : b).catch(() => {
        cutOff++
        return work(client, b)
      }),
    )
    await eventually('the load to build up', () => confirmed.length > 24)
    await a.stop('SIGKILL')
    const before = confirmed.length
    await eventually('the other replica to carry on', () => confirmed.length > before + 24)
    running = false
    await Promise.all(load)

    t.equal(cutOff, clients.length / 2, 'half of the clients lost their replica')
    t.same(refusals, [])
    const sent = cloud.commands.filter(({ command }: any) => command[0] === 29).map(({ command }: any) => command[1])
    t.equal(new Set(sent).size, sent.length, 'no command reached the cloud twice')
    t.ok(
      confirmed.every((value) => sent.includes(value)),
      'every command that was answered reached it',
    )

    c = await start(a.env)
    for (const { tokens, sessionId } of clients) {
      t.equal(await redisCommand(redis, 'EXISTS', `mcp:session:demo:${sessionId}`), 1)
      t.equal((await ask(c, tokens.access_token, request('ping'), sessionId)).status, 200)
      t.equal((await refresh(c, tokens)).status, 200)
    }
  })

  await t.test('SIGTERM lets a call in flight finish, and ends streams so that they resume elsewhere', async (t) => {
    const [user] = households
    const token = await tokenFor(c, { email: user.email })
    const stream = await openStream(t, c, token)
    cloud.fail('slow', { method: 'POST', delayMs: 1000, times: 1 })
    const call = ask(c, token, setKelvin(user, 2900))
    await eventually('the command to be under way', () => cloud.held === 1)

    const exited = c.stop('SIGTERM')
    await stream.end()
    t.match((await call).body.result.structuredContent.results, [{ status: 'confirmed' }])
    t.equal(await exited, 0)
    t.equal(await redisCommand(redis, 'EXISTS', `streams:demo:${user.userId}`), 0, "the stream's place is free")
    t.equal((await ask(b, token, request('ping'), stream.sessionId)).status, 200)
  })

  await t.test(
    'SIGTERM ends it within 10 s, with every transport open, although Redis and the cloud both hang',
    async (t) => {
      const transports = { ENABLE_WEBSOCKET: 'true', GRPC_PORT: `${await freePort()}`, REDIS_TRANSPORT_URL: redis.url }
      const last = await start({ ...a.env, PORT: `${await freePort()}`, ...transports })
      const [user] = households
      const token = await tokenFor(last, { email: user.email })
      const stream = await openStream(t, last, token)
      const wires = await Promise.all([openSse, openWebSocket, openGrpcStream].map((open) => open(t, last, token)))
      cloud.fail('hang', { method: 'POST' })
      const call = ask(last, token, setKelvin(user, 2800))
      await eventually('the command to be under way', () => cloud.held === 1)
      redis.freeze()

      const stopping = timed(() => last.stop('SIGTERM'))
      await Promise.all([stream, ...wires].map((open) => open.end()))
      t.match(JSON.stringify((await call).body), /may have happened/, 'the caller is told that the command is in doubt')
      const { result: code, ms } = await stopping
      t.equal(code, 0)
      t.ok(ms < 10_000, `it took ${Math.round(ms)} ms`)
      t.match(
        logOf(last).findLast(({ audit }) => audit),
        { args: { value: 2800 }, targets: [{ uuid: user.devices[0].uuid }] },
        'and the audit log has it',
      )
    },
  )
})
