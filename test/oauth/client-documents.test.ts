import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { exportJWK, generateKeyPair, SignJWT } from 'jose'
import t from 'tap'
import { startGateway } from '../support/gateway.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { authorization, authorize, FormBrowser, postForm, REDIRECT_URI } from '../support/sign-in.js'
import { refresh, register, signIn } from '../support/sign-in.js'
import { lastRefusal, MINUTE, movableClock } from './support.js'

const CHATGPT = 'https://chatgpt.com/oauth/client.json'
const CHATGPT_KEYS = 'https://chatgpt.com/oauth/jwks.json'
const CHATGPT_REDIRECT = 'https://chatgpt.com/connector_platform_oauth_redirect'

/** The web as the gateway sees it. A host with no entry refuses, as the real ones sometimes do. */
const web = new Map<string, any>()
const fetched: string[] = []
async function fetchDocument(url, init) {
  fetched.push(url)
  const entry = web.get(url)
  if (typeof entry === 'function') return entry(init)
  return entry ? Response.json(entry) : new Response('<html>Forbidden</html>', { status: 403 })
}

const start = (t, env = {}, cloud = undefined) =>
  startGateway(t, { cloud, env: { ENABLE_CLIENT_DOCUMENT_FETCH: 'true', ...env }, options: { fetchDocument } })
const gateway = await start(t)

const { privateKey, publicKey } = await generateKeyPair('RS256')
const keySet = { keys: [{ ...(await exportJWK(publicKey)), kid: 'one' }] }

async function assertion(client, { key = privateKey, aud = `${gateway.url}/token`, seconds = 60 } = {}) {
  const exp = Math.floor(Date.now() / 1000) + seconds
  const jwt = new SignJWT({ iss: client, sub: client, aud, exp, jti: randomUUID() })
  return {
    client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
    client_assertion: await jwt.setProtectedHeader({ alg: 'RS256', kid: 'one' }).sign(key),
  }
}

function publish(fields = {}) {
  const url = `https://app.example/${randomUUID()}.json`
  web.set(url, { client_id: url, client_name: 'Example app', redirect_uris: [REDIRECT_URI], ...fields })
  return url
}

const loginPage = (server, client_id, params = {}) =>
  new FormBrowser(server.url).open(authorization(server, { client_id, ...params }).url)

t.test('the well-known assistants sign in although their hosts refuse the fetch', async (t) => {
  for (const [clientId, redirect_uri] of [
    [CHATGPT, CHATGPT_REDIRECT],
    ['https://claude.ai/oauth/mcp-oauth-client-metadata', 'https://claude.ai/api/mcp/auth_callback'],
    ['https://claude.ai/oauth/claude-code-client-metadata', 'http://localhost:51234/callback'],
    ['https://claude.ai/oauth/claude-code-client-metadata', 'http://127.0.0.1:40001/callback'],
    ['https://vscode.dev/oauth/client-metadata.json', 'http://127.0.0.1:33418/'],
    ['https://vscode.dev/oauth/client-metadata.json', 'https://vscode.dev/redirect'],
  ]) {
    const tokens = await signIn(gateway, { clientId, params: { redirect_uri } })
    t.equal((await refresh(gateway, tokens)).status, 200, redirect_uri)
  }
  t.equal((await loginPage(gateway, CHATGPT, { redirect_uri: 'https://example.com/' })).status, 400)
})

t.test('ChatGPT authenticates with a signed assertion', async (t) => {
  const advance = movableClock(t)
  const fields = await authorize(gateway, { clientId: CHATGPT, params: { redirect_uri: CHATGPT_REDIRECT } })
  const exchange = async () => postForm(`${gateway.url}/token`, { ...fields, ...(await assertion(CHATGPT)) })
  t.match(await exchange(), { status: 503 }, 'keys that cannot be fetched are an outage, not a bad client')

  web.set(CHATGPT_KEYS, keySet)
  const { status, body } = await exchange()
  t.equal(status, 200)
  const tokens = { ...body, client_id: CHATGPT }

  const used = await assertion(CHATGPT, { aud: gateway.url })
  const renewed = await refresh(gateway, tokens, used)
  t.equal(renewed.status, 200, 'the issuer is an audience too')
  const latest = { ...tokens, ...renewed.body }
  for (const [why, proof] of [
    [/already used/, used],
    [/signature/, await assertion(CHATGPT, { key: (await generateKeyPair('RS256')).privateKey })],
    [/audience/, await assertion(CHATGPT, { aud: 'https://other.example/token' })],
    [/within a day/, await assertion(CHATGPT, { seconds: 1e30 })],
    [/needs it to refresh/, {}],
  ] as any) {
    t.match(await refresh(gateway, tokens, proof), { status: 401, body: { error: 'invalid_client' } })
    t.match(lastRefusal(gateway).reason, why)
  }

  web.delete(CHATGPT_KEYS)
  advance(11 * MINUTE)
  fetched.length = 0
  const later = await refresh(gateway, latest, await assertion(CHATGPT))
  t.equal(later.status, 200, 'the last good keys serve')
  t.ok(fetched.includes(CHATGPT_KEYS))

  web.set(CHATGPT_KEYS, { keys: [] })
  advance(11 * MINUTE)
  const withdrawn = await refresh(gateway, { ...latest, ...later.body }, await assertion(CHATGPT))
  t.equal(withdrawn.status, 401, 'a withdrawn key does not')
})

t.test('a registered client can use private_key_jwt, and then must', async (t) => {
  const { body: client } = await register(gateway, { token_endpoint_auth_method: 'private_key_jwt', jwks: keySet })
  const fields = await authorize(gateway, { clientId: client.client_id })
  t.equal((await postForm(`${gateway.url}/token`, fields)).status, 401)
  t.equal((await postForm(`${gateway.url}/token`, { ...fields, ...(await assertion(client.client_id)) })).status, 200)
})

t.test('a document is fetched once, and its unsupported grants are dropped', async (t) => {
  const clientId = publish({ grant_types: ['authorization_code', 'urn:ietf:params:oauth:grant-type:jwt-bearer'] })
  const pages = await Promise.all([loginPage(gateway, clientId), loginPage(gateway, clientId)])
  t.match(pages, [{ html: /Example app/ }, { html: /Example app/ }])
  t.equal((await refresh(gateway, await signIn(gateway, { clientId }))).status, 200)
  t.equal(fetched.filter((url) => url === clientId).length, 1)
})

t.test('a bad document is refused, and the log says why', async (t) => {
  const answering = (answer) => {
    const url = publish()
    web.set(url, answer)
    return url
  }
  const hang = ({ signal }) => once(signal, 'abort').then(() => Promise.reject(signal.reason))
  for (const [why, clientId] of [
    [/not its own URL/, publish({ client_id: CHATGPT })],
    [/client_secret/, publish({ client_secret: 'shared' })],
    [/none or private_key_jwt/, publish({ token_endpoint_auth_method: 'client_secret_basic' })],
    [/jwks or jwks_uri/, publish({ token_endpoint_auth_method: 'private_key_jwt' })],
    [/https URL/, publish({ token_endpoint_auth_method: 'private_key_jwt', jwks_uri: 'http://app.example/keys' })],
    [/scheme javascript/, publish({ redirect_uris: ['javascript:alert(1)'] })],
    [/larger than the limit/, publish({ padding: 'x'.repeat(40_000) })],
    [/not a JSON object/, answering(() => new Response('<html>Are you human?</html>'))],
    [/not a JSON object/, answering(() => new Response('{"client_id": "cut o'))],
    [/answered 302/, answering(() => Response.redirect('https://app.example/elsewhere'))],
    [/took over/, answering(hang)],
  ] as any) {
    t.match(await loginPage(gateway, clientId), { status: 400, redirect: undefined, html: /could not be used/ })
    t.match(lastRefusal(gateway), { error: 'invalid_client', reason: why, client: clientId })
  }
})

t.test('an id that is no proper document URL is not fetched', async (t) => {
  fetched.length = 0
  const ids = ['http://app.example/a', 'https://app.example/', 'https://u@app.example/a', 'https://app.example/a/../b']
  for (const id of [...ids, 'https://app.example/a#b', `https://app.example/${'a'.repeat(512)}`])
    t.equal((await loginPage(gateway, id)).status, 400, id)
  t.same(fetched, [])
})

t.test('the last good copy serves when the host fails or fetching is off', needsRedis, async (t) => {
  const REDIS_URL = (await startRedis(t)).url
  const replica = (env = {}) => start(t, { REDIS_URL, ...env }, gateway.cloud)
  const clientId = publish()
  await signIn(await replica(), { clientId })

  web.get(clientId).client_name = 'Renamed app'
  t.match((await loginPage(await replica(), clientId)).html, 'Renamed app')

  web.set(clientId, () => new Response('<html>Are you human?</html>'))
  t.match((await loginPage(await replica(), clientId)).html, 'Renamed app')

  const offline = await replica({ ENABLE_CLIENT_DOCUMENT_FETCH: 'false' })
  fetched.length = 0
  t.equal((await loginPage(offline, clientId)).status, 200, 'stored')
  t.equal((await loginPage(offline, CHATGPT, { redirect_uri: CHATGPT_REDIRECT })).status, 200, 'built in')
  t.equal((await loginPage(offline, publish())).status, 400, 'unknown')
  t.same(fetched, [])
})

t.test('the real fetch does not connect to a private address', async (t) => {
  let connections = 0
  const server = createServer((socket) => (connections++, socket.destroy())).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => server.close())
  const guarded = await startGateway(t, { cloud: gateway.cloud, env: { ENABLE_CLIENT_DOCUMENT_FETCH: 'true' } })
  for (const host of ['127.0.0.1', 'localhost', '[::ffff:7f00:1]']) {
    const page = await loginPage(guarded, `https://${host}:${(server.address() as any).port}/client.json`)
    t.equal(page.status, 400)
    t.match(lastRefusal(guarded).reason, /private address/, host)
  }
  t.equal(connections, 0)
})
