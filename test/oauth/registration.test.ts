import t from 'tap'
import { startGateway } from '../support/gateway.js'
import { authorization, authorize, FormBrowser, postForm, refresh, register, signIn } from '../support/sign-in.js'
import { BOTH_SCOPES, DAY, lastRefusal, MINUTE, movableClock } from './support.js'

const gateway = await startGateway(t, { env: { TRUST_PROXY: '127.0.0.1' } })

const CLAUDE = 'https://claude.ai/api/mcp/auth_callback'
const CURSOR = [
  'cursor://anysphere.cursor-mcp/oauth/callback',
  'https://www.cursor.com/agents/mcp/oauth/callback',
  'http://localhost:8787/callback',
]

const loginPage = (client_id, params = {}) =>
  new FormBrowser(gateway.url).open(authorization(gateway, { client_id, ...params }).url)

const clients: Record<string, any> = {
  'Claude.ai as a public client': { redirect_uris: [CLAUDE] },
  'Claude.ai with a secret': { redirect_uris: [CLAUDE], token_endpoint_auth_method: 'client_secret_post' },
  ChatGPT: {
    redirect_uris: ['https://chatgpt.com/connector_platform_oauth_redirect', 'https://chatgpt.com/connector/oauth/a1'],
  },
  Cursor: { redirect_uris: CURSOR },
  'VS Code': {
    redirect_uris: ['https://vscode.dev/redirect', 'http://127.0.0.1/', 'http://localhost:33418/'],
    grant_types: ['authorization_code', 'refresh_token', 'urn:ietf:params:oauth:grant-type:device_code'],
  },
  'a client that sends empty fields': { scope: '', client_name: '', logo_uri: '', contacts: [], jwks_uri: null },
  'mcp-remote': { scope: 'openid email profile' },
  'a client without refresh_token in its grants': { grant_types: ['authorization_code'] },
  'a web client on loopback': { application_type: 'web', response_types: ['code', 'token'] },
  'a client with fields that would fail validation': { contacts: ['nobody'], id_token_signed_response_alg: 'RS256' },
  'the playground': { redirect_uris: [`${gateway.url}/playground`] },
  'the playground on https': { redirect_uris: ['https://localhost:8443/playground'] },
}

for (const [name, metadata] of Object.entries(clients)) {
  t.test(`${name} registers, signs in through each redirect, and refreshes`, async (t) => {
    const { status, body: client } = await register(gateway, metadata)
    t.equal(status, 201)
    t.same(client.grant_types, ['authorization_code', 'refresh_token'])
    const token = { client_secret: client.client_secret }
    for (const redirect_uri of client.redirect_uris) {
      const params = { redirect_uri, scope: metadata.scope }
      const tokens = await signIn(gateway, { clientId: client.client_id, params, token })
      t.equal(tokens.scope, BOTH_SCOPES)
      t.equal((await refresh(gateway, tokens, token)).status, 200)
    }
  })
}

t.test('a secret never expires, is required, and works in the body or the header', async (t) => {
  const { body: client } = await register(gateway, { token_endpoint_auth_method: 'client_secret_post' })
  t.equal(client.client_secret_expires_at, 0)
  const fields = await authorize(gateway, { clientId: client.client_id })
  for (const client_secret of [undefined, 'wrong']) {
    const answer = await postForm(`${gateway.url}/token`, { ...fields, client_secret })
    t.match(answer, { status: 401, body: { error: 'invalid_client' } })
  }
  const authorization = `Basic ${btoa(`${client.client_id}:${client.client_secret}`)}`
  t.equal((await postForm(`${gateway.url}/token`, fields, { authorization })).status, 200)
})

t.test('a client that names no auth method may use its secret or not, but not drop it later', async (t) => {
  const { body: client } = await register(gateway, { token_endpoint_auth_method: undefined })
  t.equal(client.token_endpoint_auth_method, 'client_secret_basic')
  const { client_id: clientId, client_secret } = client
  t.equal((await refresh(gateway, await signIn(gateway, { clientId }))).status, 200)

  const withSecret = await signIn(gateway, { clientId, token: { client_secret } })
  t.match(await refresh(gateway, withSecret), { status: 401, body: { error: 'invalid_client' } })
  t.equal((await refresh(gateway, withSecret, { client_secret })).status, 200)
})

t.test('a loopback redirect may use any port, and nothing else may differ', async (t) => {
  const { body: client } = await register(gateway, { redirect_uris: [CLAUDE, 'http://127.0.0.1:33418/'] })
  t.equal(client.application_type, 'native')
  t.equal((await loginPage(client.client_id, { redirect_uri: 'http://127.0.0.1:50123/' })).status, 200)
  for (const redirect_uri of ['http://127.0.0.1:50123/other', `${CLAUDE}/more`, 'https://example.com/']) {
    t.match(await loginPage(client.client_id, { redirect_uri }), { status: 400, redirect: undefined }, redirect_uri)
    t.match(lastRefusal(gateway), {
      error: 'invalid_redirect_uri',
      client: client.client_id,
      redirectUri: redirect_uri,
    })
  }
})

t.test('a registered scope does not bar a later request for more', async (t) => {
  const { body: client } = await register(gateway, { scope: 'mcp.tools.read email' })
  t.equal(client.scope, 'mcp.tools.read')
  const tokens = await signIn(gateway, { clientId: client.client_id, params: { scope: `openid ${BOTH_SCOPES}` } })
  t.equal(tokens.scope, BOTH_SCOPES)
})

t.test('a dangerous or malformed redirect is refused', async (t) => {
  const refused = [
    ...['javascript:alert(1)', ' JavaScript:alert(1)', 'java\nscript:alert(1)', 'data:text/html,x', 'file:///x'],
    ...['http://example.com/cb', 'http://localhost.example.com/', 'ftp://example.com/', '/cb', `${CLAUDE}#x`, 7],
  ]
  for (const redirect_uris of [...refused.map((uri) => [CLAUDE, uri]), [], CLAUDE, undefined]) {
    const answer = await register(gateway, { redirect_uris })
    t.match(answer, { status: 400, body: { error: 'invalid_redirect_uri' } }, JSON.stringify(redirect_uris))
  }
})

t.test("the login page shows a client's name as plain text, and an app's scheme with its host", async (t) => {
  const client_name = `<img src=x>\u202e\n${'long '.repeat(100)}`
  const { body: client } = await register(gateway, { client_name, redirect_uris: ['evil://claude.ai/cb'] })
  t.match(client.client_name, /^<img src=x> long /)
  t.equal(client.client_name.length, 80)
  const { html } = await loginPage(client.client_id, { redirect_uri: 'evil://claude.ai/cb' })
  t.match(html, '&lt;img src=x&gt;')
  t.match(html, 'evil://claude.ai')
})

t.test('a client cannot choose its own id or secret', async (t) => {
  const chosen = { client_id: 'password-login', client_secret: 'mine' }
  const { body } = await register(gateway, { ...chosen, token_endpoint_auth_method: 'client_secret_post' })
  t.not(body.client_id, chosen.client_id)
  t.not(body.client_secret, chosen.client_secret)
})

t.test('a registration is bounded in size', async (t) => {
  const uris = (count) => Array.from({ length: count }, (_, i) => `https://example.com/${'x'.repeat(100)}/${i}`)
  const large = await register(gateway, { redirect_uris: uris(100) })
  t.match(large, { status: 400, body: { error_description: /limit of 8192 bytes/ } })
  const huge = await register(gateway, { redirect_uris: uris(600) })
  t.match(huge, { status: 413, body: { error_description: /limit of 56 KiB/ } })
})

t.test('registrations are bounded in rate, for each address', async (t) => {
  const from = (address) => register(gateway, {}, { 'x-forwarded-for': address })
  const statuses = new Set()
  for (let i = 0; i < 30; i++) {
    const batch = await Promise.all(Array.from({ length: 10 }, (_, j) => from(`2001:db8::${i}:${j}`)))
    for (const { status } of batch) statuses.add(status)
  }
  t.same([...statuses], [201])
  const refused = await from('2001:db8::ffff')
  t.match(refused, { status: 429, body: { error: 'temporarily_unavailable' } })
  t.ok(Number(refused.headers.get('retry-after')) > 0)
  t.equal((await from('2001:db8:0:1::1')).status, 201, 'another network')
  movableClock(t)(11 * MINUTE)
  t.equal((await from('2001:db8::1')).status, 201, 'later')
})

t.test('a client that was used is kept for good, and one that was not for a week', async (t) => {
  const advance = movableClock(t)
  const used = (await signIn(gateway)).client_id
  const unused = (await register(gateway)).body.client_id
  advance(6 * DAY)
  t.equal((await loginPage(unused)).status, 200)
  advance(2 * DAY)
  t.match(await loginPage(unused), { status: 400, html: /invalid_client/ })
  advance(3650 * DAY)
  t.equal((await loginPage(used)).status, 200)
})
