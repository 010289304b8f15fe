import t from 'tap'
import { eventually } from '../support/eventually.js'
import { readEvents } from '../support/events.js'
import { gatewayEnv, startCloud, startGateway } from '../support/gateway.js'
import { initialize, openSession, post, request, tokenFor } from '../support/mcp.js'
import { spawnGateway } from '../support/process.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { refresh, signIn } from '../support/sign-in.js'

const cloud = await startCloud(t)
const gateway = await startGateway(t, { cloud })
const token = await tokenFor(gateway)

const ping = async ({ url }, token, id) =>
  (await post(`${url}/mcp`, token, request('ping'), { 'mcp-session-id': id })).status
const send = (method, id) =>
  fetch(`${gateway.url}/mcp`, { method, headers: { authorization: `Bearer ${token}`, 'mcp-session-id': id } })

t.test('a session is stored under its project, and DELETE ends it and its stream for good', async (t) => {
  const id = await openSession(gateway, token)
  const { store } = gateway.app
  t.match(JSON.parse((await store.get(`mcp:session:demo:${id}`))!), { protocolVersion: '2025-11-25' })
  t.ok((await store.members('mcp:project-sessions:demo')).includes(id))
  const stream = readEvents(t, await send('GET', id))

  t.equal((await send('DELETE', id)).status, 200)
  await stream.end()
  t.equal(await ping(gateway, token, id), 404)
  t.notOk((await store.members('mcp:project-sessions:demo')).includes(id))
  t.equal(
    (await post(`${gateway.url}/mcp`, token, initialize(), { 'mcp-session-id': id })).status,
    200,
    'it can start again',
  )
})

t.test("a made-up id, an altered one and another connection's get 404", async (t) => {
  const id = await openSession(gateway, token)
  t.equal(await ping(gateway, token, id), 200)
  t.equal(await ping(gateway, token, 'made-up'), 404)
  t.equal(await ping(gateway, token, (id[0] === 'A' ? 'B' : 'A') + id.slice(1)), 404)
  t.equal(await ping(gateway, await tokenFor(gateway), id), 404)
})

t.test('use slides the lifetime, and expired metadata is made again', async (t) => {
  const brief = await startGateway(t, { cloud, env: { MCP_SESSION_TTL: '1' } })
  const token = await tokenFor(brief)
  const id = await openSession(brief, token)
  const stored = () => brief.app.store.get(`mcp:session:demo:${id}`)
  const first = await stored()
  await eventually(
    'the metadata to be renewed',
    async () => (await ping(brief, token, id)) && (await stored()) !== first,
  )
  await eventually('the metadata to expire', async () => !(await stored()))
  await eventually(
    'the index to drop it',
    async () => (await brief.app.store.members('mcp:project-sessions:demo')).length === 0,
  )
  t.equal(await ping(brief, token, id), 200)
  t.ok(await stored())
})

t.test("beyond 100 sessions, a user's oldest metadata makes room", async (t) => {
  const user = cloud.addUser()
  const token = await tokenFor(gateway, { email: user.email })
  const ids = []
  for (let count = 0; count < 103; count++) ids.push(await openSession(gateway, token))
  const { store } = gateway.app
  const stored = await Promise.all(ids.map((id) => store.get(`mcp:session:demo:${id}`)))
  t.equal(stored.filter(Boolean).length, 100)
  t.same([Boolean(stored[0]), Boolean(stored[102])], [false, true])
  t.equal(await ping(gateway, token, ids[0]), 200)
})

t.test('a stateless gateway issues no id, and promises no notifications', async (t) => {
  const stateless = await startGateway(t, { cloud, env: { MCP_STATELESS: 'true' } })
  const response = await post(`${stateless.url}/mcp`, await tokenFor(stateless), initialize())
  t.equal(response.headers.get('mcp-session-id'), null)
  t.has(await response.json(), { result: { capabilities: { resources: { subscribe: false } } } })
})

t.test('a newer stream of a session replaces the older', async (t) => {
  const id = await openSession(gateway, token)
  const older = readEvents(t, await send('GET', id))
  const newer = readEvents(t, await send('GET', id))
  await older.end()
  t.equal(newer.ended, false)
})

for (const [name, options] of [
  ['the embedded store', {}],
  ['Redis', needsRedis],
] as const) {
  t.test(`after kill -9 on ${name}, the tokens and the session id still work`, options, async (t) => {
    const store = name === 'Redis' ? { REDIS_HOST: '127.0.0.1', REDIS_PORT: `${(await startRedis(t)).port}` } : {}
    const env = await gatewayEnv(t, cloud, { SECRET_KEY: '', ...store })
    const before = await spawnGateway(t, env)
    const tokens = await signIn(before)
    const id = await openSession(before, tokens.access_token)
    await before.stop('SIGKILL')

    const after = await spawnGateway(t, env)
    t.equal(await ping(after, tokens.access_token, id), 200)
    const renewed: any = await refresh(after, tokens)
    t.equal(await ping(after, renewed.body.access_token, id), 200)
  })
}
