import t from 'tap'
import { MAX_BATCH_MESSAGES } from '../../src/base/limits.js'
import { startGateway } from '../support/gateway.js'
import { post, request, tokenFor } from '../support/mcp.js'

const gateway = await startGateway(t)
const { cloud } = gateway
const token = await tokenFor(gateway)
const lamp = cloud.users.demo.device('Đèn cây')

async function send(body, as = token, path = '/api/mcp') {
  const response = await post(gateway.url + path, as, body)
  const text = await response.text()
  return { status: response.status, body: text && JSON.parse(text) }
}

t.test('each route answers a single message, and takes "args" for "arguments"', async (t) => {
  for (const path of ['/api/mcp', '/api/mcp/initialize', '/api/mcp/call', '/api/mcp/batch']) {
    const call = request('tools/call', { name: 'get_device', args: { uuid: lamp.uuid } }, path)
    t.match((await send(call, token, path)).body, { id: path, result: { content: [{ text: 'Đèn cây' }] } })
  }
})

t.test('initialize, with or without params, and tools/list give the same with no token', async (t) => {
  for (const message of [
    request('initialize'),
    request('initialize', { protocolVersion: '2024-11-05' }),
    request('initialize', { protocolVersion: '1999-01-01' }),
    request('tools/list'),
  ]) {
    const anonymous = await send(message, '')
    t.match(anonymous, { status: 200, body: { result: Object } })
    t.strictSame(anonymous, await send(message))
  }
  t.equal((await send({ jsonrpc: '2.0', method: 'notifications/initialized' }, '')).status, 202)
})

t.test('nothing else is answered without a token, not even beside a public message', async (t) => {
  cloud.clearLog()
  for (const body of [
    request('resources/list'),
    [request('tools/list'), request('tools/call', { name: 'get_home' })],
  ]) {
    t.match(await send(body, ''), { status: 401, body: { error: { data: { error: 'unauthenticated' } } } })
  }
  t.same(cloud.requests, [])
})

t.test('a body that is no JSON-RPC is told so, with or without a token', async (t) => {
  for (const as of [token, '']) {
    t.match(await send('{', as), { status: 400, body: { error: { code: -32700 } } })
    t.match(await send([], as), { status: 400, body: { error: { code: -32600 } } })
    t.match((await send({ id: 1, method: 'tools/list' }, as)).body, { id: 1, error: { message: /"jsonrpc": "2.0"/ } })
  }
})

t.test('a batch is answered in order, a bad message fails alone, and a notification gets no answer', async (t) => {
  const notification = { jsonrpc: '2.0', method: 'notifications/initialized' }
  const { body } = await send([request('ping', {}, 'a'), notification, request('fly', {}, 'b'), 7])
  t.match(body, [
    { id: 'a', result: {} },
    { id: 'b', error: { code: -32601 } },
    { id: null, error: { code: -32600 } },
  ])
  t.equal(body.length, 3)
  t.same(await send([notification]), { status: 202, body: '' })
})

t.test('a batch that is too long is refused whole', async (t) => {
  const pings = (length) => Array.from({ length }, (_, id) => request('ping', {}, id))
  t.equal((await send(pings(MAX_BATCH_MESSAGES))).body.length, MAX_BATCH_MESSAGES)
  t.match(await send(pings(MAX_BATCH_MESSAGES + 1)), { status: 413, body: { error: { message: /at most 50/ } } })
})

t.test('each message of a batch counts against the one limit of /api/mcp, /mcp and REST', async (t) => {
  const limited = await startGateway(t, { cloud, env: { RATE_LIMIT_MAX: '7' } })
  const as = await tokenFor(limited)
  const batch = [1, 2, 3].map((id) => request('ping', {}, id))
  for (const path of ['/api/mcp/batch', '/mcp']) {
    const response = await post(limited.url + path, as, batch, { 'mcp-protocol-version': '2025-03-26' })
    t.match(await response.json(), [{ id: 1 }, { id: 2 }, { id: 3 }])
  }
  t.equal((await post(`${limited.url}/api/tools/list_locations`, as, {})).status, 200)
  const refused = await post(`${limited.url}/api/mcp`, as, request('ping'))
  t.equal(refused.status, 429)
  t.ok(Number(refused.headers.get('retry-after')) > 0)
})

t.test("without a token, each message of a batch counts against its address's limit", async (t) => {
  // An address is allowed 60 times what a user is.
  const strict = await startGateway(t, { cloud, env: { RATE_LIMIT_MAX: '1' } })
  const batch = (size) => post(`${strict.url}/api/mcp/batch`, '', Array(size).fill(request('initialize')))
  t.equal((await batch(50)).status, 200)
  t.equal((await batch(10)).status, 200)
  t.equal((await batch(1)).status, 429)

  const other = await startGateway(t, { cloud, env: { RATE_LIMIT_MAX: '1' } })
  const send = () => post(`${other.url}/api/mcp`, '', Array(50).fill(request('initialize')))
  await send()
  const refused = await send()
  t.same([refused.status, refused.headers.has('retry-after')], [429, true], 'also when it runs out within a batch')
})
