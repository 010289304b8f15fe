import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { POLL_INTERVAL_MS } from '../../src/home/state/subscriptions.js'
import { eventually } from '../support/eventually.js'
import { readEvents } from '../support/events.js'
import { startCloud, startGateway } from '../support/gateway.js'
import { connect, generations, openSession, post, postModern, request, tokenFor } from '../support/mcp.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { addWaitTool } from '../transports/wait-tool.js'

const cloud = await startCloud(t)
const gateway = await startGateway(t, {
  cloud,
  env: { CONTROL_CONFIRM_TIMEOUT: '60000' },
  options: { pingIntervalMs: 200 },
})
const token = await tokenFor(gateway)
const [lamp, otherLamp] = ['Đèn cây', 'Đèn ngủ'].map((label) => cloud.users.demo.device(label))
const stateOf = (device) => `iot://device/${device.uuid}/state`
const UPDATED = 'notifications/resources/updated'
const polls = () => cloud.requests.filter(({ path }) => path.includes('/state/')).length
t.afterEach(() => cloud.reset())

const listen = (uris, { url } = gateway, as = token) =>
  postModern(`${url}/mcp`, as, 'subscriptions/listen', {
    notifications: { resourceSubscriptions: uris, toolsListChanged: true },
  })
const getStream = ({ url }, token, id) =>
  fetch(`${url}/mcp`, { headers: { authorization: `Bearer ${token}`, 'mcp-session-id': id } })
const inSession = async ({ url }, token, id, body): Promise<any> =>
  (await post(`${url}/mcp`, token, body, { 'mcp-session-id': id })).json()

t.test('listeners of both generations hear of their device alone, from one poll that ends with them', async (t) => {
  const id = await openSession(gateway, token)
  const classic = readEvents(t, await getStream(gateway, token, id))
  t.same((await inSession(gateway, token, id, request('resources/subscribe', { uri: stateOf(lamp) }))).result, {})
  const modern = readEvents(t, await listen([stateOf(lamp)]))
  const bystander = readEvents(t, await listen([stateOf(otherLamp)]))

  cloud.clearLog()
  lamp.set([1, 1])
  for (const stream of [classic, modern]) t.equal((await stream.next(UPDATED)).params.uri, stateOf(lamp))
  t.equal(polls(), 1)
  t.same(
    bystander.messages.map(({ method }) => method),
    ['notifications/subscriptions/acknowledged'],
  )
  t.match([classic.text, bystander.text], [': ping', ': ping'])

  await inSession(gateway, token, id, request('resources/unsubscribe', { uri: stateOf(lamp) }))
  await Promise.all([modern.close(), bystander.close()])
  await eventually(
    'the streams to close',
    async () => (await gateway.app.metrics.openStreams.get()).values[0]!.value === 1,
  )
  await sleep(POLL_INTERVAL_MS / 2)
  cloud.clearLog()
  await sleep(POLL_INTERVAL_MS * 1.2)
  t.equal(polls(), 0)
})

t.test('the official clients subscribe', async (t) => {
  const heard: string[] = []
  const [classic, modern] = await Promise.all(generations.map((generation) => connect(t, gateway, { generation })))
  for (const client of [classic, modern]) client.fallbackNotificationHandler = async ({ method }) => heard.push(method)
  await classic.subscribeResource({ uri: stateOf(lamp) })
  await modern.listen({ resourceSubscriptions: [stateOf(lamp)] })
  lamp.set([1, 1])
  await eventually('both to hear', () => heard.length === 2)
  t.same(heard, [UPDATED, UPDATED])
})

t.test('nobody can subscribe to what is not theirs', async (t) => {
  const id = await openSession(gateway, token)
  for (const foreign of [cloud.users.neighbour.devices[0], cloud.users.otherProject.devices[0]]) {
    t.match(await inSession(gateway, token, id, request('resources/subscribe', { uri: stateOf(foreign) })), {
      error: { code: -32002 },
    })
    const { params } = await readEvents(t, await listen([stateOf(foreign)])).next(
      'notifications/subscriptions/acknowledged',
    )
    t.same(params.notifications, { toolsListChanged: true })
  }
  t.match(await inSession(gateway, token, id, request('resources/subscribe', { uri: 'iot://devices' })), {
    error: { message: /cannot be subscribed to/ },
  })
})

t.test('a hundred newer sessions leave an open stream its subscriptions', async (t) => {
  const { email, devices, userId } = cloud.addLargeHome(1)
  const as = await tokenFor(gateway, { email })
  const id = await openSession(gateway, as)
  const stream = readEvents(t, await getStream(gateway, as, id))
  await inSession(gateway, as, id, request('resources/subscribe', { uri: stateOf(devices[0]) }))
  for (let round = 0; round < 11; round++) await Promise.all(Array.from({ length: 10 }, () => openSession(gateway, as)))
  await openSession(gateway, as)
  t.equal((await gateway.app.store.members(`mcp:user-sessions:demo:${userId}`)).length, 100)
  t.same(await gateway.app.store.members(`mcp:subscriptions:demo:${id}`), [stateOf(devices[0])])
  devices[0].set([1, 1 - devices[0].get(1)[0]])
  t.ok(await stream.next(UPDATED))
})

/** Opens a stream of one session on each of `replicas` at once. */
async function expectOneStream(t, replicas, token) {
  for (let round = 0; round < 5; round++) {
    const id = await openSession(replicas[0], token)
    const streams = await Promise.all(
      replicas.map(async (replica) => readEvents(t, await getStream(replica, token, id))),
    )
    const open = () => streams.filter(({ ended }) => !ended)
    await eventually('the others to end', () => open().length <= 1)
    await sleep(30)
    t.equal(open().length, 1)
    await open()[0].close()
  }
}

t.test('of the streams that a session opens at once, exactly one stays', (t) =>
  expectOneStream(t, [gateway, gateway, gateway], token),
)

t.test('a user holds at most 20 streams, and a closed one makes room', async (t) => {
  const as = await tokenFor(gateway, { email: cloud.addUser().email })
  const streams = []
  for (let count = 0; count < 20; count++) streams.push(readEvents(t, await listen([], gateway, as)))
  for (const refused of [await listen([], gateway, as), await getStream(gateway, as, await openSession(gateway, as))]) {
    t.match([refused.status, await refused.text()], [429, /at most 20 open streams/])
  }
  await streams[0]!.close()
  t.ok(
    await eventually('room for another', async () => {
      const response = await listen([], gateway, as)
      await response.body!.cancel()
      return response.ok
    }),
  )
})

for (const generation of generations) {
  t.test(`a client of ${generation} sees progress, and its cancellation stops the wait`, async (t) => {
    const client = await connect(t, gateway, { generation })
    lamp.stuck = true
    const controller = new AbortController()
    const options = { signal: controller.signal, onprogress: () => cloud.commands.length > 0 && controller.abort() }
    const params = { name: 'control_home', arguments: { devices: ['Đèn cây', 'Đèn ngủ'], power: 'on' } }
    gateway.logs.length = 0
    await t.rejects(
      generation === '2026-07-28' ? client.callTool(params, options) : client.callTool(params, undefined, options),
    )
    const audit = await eventually('the call to end', () => gateway.logs.find((line) => line.audit))
    t.match(
      audit.targets.find(({ uuid }) => uuid === lamp.uuid),
      { status: 'unconfirmed' },
    )
  })
}

t.test("a cancellation reaches only its own connection's request", async (t) => {
  lamp.stuck = true
  const call = post(
    `${gateway.url}/mcp`,
    token,
    request('tools/call', { name: 'control_home', arguments: { devices: ['Đèn cây'], power: 'on' } }, 7),
  )
  await eventually('the command', () => cloud.commands.length > 0)
  await post(`${gateway.url}/mcp`, await tokenFor(gateway), {
    jsonrpc: '2.0',
    method: 'notifications/cancelled',
    params: { requestId: 7 },
  })
  lamp.set([1, 1])
  t.match(await (await call).json(), { id: 7, result: { structuredContent: { results: [{ status: 'confirmed' }] } } })
})

t.test('with two replicas', needsRedis, async (t) => {
  const env = { REDIS_URL: (await startRedis(t)).url, CONTROL_CONFIRM_TIMEOUT: '60000' }
  const one = await startGateway(t, { cloud, env })
  const two = await startGateway(t, { cloud, env: { ...env, BASE_URL: one.url } })
  const token = await tokenFor(one)
  const id = await openSession(one, token)
  const stream = readEvents(t, await getStream(two, token, id))
  t.afterEach(() => cloud.reset())

  await t.test('a subscription made on one reaches a stream held by the other', async (t) => {
    await inSession(one, token, id, request('resources/subscribe', { uri: stateOf(lamp) }))
    await eventually('the other replica to read the state', () => polls() >= 2)
    lamp.set([1, 1])
    t.equal((await stream.next(UPDATED)).params.uri, stateOf(lamp))
  })

  await t.test('a cancellation sent to one stops the call on the other', async (t) => {
    otherLamp.stuck = true
    const headers = { 'mcp-session-id': id }
    const call = post(
      `${two.url}/mcp`,
      token,
      request('tools/call', { name: 'control_home', arguments: { devices: ['Đèn ngủ'], power: 'on' } }, 0),
      headers,
    )
    await eventually('the command', () => cloud.commands.length > 0)
    await post(
      `${one.url}/mcp`,
      token,
      { jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: 0 } },
      headers,
    )
    t.equal((await call).status, 202)
  })

  await t.test('of two streams opened at once, one on each, exactly one stays', (t) =>
    expectOneStream(t, [one, two], token),
  )

  await t.test(
    'without a session, a cancellation ends a call only if no replica runs another with its id',
    async (t) => {
      const waits = [one, two].map(addWaitTool)
      const running = () => waits.map(({ running }) => running.size)
      const calls = [one, two].map(({ url }) => post(`${url}/mcp`, token, request('tools/call', { name: 'wait' })))
      const cancel = () =>
        post(`${one.url}/mcp`, token, { jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: 1 } })
      await Promise.all(waits.map(({ reach }) => reach(1)))
      await cancel()
      await sleep(50)
      t.same(running(), [1, 1])

      waits[0]!.finish()
      t.match(await (await calls[0]!).json(), { result: { content: [{ text: 'done' }] } })
      await cancel()
      t.equal((await calls[1]!).status, 202)
    },
  )

  await t.test('a connection ended on one closes its streams on the other', async (t) => {
    const modern = readEvents(t, await listen([], two, token))
    await one.app.connections.end(one.app.bearer.verify(token).connectionId)
    await Promise.all([stream.end(), modern.end()])
    t.equal((await getStream(two, token, id)).status, 401)
  })
})
