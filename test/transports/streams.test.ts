import t from 'tap'
import { Type, defineTool } from '../../src/index.js'
import { MAX_IN_FLIGHT, MAX_STREAMS_PER_USER } from '../../src/base/limits.js'
import { eventually } from '../support/eventually.js'
import { startCloud, startGateway } from '../support/gateway.js'
import { initialize, request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { signIn } from '../support/sign-in.js'
import { addWaitTool } from './wait-tool.js'
import { openGrpcStream, openSse, openWebSocket } from './wires.js'

const cloud = await startCloud(t)
const start = async (t, env = {}) =>
  startGateway(t, {
    cloud,
    env: { ENABLE_WEBSOCKET: 'true', GRPC_PORT: `${await freePort()}`, ...env },
    options: { pingIntervalMs: 1000 },
  })
const gateway = await start(t)
const token = await tokenFor(gateway)
const waits = addWaitTool(gateway)
const lamp = cloud.users.demo.device('Đèn cây')
const wait = (id, _meta?) => request('tools/call', { name: 'wait', _meta }, id)
const openStreams = async () => (await gateway.app.metrics.openStreams.get()).values[0]!.value
t.afterEach(() => cloud.reset())

const transports: Record<string, any> = { 'HTTP+SSE': openSse, WebSocket: openWebSocket, 'gRPC Stream': openGrpcStream }

for (const [transport, open] of Object.entries(transports)) {
  t.test(`${transport}: a slow call reports progress, and holds up no other`, async (t) => {
    const wire = await open(t, gateway, token)
    await wire.send(wait('slow', { progressToken: 'p' }))
    t.match(await wire.next('notifications/progress'), { params: { progressToken: 'p', progress: 1 } })
    t.same((await wire.ask('ping')).result, {})
    waits.finish()
    t.match(await wire.answer('slow'), { result: { content: [{ text: 'done' }] } })
  })

  t.test(
    `${transport}: a call ends when it is cancelled or its client leaves, and no other with its id does`,
    async (t) => {
      const [one, two] = [await open(t, gateway, token), await open(t, gateway, token)]
      for (const wire of [one, two]) await wire.send(wait('same'))
      await waits.reach(2)
      await one.send({ jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: 'same' } })
      await waits.reach(1)
      await one.ask('ping')
      t.equal(one.heard().length, 1, 'a cancelled call gets no answer')
      t.equal(waits.running.size, 1)
      await two.close()
      await waits.reach(0)
    },
  )

  t.test(`${transport}: a client hears of its own device, and of a changed list`, async (t) => {
    const wire = await open(t, gateway, token)
    await wire.ask('initialize', initialize().params)
    const subscribe = ({ uuid }) => wire.ask('resources/subscribe', { uri: `iot://device/${uuid}/state` })
    t.match(await subscribe(cloud.users.neighbour.device('Đèn hàng xóm')), { error: { code: -32002 } })
    t.same((await subscribe(lamp)).result, {})
    lamp.set([1, 1])
    t.match(await wire.next('notifications/resources/updated'), { params: { uri: lamp.uuid } })

    const input = Type.Object({})
    gateway.app.catalog.register(
      defineTool({ name: 'new', title: '', description: '', effect: 'read', input, run: () => [] }),
    )
    t.teardown(() => gateway.app.catalog.remove('tool', 'new'))
    await wire.next('notifications/tools/list_changed')
  })

  t.test(`${transport}: a call beyond those that may be in flight is refused`, async (t) => {
    const wire = await open(t, gateway, token)
    for (let index = 0; index < MAX_IN_FLIGHT; index++) await wire.send(wait(`call-${index}`))
    await waits.reach(MAX_IN_FLIGHT)
    t.match(await wire.ask('ping'), { error: { message: /At most 50 requests/ } })
    waits.finish()
    await wire.answer(`call-${MAX_IN_FLIGHT - 1}`)
    t.same((await wire.ask('ping')).result, {})
  })
}

t.test('the streams of all transports count against one limit, and a closed one frees its place', async (t) => {
  await eventually('earlier streams to close', async () => (await openStreams()) === 0)
  const openers = Object.values(transports)
  const wires: any[] = []
  while (wires.length < MAX_STREAMS_PER_USER) wires.push(await openers[wires.length % 3](t, gateway, token))
  for (const [index, open] of openers.entries()) {
    await t.rejects(open(t, gateway, token), /at most 20 open streams/)
    await wires[index].close()
    await eventually('a free place', () => open(t, gateway, token).catch(() => false))
  }
  await t.resolves(openSse(t, gateway, await tokenFor(gateway, { email: cloud.users.neighbour.email })))
})

t.test('a socket ends with its token, after the calls that it had begun', async (t) => {
  const brief = await start(t, { ACCESS_TOKEN_TTL: '5' })
  const waits = addWaitTool(brief)
  const { access_token } = await signIn(brief)
  const sockets = [openWebSocket, openGrpcStream, openWebSocket].map((open) => open(t, brief, access_token))
  const [webSocket, grpc, idle] = await Promise.all(sockets)
  for (const wire of [webSocket!, grpc!]) wire.send(wait('begun'))
  await waits.reach(2)

  t.match(await idle!.end(), { code: 1008, reason: /token has expired/ })
  for (const wire of [webSocket!, grpc!]) t.ok((await wire.ask('tools/call', { name: 'get_home' })).error)
  waits.finish()
  for (const wire of [webSocket!, grpc!]) t.ok((await wire.answer('begun')).result)
  t.match(await grpc!.end(), { code: 16, reason: /token has expired/ })
})
