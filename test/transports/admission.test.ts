import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { MAX_IN_FLIGHT } from '../../src/base/limits.js'
import { MAX_LINES_PER_MINUTE } from '../../src/transports/admission/refused-writes.js'
import { eventually } from '../support/eventually.js'
import { initialize, modernRequest, openSession, post, postModern, request, tokenFor } from '../support/mcp.js'
import { needsRedis } from '../support/redis.js'
import { signIn } from '../support/sign-in.js'
import { startLimitedGateway } from './limited-gateway.js'
import { addWaitTool } from './wait-tool.js'
import { bearer, openGrpcCalls, openGrpcStream, openRedis, openSse, openWebSocket, wireOf } from './wires.js'

const RATE_LIMIT_MAX = 60
const gateway = await startLimitedGateway(t, RATE_LIMIT_MAX)
const { app, cloud, url, logs } = gateway
const waits = addWaitTool(gateway)

const newUser = () => tokenFor(gateway, { email: cloud.addUser().email })
const openGate = { name: 'control_home', arguments: { devices: 'Cổng', cover: 'open' } }
const cancel = (requestId) => ({ jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId } })
const auditOf = (token) => logs.filter(({ audit, user }) => audit && user === app.bearer.verify(token).userId)

async function useUpLimit(token) {
  const pings = Array(RATE_LIMIT_MAX / 2).fill(request('ping'))
  for (const batch of [pings, pings]) await (await post(`${url}/mcp`, token, batch)).text()
}

function overHttp(send) {
  const answerOf = async (response) => (response.status === 202 ? undefined : response.json())
  return (_t, _gateway, token) =>
    wireOf(
      async (message) => answerOf(await send(token, message)),
      () => [],
    )
}

async function openSessionOverHttp(t, gateway, token) {
  const headers = { 'mcp-session-id': await openSession(gateway, token) }
  return overHttp((token, message) => post(`${url}/mcp`, token, message, headers))(t, gateway, token)
}

const rpcTransports: [string, any, object?][] = [
  ['Streamable HTTP', openSessionOverHttp],
  ['Streamable HTTP without a session', overHttp((token, message) => post(`${url}/mcp`, token, message))],
  ['plain JSON-RPC', overHttp((token, message) => post(`${url}/api/mcp`, token, message))],
  ['HTTP+SSE', openSse],
  ['WebSocket', openWebSocket],
  ['gRPC Call', openGrpcCalls],
  ['gRPC Stream', openGrpcStream],
  ['Redis pub/sub', openRedis, needsRedis],
]
const transports: typeof rpcTransports = [
  ...rpcTransports,
  ['REST', overHttp((token, { params }) => post(`${url}/api/tools/${params.name}`, token, params.arguments))],
  ['2026-07-28', overHttp((token, { method, params }) => postModern(`${url}/mcp`, token, method, params))],
]

for (const [transport, open, needs = {}] of transports) {
  t.test(`${transport}: a write over the rate limit leaves one audit line, and a read none`, needs, async (t) => {
    const token = await newUser()
    const wire = await open(t, gateway, token)
    await useUpLimit(token)
    for (const params of [{ name: 'get_home', arguments: {} }, openGate])
      t.ok((await wire.ask('tools/call', params)).error)
    const { userId: user, clientId: client } = app.bearer.verify(token)
    const line = { msg: 'write', tool: 'control_home', project: 'demo', user, client, outcome: 'rate_limited' }
    t.has(auditOf(token), [{ ...line, args: { devices: ['Cổng'], cover: 'open' }, targets: [] }])
    t.equal(auditOf(token).length, 1)
  })
}

for (const [transport, open, needs = {}] of rpcTransports) {
  t.test(`${transport}: a user at the rate limit can still cancel`, needs, async (t) => {
    const token = await newUser()
    const wire = await open(t, gateway, token)
    const sent = wire.send(request('tools/call', { name: 'wait' }, 'slow'))
    await waits.reach(1)
    await useUpLimit(token)
    t.notOk((await wire.send(cancel('slow')))?.error)
    await waits.reach(0)
    await sent
  })

  t.test(`${transport}: a cancellation that fits two calls ends neither`, needs, async (t) => {
    const wire = await open(t, gateway, await newUser())
    const sent = [1, 2].map(() => wire.send(request('tools/call', { name: 'wait' }, 'same')))
    await waits.reach(2)
    await wire.send(cancel('same'))
    await wire.ask('ping')
    await sleep(50)
    t.equal(waits.running.size, 2)
    waits.finish()
    await Promise.all(sent)
  })

  t.test(`${transport}: params of null or [] are no params, and another list is refused`, needs, async (t) => {
    const wire = await open(t, gateway, await newUser())
    for (const params of [null, []]) t.ok((await wire.ask('tools/list', params)).result.tools, JSON.stringify(params))
    const refusal =
      (await wire.send(request('tools/list', [1]))) ?? (await eventually('a refusal', () => wire.heard()[2]))
    t.ok(refusal.error)
  })

  t.test(`${transport}: arguments and capabilities of null or [] are empty ones`, needs, async (t) => {
    const wire = await open(t, gateway, await newUser())
    for (const empty of [null, []]) {
      t.ok((await wire.ask('initialize', { ...initialize().params, capabilities: empty })).result.serverInfo)
      t.ok((await wire.ask('tools/call', { name: 'list_locations', arguments: empty })).result.structuredContent)
      t.ok((await wire.ask('prompts/get', { name: 'home_check', arguments: empty })).result.messages)
    }
  })
}

t.test('opening a socket counts as one message', async (t) => {
  const token = await newUser()
  await post(`${url}/mcp`, token, request('ping'))
  for (const open of [openSse, openWebSocket, openGrpcStream]) await open(t, gateway, token)
  t.equal((await app.store.increment(`rate:demo:${app.bearer.verify(token).userId}`, 1000, 0)).count, 4)
})

t.test('a write beyond the calls that may be in flight leaves an audit line', async (t) => {
  const token = await newUser()
  const wire = await openWebSocket(t, gateway, token)
  for (let id = 0; id < MAX_IN_FLIGHT; id++) wire.send(request('tools/call', { name: 'wait' }, id))
  await waits.reach(MAX_IN_FLIGHT)
  await wire.ask('tools/call', openGate)
  t.match(auditOf(token), [{ tool: 'control_home', outcome: 'rate_limited' }])
  waits.finish()
})

t.test('a flood over the limit costs a bounded log, and bounded cancellations', async (t) => {
  const token = await newUser()
  await useUpLimit(token)
  const devices = Array.from({ length: 50 }, (_, index) => `${index}`.padEnd(60, 'x'))
  const write = request('tools/call', { name: 'control_home', arguments: { devices, power: 'on' } })
  for (let round = 0; round < 3; round++) t.equal((await post(`${url}/mcp`, token, Array(50).fill(write))).status, 429)
  t.equal(auditOf(token).length, MAX_LINES_PER_MINUTE)
  t.equal(auditOf(token)[0].args.truncated.length, 2048)
  t.equal(logs.filter(({ msg }) => /refused writes/.test(msg)).length, 1)

  const cancelMany = async () => (await post(`${url}/mcp`, token, Array(50).fill(cancel(1)))).status
  t.same([await cancelMany(), await cancelMany()], [202, 429])
  t.equal((await post(`${url}/mcp`, token, { ...cancel(1), id: 1 })).status, 429)
})

const tokenWith = async (scope) => {
  const { email, password } = cloud.addUser()
  return (await signIn(gateway, { params: { scope }, login: { email, password } })).access_token
}

t.test('a write without its scope leaves one audit line on each transport', async (t) => {
  const token = await tokenWith('mcp.tools.read')
  const available = transports.filter(([, , needs]: any) => !needs?.skip)
  for (const [, open] of available) await (await open(t, gateway, token)).ask('tools/call', openGate)
  t.same(
    auditOf(token).map(({ tool, outcome, args }) => [tool, outcome, args.cover]),
    available.map(() => ['control_home', 'insufficient_scope', 'open']),
  )
})

t.test('a resource or prompt without its scope gets 403 and a challenge, on every HTTP transport', async (t) => {
  const token = await tokenWith('mcp.tools.write')
  const { endpoint } = await openSse(t, gateway, token)
  const uri = 'iot://devices'
  const messages = [
    request('resources/read', { uri }),
    request('resources/subscribe', { uri }),
    request('prompts/get', { name: 'home_check' }),
    request('completion/complete', { ref: { type: 'ref/resource', uri }, argument: { name: 'uuid', value: '' } }),
  ]
  const listen = modernRequest('subscriptions/listen', { notifications: { resourceSubscriptions: [uri] } })
  const responses = await Promise.all([
    ...['/mcp', '/api/mcp', endpoint].flatMap((path) => messages.map((message) => post(url + path, token, message))),
    postModern(`${url}/mcp`, token, 'resources/read', { uri }),
    post(`${url}/mcp`, token, listen.body, listen.headers),
    fetch(`${url}/api/resources/read?uri=${uri}`, { headers: bearer(token) }),
    post(`${url}/api/prompts/${app.catalog.all('prompt')[0]!.name}`, token, {}),
  ])
  for (const { status, headers, url } of responses)
    t.match([status, headers.get('www-authenticate')], [403, /error="insufficient_scope"/], url)
  t.equal((await post(`${url}/mcp`, token, request('resources/list'))).status, 200, 'a listing shows what there is')
})
