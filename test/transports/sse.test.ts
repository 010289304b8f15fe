import { SSEClientTransport } from '@modelcontextprotocol/sdk/client/sse.js'
import t from 'tap'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { post, request, tokenFor } from '../support/mcp.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { oauthClientProvider } from '../support/sign-in.js'
import { officialClient } from './clients.js'
import { addWaitTool } from './wait-tool.js'
import { bearer, openSse } from './wires.js'

const gateway = await startGateway(t, { options: { pingIntervalMs: 100, prefix: '/iot' } })
const { cloud, url } = gateway
const token = await tokenFor(gateway)

t.test('a client with only the URL signs in, calls a tool, and refreshes a token that /messages refuses', async (t) => {
  const authProvider: any = oauthClientProvider()
  const transport = () => new SSEClientTransport(new URL(`${url}/sse/demo`), { authProvider })
  const first = transport()
  await t.rejects(officialClient(t, '2025-11-25', first), /Unauthorized/)
  await first.finishAuth(authProvider.callback.searchParams.get('code'))

  const client = await officialClient(t, '2025-11-25', transport())
  const { callback } = authProvider
  authProvider.saved.tokens.access_token = 'no-longer-good'
  t.match(await client.callTool({ name: 'list_locations' }), { content: [{ text: 'Nhà Hà Nội' }] })
  t.equal(authProvider.callback, callback, 'the user did not have to sign in again')
})

t.test('a stream names its endpoint under the prefix, and is kept alive with pings', async (t) => {
  const { endpoint, events } = await openSse(t, gateway, token)
  t.match(endpoint, /^\/iot\/messages\?sessionId=[\w.-]+$/)
  await eventually('two pings', () => events.text.split(': ping\n').length > 2)
})

t.test('only the connection that opened a stream can post to it, and only while it is open', async (t) => {
  const wire = await openSse(t, gateway, token)
  const statusFor = async (as, path = wire.endpoint) => (await post(new URL(path, url), as, request('ping'))).status
  t.equal(await statusFor(''), 401)
  t.equal(await statusFor(await tokenFor(gateway)), 404, 'the same user, on another connection')
  t.equal(await statusFor(await tokenFor(gateway, { email: cloud.users.neighbour.email })), 404)
  t.equal(await statusFor(token, '/iot/messages?sessionId=made-up'), 404)
  t.equal(await statusFor(token, '/iot/messages'), 400)
  await wire.ask('ping')
  t.equal(wire.heard().length, 1)

  await wire.close()
  await eventually('the endpoint to be gone', async () => (await statusFor(token)) === 404)
})

t.test("a token does not open another project's stream, and a POST is told where Streamable HTTP is", async (t) => {
  t.equal((await fetch(`${url}/sse/other`, { headers: bearer(token) })).status, 401)
  const response = await post(`${url}/sse`, token, request('ping'))
  t.equal(response.status, 405)
  t.match(await response.text(), `${url}/mcp`)
})

t.test('with two replicas, messages may land on the one that does not hold the stream', needsRedis, async (t) => {
  const REDIS_URL = (await startRedis(t)).url
  const holder = await startGateway(t, { cloud, env: { REDIS_URL } })
  const other = await startGateway(t, { cloud, env: { REDIS_URL, BASE_URL: holder.url } })
  const waits = addWaitTool(holder)
  const wire = await openSse(t, holder, await tokenFor(other), other)

  cloud.clearLog()
  const args = { devices: ['Đèn cây'], power: 'on' }
  const { result } = await wire.ask('tools/call', { name: 'control_home', arguments: args })
  t.match(result.structuredContent, { results: [{ status: 'confirmed' }] })
  t.equal(cloud.commands.length, 1)

  await wire.send(request('tools/call', { name: 'wait' }, 'slow'))
  await waits.reach(1)
  await wire.send({ jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: 'slow' } })
  await waits.reach(0)

  await holder.app.close()
  await eventually('the other replica to know', async () =>
    /Session not found/.test((await wire.send(request('ping')))?.error.message),
  )
})
