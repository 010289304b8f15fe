import dns from 'node:dns'
import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { connect } from 'node:net'
import websocket from '@fastify/websocket'
import Fastify from 'fastify'
import t from 'tap'
import plugin from '../../src/index.js'
import { MAX_BODY_BYTES } from '../../src/base/limits.js'
import { DAY, movableClock } from '../oauth/support.js'
import { eventually } from '../support/eventually.js'
import { gatewayEnv, startGateway } from '../support/gateway.js'
import { modernRequest, request, tokenFor } from '../support/mcp.js'
import { officialClient, webSocketTransport } from './clients.js'
import { addWaitTool } from './wait-tool.js'
import { bearer, connectWebSocket, openWebSocket } from './wires.js'

const env = { ENABLE_WEBSOCKET: 'true' }
const gateway = await startGateway(t, { env })
const { cloud, url } = gateway
const token = await tokenFor(gateway)

t.test('the token may come as a subprotocol, which is neither sent back nor logged', async (t) => {
  const socket = await connectWebSocket(t, `${url}/ws`, {}, [`bearer.${token}`, 'mcp'])
  t.equal(socket.protocol, 'mcp')
  socket.send(JSON.stringify(request('tools/call', { name: 'list_locations' })))
  t.match(String(await once(socket, 'message')), 'Nhà Hà Nội')
  t.notOk(JSON.stringify(gateway.logs).includes(token))
  await t.rejects(connectWebSocket(t, `${url}/ws`, {}, ['mcp', 'bearer.made-up']), /401.*not valid/)
})

t.test('a token in the URL opens nothing, and is not logged', async (t) => {
  for (const name of ['token', 'access_token']) {
    await t.rejects(connectWebSocket(t, `${url}/ws?${name}=${token}`), /401.*needs an access token/)
  }
  t.notOk(JSON.stringify(gateway.logs).includes(token))
})

t.test('a page of an origin that is not allowed is refused, and so is a plain GET', async (t) => {
  await t.rejects(openWebSocket(t, gateway, token, { origin: 'https://elsewhere.example' }), /403.*CORS_ORIGINS/)
  const response = await fetch(`${url}/ws`, { headers: bearer(token) })
  t.equal(response.status, 400)
  t.match(await response.text(), 'only WebSocket')
})

t.test('a refused upgrade leaves no connection open, whichever check refuses it', async (t) => {
  for (const [status, header] of [
    [403, 'Origin: https://elsewhere.example'],
    [401, 'Authorization: Bearer made-up'],
  ]) {
    const socket = connect(Number(gateway.env.PORT), '127.0.0.1')
    t.teardown(() => socket.destroy())
    let answer = ''
    socket.on('data', (data) => (answer += data))
    socket.write(
      `GET /ws HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n${header}\r\n\r\n`,
    )
    await eventually('the gateway to hang up', () => socket.closed)
    t.match(answer, `HTTP/1.1 ${status}`)
  }
})

t.test('a batch gets a batch, a malformed message an error, and the socket stays open', async (t) => {
  const wire = await openWebSocket(t, gateway, token)
  for (const [message, answer] of [
    ['{', { id: null, error: { code: -32700 } }],
    [
      { id: 1, method: 'ping' },
      { id: 1, error: { code: -32600 } },
    ],
    [
      [request('ping', {}, 1), request('fly', {}, 2)],
      [
        { id: 1, result: {} },
        { id: 2, error: { code: -32601 } },
      ],
    ],
    [Array(51).fill(request('ping')), { id: null, error: { message: /at most 50 messages/ } }],
  ]) {
    wire.send(message)
    t.match(JSON.parse(String((await once(wire.socket, 'message'))[0])), answer)
  }
})

t.test('a message far beyond the limit closes the socket unread', async (t) => {
  const wire = await openWebSocket(t, gateway, token)
  wire.send(' '.repeat(5 * MAX_BODY_BYTES))
  t.match(await wire.end(), { code: 1009 })
})

t.test('a client of 2026-07-28 listens to its own device, and cannot to a neighbour’s', async (t) => {
  const client = await officialClient(t, '2026-07-28', await webSocketTransport(t, gateway, token))
  const lamp = cloud.users.demo.device('Đèn cây')
  const listen = ({ uuid }) => client.listen({ resourceSubscriptions: [`iot://device/${uuid}/state`] })
  const updated: string[] = []
  client.setNotificationHandler('notifications/resources/updated', ({ params }) => void updated.push(params.uri))
  const foreign = await listen(cloud.users.neighbour.device('Đèn hàng xóm'))
  t.same(foreign.honoredFilter, {})
  await foreign.close()

  const openStreams = async () => (await gateway.app.metrics.openStreams.get()).values[0]!.value
  const subscription = await listen(lamp)
  lamp.set([1, 1])
  t.match(await eventually('the update', () => updated[0]), lamp.uuid)
  await subscription.close()
  await eventually('only the socket to be left', async () => (await openStreams()) === 1)
})

t.test('a call of 2026-07-28 ends when it is cancelled, or its client leaves', async (t) => {
  const waits = addWaitTool(gateway)
  const wire = await openWebSocket(t, gateway, token)
  for (const id of ['one', 'two']) wire.send({ ...modernRequest('tools/call', { name: 'wait' }).body, id })
  await waits.reach(2)
  wire.send({ jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: 'one' } })
  await t.resolves(waits.reach(1))
  wire.close()
  await t.resolves(waits.reach(0))
})

t.test('a POST that offers an upgrade, as Java and curl --http2 send it, is served with its body', async (t) => {
  const headers = { ...bearer(token), connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' }
  const sent = httpRequest(`${url}/api/mcp`, { method: 'POST', headers }).end(JSON.stringify(request('ping')))
  const [response] = await once(sent, 'response')
  t.same(JSON.parse((await response.toArray()).join('')), { jsonrpc: '2.0', id: 1, result: {} })
})

t.test('with WebSocket off, such a POST is also served on the second address of localhost', async (t) => {
  const { lookup } = dns
  const addresses = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }))
  t.capture(dns, 'lookup', (host, options, done) =>
    host === 'localhost' && options.all ? done(null, addresses) : lookup(host, options, done),
  )
  const app = Fastify()
  t.teardown(() => app.close())
  const settings = await gatewayEnv(t, cloud, { HOST: 'localhost' })
  await app.register(plugin, { env: settings })
  await app.listen({ port: Number(settings.PORT), host: 'localhost' })

  // macOS has only one IPv4 address on loopback, so only what was bound is asked.
  for (const { address, port } of app.addresses()) {
    const options = { host: address, port, path: '/api/mcp', method: 'POST', signal: AbortSignal.timeout(10_000) }
    const sent = httpRequest({ ...options, headers: { connection: 'Upgrade', upgrade: 'h2c' }, agent: false })
    const [response] = await once(sent.end(JSON.stringify(request('initialize'))), 'response')
    t.equal(response.statusCode, 200, address)
    response.destroy()
  }
})

t.test('a message sent with an expired token is refused, and closes the socket', async (t) => {
  const wire = await openWebSocket(t, gateway, token)
  movableClock(t)(DAY)
  t.match((await wire.ask('ping')).error, {
    code: -32001,
    message: /expired/,
  })
  t.match(await wire.end(), { code: 1008, reason: /expired/ })
})

t.test('a client that answers no pings is dropped, and one that does is kept', async (t) => {
  const pinging = await startGateway(t, { cloud, env, options: { pingIntervalMs: 300 } })
  const as = await tokenFor(pinging)
  const alive = await openWebSocket(t, pinging, as)
  const silent = await openWebSocket(t, pinging, as, { autoPong: false })
  t.match(await silent.end(), { code: 1006 })
  t.same((await alive.ask('ping')).result, {})
})

t.test("an embedding app's own WebSocket routes work beside /ws under a prefix", async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  const settings = await gatewayEnv(t, cloud, env)
  await app.register(websocket)
  app.get('/echo', { websocket: true }, (socket) => socket.on('message', (data) => socket.send(data)))
  await app.register(plugin, { env: settings, prefix: '/iot' })
  const origin = await app.listen({ port: Number(settings.PORT), host: '127.0.0.1' })

  const embedded = { url: `${origin}/iot` }
  t.same((await (await openWebSocket(t, embedded, await tokenFor(embedded))).ask('ping')).result, {})
  const echo = await connectWebSocket(t, `${origin}/echo`)
  echo.send('hello')
  t.equal(String((await once(echo, 'message'))[0]), 'hello')
})
