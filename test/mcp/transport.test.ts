import { request as httpRequest } from 'undici'
import t from 'tap'
import { demoProjects, demoUsers } from '../../src/demo/accounts.js'
import { readEvents } from '../support/events.js'
import { startGateway } from '../support/gateway.js'
import { connect, generations, initialize, openSession, post, postModern, request, tokenFor } from '../support/mcp.js'
import { postForm, signIn } from '../support/sign-in.js'

const gateway = await startGateway(t)
const url = `${gateway.url}/mcp`
const token = await tokenFor(gateway)
const lamp = gateway.cloud.users.demo.device('Đèn cây')
const turnOn = { name: 'control_device_simple', arguments: { uuid: lamp.uuid, action: 'turn_on' } }
const json = async (response): Promise<any> => (await response).json()
t.afterEach(() => gateway.cloud.reset())

for (const generation of generations) {
  t.test(`a client of ${generation} lists, switches a lamp, reads and completes`, async (t) => {
    const client = await connect(t, gateway, { generation })
    t.match(client.getInstructions(), 'control_home')
    const tool = (await client.listTools()).tools.find(({ name }) => name === turnOn.name)
    t.has(tool, { annotations: { readOnlyHint: false }, _meta: { securitySchemes: [{ scopes: ['mcp.tools.write'] }] } })
    t.match((await client.callTool(turnOn)).structuredContent, { results: [{ status: 'confirmed' }] })
    t.same(lamp.get(1), [1])
    t.match((await client.readResource({ uri: `iot://device/${lamp.uuid}` })).contents, [{ text: 'Đèn cây' }])
    t.match((await client.getPrompt({ name: 'home_check' })).messages, [{ role: 'user' }])
    const { completion } = await client.complete({
      ref: { type: 'ref/prompt', name: 'troubleshoot_device' },
      argument: { name: 'device', value: 'den cay' },
    })
    t.match(completion.values, [/Đèn cây/])
  })
}

t.test('without a token, every method gets 401 before its body is read', async (t) => {
  for (const [method, body] of [['POST', '{broken'], ['POST', 'x'.repeat(300_000)], ['GET'], ['HEAD'], ['DELETE']]) {
    const headers = { 'content-type': 'text/xml', origin: 'https://claude.ai' }
    const response = await fetch(`${url}/demo`, { method, body, headers })
    t.equal(response.status, 401, method)
    t.equal(
      response.headers.get('www-authenticate'),
      `Bearer resource_metadata="${gateway.url}/.well-known/oauth-protected-resource/mcp/demo", scope="mcp.tools.read mcp.tools.write"`,
    )
    t.equal(response.headers.get('access-control-allow-origin'), 'https://claude.ai')
    t.match(response.headers.get('access-control-expose-headers'), /WWW-Authenticate, Mcp-Session-Id/)
    if (method !== 'HEAD') t.has(await response.json(), { jsonrpc: '2.0', id: null, error: { code: -32001 } })
  }
})

t.test('a project is reached by alias or key, and only with its own token', async (t) => {
  const status = async (project) => (await post(`${url}/${project}`, token, request('ping'))).status
  t.same([await status('demo'), await status(demoProjects.demo.apiKey), await status('demo/')], [200, 200, 200])
  t.same([await status('other'), await status(demoProjects.other.apiKey), await status('dmeo')], [401, 401, 404])
})

t.test('every revision is served', async (t) => {
  for (const version of ['2024-11-05', '2025-03-26', '2025-06-18', '2025-11-25']) {
    t.equal((await json(post(url, token, initialize(version)))).result.protocolVersion, version)
  }
  t.has(await json(postModern(url, token, 'server/discover')), {
    id: 'one',
    result: { supportedVersions: ['2026-07-28'] },
  })
  const { result } = await json(postModern(url, token, 'tools/list'))
  t.has(result, { cacheScope: 'private' })
  t.ok(result.tools.every((tool) => tool.securitySchemes.length === 1))
  t.equal((await post(url, token, request('ping'), { 'mcp-protocol-version': '2023-01-01' })).status, 400)
})

t.test('the answer comes in a form that the client accepts', async (t) => {
  const forms = [
    ['application/json', 'json'],
    ['text/event-stream', 'event-stream'],
    ['*/*', 'json'],
    ['text/html', 'json'],
  ]
  for (const [accept, form] of forms) {
    // The call reports progress, which a client that takes only JSON must be spared.
    const params = {
      name: 'control_home',
      arguments: { devices: ['Đèn cây'], power: 'on' },
      _meta: { progressToken: 1 },
    }
    for (const response of [
      await post(url, token, request('tools/call', params), { accept }),
      await postModern(url, token, 'tools/call', params, { accept }),
      await postModern(url, token, 'tools/list', {}, { accept }),
    ]) {
      t.match(
        [response.status, response.headers.get('content-type'), await response.text()],
        [200, form, '"result"'],
        accept,
      )
    }
  }
  const bare = await httpRequest(url, {
    method: 'POST',
    headers: { authorization: `bearer ${token}` },
    body: JSON.stringify(request('tools/list')),
  })
  t.match(await bare.body.json(), { result: { tools: Array } }, 'no Accept, content type, version or session')
})

t.test('GET and DELETE without a session are 405', async (t) => {
  for (const method of ['GET', 'DELETE']) {
    t.equal((await fetch(url, { method, headers: { authorization: `Bearer ${token}` } })).status, 405)
  }
})

t.test('a write with a read-only scope is 403, naming all the scopes', async (t) => {
  const { access_token } = await signIn(gateway, { params: { scope: 'mcp.tools.read' } })
  for (const response of [
    await post(url, access_token, request('tools/call', turnOn)),
    await postModern(url, access_token, 'tools/call', turnOn),
  ]) {
    t.equal(response.status, 403)
    t.match(
      response.headers.get('www-authenticate'),
      /error="insufficient_scope".*scope="mcp.tools.read mcp.tools.write"/,
    )
  }
  t.same(gateway.cloud.commands, [])
})

t.test('a read-only connection lists no write, and a write on it is a tool error', async (t) => {
  const client = await connect(t, gateway, { read_only: true })
  t.ok((await client.listTools()).tools.every((tool) => tool.annotations.readOnlyHint))
  t.match(await client.callTool(turnOn), { isError: true, content: [{ text: /read-only/ }] })
  t.same(gateway.cloud.commands, [])
})

t.test('a key that the cloud rejects is a tool error for the operator, and signs nobody out', async (t) => {
  const client = await connect(t, gateway)
  const stop = gateway.cloud.fail('key-rejected')
  t.match(await client.callTool({ name: 'list_devices' }), { isError: true, content: [{ text: /operator/ }] })
  stop()
  t.notOk((await client.callTool({ name: 'list_devices' })).isError)
})

t.test('batches work up to 2025-03-26, within their limit', async (t) => {
  const batch = [
    request('ping', undefined, 1),
    { jsonrpc: '2.0', method: 'notifications/initialized' },
    request('nothing', undefined, 'b'),
  ]
  const old = { 'mcp-session-id': await openSession(gateway, token, '2025-03-26') }
  t.has(await json(post(url, token, batch, old)), [
    { id: 1, result: {} },
    { id: 'b', error: { code: -32601 } },
  ])
  t.match(await json(post(url, token, batch, { 'mcp-protocol-version': '2025-06-18' })), {
    error: { code: -32600, message: /no batches/ },
  })
  t.match(await json(post(url, token, Array(51).fill(batch[0]), old)), { error: { message: /at most 50 messages/ } })
})

t.test('what is malformed or too large is refused with its cause', async (t) => {
  const deep = JSON.parse(`${'['.repeat(40)}${']'.repeat(40)}`)
  const cases = [
    ['{broken', 400, -32700, /not valid JSON/],
    ['', 400, -32700, /not valid JSON/],
    [{ id: 1 }, 400, -32600, /JSON-RPC/],
    [request('ping', { deep }), 400, -32602, /32 levels/],
    [request('ping', { text: 'x'.repeat(300_000) }), 413, -32600, /256 KiB/],
    [request('initialize', {}), 200, -32602, /protocolVersion/],
    [request('tools/call', { name: 'open_sesame' }), 200, -32602, /no tool named "open_sesame"/],
    [request('tools/call', {}), 200, -32602, /"name" must be a string/],
    [request('resources/read', { uri: 'iot://nothing' }), 200, -32002, /no resource/],
    [request('resources/list', { cursor: 'x' }), 200, -32602, /cursor/],
  ] as const
  for (const [body, status, code, message] of cases) {
    const response = await post(url, token, body)
    t.match([response.status, await response.json()], [status, { error: { code, message } }])
  }
})

t.test('resources/list names every device, in pages', async (t) => {
  const { email, devices } = gateway.cloud.addLargeHome(250)
  const client = await connect(t, gateway, { email })
  const pages = [await client.listResources()]
  while (pages.length < 10 && pages.at(-1).nextCursor)
    pages.push(await client.listResources({ cursor: pages.at(-1).nextCursor }))
  t.equal(pages.length, 3)
  t.equal(
    new Set(
      pages.flatMap((page) => page.resources.map(({ uri }) => uri)).filter((uri) => uri.startsWith('iot://device/')),
    ).size,
    devices.length,
  )
})

t.test('on loopback, a foreign origin or Host is refused', async (t) => {
  t.equal((await post(url, token, request('ping'), { origin: 'https://evil.example' })).status, 403)
  t.equal((await post(url, token, request('ping'), { origin: 'http://localhost:6274' })).status, 200)
  const rebound = await httpRequest(url, {
    method: 'POST',
    headers: { host: 'evil.example', authorization: `Bearer ${token}` },
    body: '{}',
  })
  t.match([rebound.statusCode, await rebound.body.text()], [403, /BASE_URL/])
})

t.test('CORS follows its settings, and never allows credentials', async (t) => {
  const preflight = async (env, origin) => {
    const { url } = await startGateway(t, {
      cloud: gateway.cloud,
      env: { BASE_URL: 'https://mcp.example.com', ...env },
    })
    const headers = {
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'authorization,mcp-method',
    }
    const response = await fetch(`${url}/mcp`, { method: 'OPTIONS', headers })
    return [
      response.status,
      ...['origin', 'headers', 'credentials'].map((name) => response.headers.get(`access-control-allow-${name}`)),
    ]
  }
  const listed = { CORS_ORIGINS: 'https://a.example/, https://b.example' }
  t.same(await preflight({}, 'https://a.example'), [204, '*', 'authorization,mcp-method', null])
  t.same(await preflight(listed, 'https://a.example'), [204, 'https://a.example', 'authorization,mcp-method', null])
  t.same(await preflight(listed, 'https://c.example'), [403, null, null, null])
  t.same(await preflight({ ENABLE_CORS: 'false' }, 'https://a.example'), [403, null, null, null])
})

t.test('the rate limit counts each message of one user, over all their connections', async (t) => {
  const limited = await startGateway(t, { cloud: gateway.cloud, env: { RATE_LIMIT_MAX: '5' } })
  const send = async (body, login?) => post(`${limited.url}/mcp`, await tokenFor(limited, login), body)
  t.equal((await send([1, 2, 3, 4, 5].map((id) => request('ping', undefined, id)))).status, 200)
  const refused = await send(request('ping'))
  t.match(
    [refused.status, refused.headers.get('retry-after'), await refused.json()],
    [429, /^\d+$/, { id: 1, error: { message: /limit is 5 in 60 s/ } }],
  )
  t.equal((await send(request('ping'), demoUsers.neighbour)).status, 200)
})

t.test("a disconnected assistant cannot use up the user's allowance", async (t) => {
  const limited = await startGateway(t, { cloud: gateway.cloud, env: { RATE_LIMIT_MAX: '4' } })
  const ping = async (token) => (await post(`${limited.url}/mcp`, token, request('ping'))).status
  const { access_token, refresh_token, client_id } = await signIn(limited)
  const statuses = [await ping(access_token), await ping(access_token)]
  await postForm(`${limited.url}/revoke`, { token: refresh_token, client_id })
  for (let count = 0; count < 5; count++) statuses.push(await ping(access_token))
  // Only its first refused call was counted, before this replica knew.
  const other = await tokenFor(limited)
  statuses.push(await ping(other), await ping(other))
  t.same(statuses, [200, 200, 401, 401, 401, 401, 401, 200, 429])
})

t.test('an address without a token has a limit of its own, which spares those with one', async (t) => {
  const limited = await startGateway(t, { cloud: gateway.cloud, env: { RATE_LIMIT_MAX: '1' } })
  const good = await tokenFor(limited)
  const statuses = []
  for (let count = 0; count < 60; count++) statuses.push((await post(`${limited.url}/mcp`, '', {})).status)
  t.same([statuses[58], statuses[59]], [401, 429])
  t.equal((await fetch(`${limited.url}/jwks`)).status, 429)
  t.same(
    [(await post(`${limited.url}/mcp`, good, request('ping'))).status, (await fetch(`${limited.url}/health`)).status],
    [200, 200],
  )
})

t.test('a request id and a trace follow a call into the log and the cloud', async (t) => {
  const traceparent = '00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01'
  const response = await post(url, token, request('tools/call', turnOn), {
    traceparent,
    'x-request-id': 'follow-me',
    accept: 'text/event-stream',
  })
  await readEvents(t, response).end()
  t.equal(response.headers.get('x-request-id'), 'follow-me')
  t.has(gateway.cloud.writes, [{ requestId: 'follow-me', traceparent }])
  const audit = gateway.logs.filter((line) => line.reqId === 'follow-me' && line.audit)
  t.equal(audit.length, 1)
  t.match(audit[0], {
    traceparent,
    tool: turnOn.name,
    project: 'demo',
    user: gateway.cloud.users.demo.userId,
    client: String,
    targets: [{ uuid: lamp.uuid, status: 'confirmed' }],
    outcome: 'ok',
  })
})

t.test("a panel's URI from before an upgrade gives today's panel, under the URI that was asked for", async (t) => {
  const read = async (uri) =>
    (await post(`${gateway.url}/api/mcp`, token, request('resources/read', { uri }))).json() as any
  const today = (await read(gateway.app.catalog.get('resource', 'panel')!.uri)).result.contents[0]
  for (const uri of ['ui://iot-cloud-mcp/panel-0123456789abcdef.html', 'ui://iot-cloud-mcp/panel-1a2b.html'])
    t.strictSame((await read(uri)).result.contents, [{ ...today, uri }])
  for (const uri of ['ui://iot-cloud-mcp/other-1a2b.html', 'ui://other/panel-1a2b.html'])
    t.match(await read(uri), { error: { code: -32002 } })
})
