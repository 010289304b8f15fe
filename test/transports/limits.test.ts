import t from 'tap'
import { Type, defineTool } from '../../src/index.js'
import { MAX_BODY_BYTES, MAX_JSON_DEPTH, MAX_UNREAD_BYTES } from '../../src/base/limits.js'
import { eventually } from '../support/eventually.js'
import { post, request, tokenFor } from '../support/mcp.js'
import { needsRedis } from '../support/redis.js'
import { startLimitedGateway } from './limited-gateway.js'
import { addWaitTool } from './wait-tool.js'
import { openGrpcCalls, openGrpcStream, openRedis, openSse, openWebSocket, wireOf } from './wires.js'

const RATE_LIMIT_MAX = 40
const gateway = await startLimitedGateway(t, RATE_LIMIT_MAX)
const { app, cloud, url } = gateway
const newUser = () => tokenFor(gateway, { email: cloud.addUser().email })
const call = (name, args = {}, id = 'call') => request('tools/call', { name, arguments: args }, id)

const overHttp = (send) => (_t, _gateway, token) =>
  wireOf(
    async (message) => (await send(token, message)).json(),
    () => [],
  )

const transports: [string, any, object?][] = [
  ['REST', overHttp((token, { params }) => post(`${url}/api/tools/${params.name}`, token, params.arguments))],
  ['plain JSON-RPC', overHttp((token, message) => post(`${url}/api/mcp`, token, message))],
  ['HTTP+SSE', openSse],
  ['WebSocket', openWebSocket],
  ['gRPC Call', openGrpcCalls],
  ['gRPC Stream', openGrpcStream],
  ['Redis pub/sub', openRedis, needsRedis],
]

/** Whatever comes back first, as text. A message that was not read has no id to answer to. */
async function reactionTo(message, wire) {
  const before = wire.heard().length
  const reaction =
    (await wire.send(message)) ?? (await eventually('a reaction', () => wire.heard()[before] ?? wire.ending()))
  return JSON.stringify(reaction.error?.details ?? reaction)
}

for (const [transport, open, needs = {}] of transports) {
  t.test(`${transport} names the limits of size, depth and rate`, needs, async (t) => {
    const token = await newUser()
    const search = async (query) => reactionTo(call('search', { query }), await open(t, gateway, token))
    t.match(await search('đ'.repeat(MAX_BODY_BYTES / 2)), /at most 256 KiB|larger than max \(\d+ vs\.? 262144\)/)
    t.match(await search(JSON.parse('['.repeat(MAX_JSON_DEPTH) + ']'.repeat(MAX_JSON_DEPTH))), /at most 32 levels/)

    const wire = await open(t, gateway, token)
    t.match(await reactionTo(call('list_locations'), wire), /locations/)
    await post(`${url}/mcp`, token, Array(RATE_LIMIT_MAX).fill(request('ping')))
    t.match(await reactionTo(call('list_locations'), wire), /the limit is 40 in 600 s/, 'spent on another transport')
  })
}

t.test('a socket whose client reads no answers is closed', async (t) => {
  const text = 'x'.repeat(MAX_UNREAD_BYTES / 2)
  const large = { name: 'large', title: '', description: '', effect: 'read', input: Type.Object({}) } as const
  app.catalog.register(defineTool({ ...large, run: () => [{ type: 'text', text }] }))
  const openStreams = async () => (await app.metrics.openStreams.get()).values[0]!.value
  await eventually('earlier streams to close', async () => (await openStreams()) === 0)

  const [webSocket, grpc] = [
    await openWebSocket(t, gateway, await newUser()),
    await openGrpcStream(t, gateway, await newUser()),
  ]
  webSocket.socket.pause()
  grpc.call.pause()
  for (const wire of [webSocket, grpc]) for (let id = 0; id < 30; id++) wire.send(call('large', {}, `${id}`))
  await t.resolves(eventually('both to be closed', async () => (await openStreams()) === 0))
})

t.test(
  'a shutdown answers the calls in flight on every transport, and then tells clients to connect again',
  async (t) => {
    const waits = addWaitTool(gateway)
    const token = await newUser()
    const streams = [openSse, openWebSocket, openGrpcStream]
    const openers: any[] = [...streams, openGrpcCalls, ...(needsRedis.skip ? [] : [openRedis])]
    const wires = await Promise.all(openers.map((open) => open(t, gateway, token)))
    const answers = wires.map((wire) => wire.ask('tools/call', { name: 'wait' }))
    await waits.reach(wires.length)

    let closed = false
    void app.close().then(() => (closed = true))
    const [sse, webSocket, grpc] = wires
    for (const wire of [webSocket, grpc]) {
      const refusal = await eventually('a refusal', async () => (await wire.ask('ping')).error)
      t.match(refusal.message, /Nothing was done.*Connect again/)
    }
    waits.finish()
    for (const answer of await Promise.all(answers))
      t.same(answer.result, { content: [{ type: 'text', text: 'done' }] })
    await sse.end()
    t.match(await webSocket.end(), { code: 1012, reason: /still signed in/ })
    t.match(await grpc.end(), { code: 14, reason: /still signed in/ })
    await eventually('the gateway to close', () => closed)
    t.same(
      gateway.logs.filter(({ level }) => level >= 50),
      [],
    )
  },
)
