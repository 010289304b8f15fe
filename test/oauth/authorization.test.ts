import { createRemoteJWKSet, decodeJwt, jwtVerify } from 'jose'
import t from 'tap'
import { demoProjects } from '../../src/demo/accounts.js'
import { startGateway } from '../support/gateway.js'
import { authorization, authorize, FormBrowser, postForm } from '../support/sign-in.js'
import { refresh, register, signIn, walkLogin } from '../support/sign-in.js'
import { BOTH_SCOPES, callerOf, credentials, lastRefusal, MINUTE, movableClock, statusWith } from './support.js'

const gateway = await startGateway(t)
const { url, cloud } = gateway
const { client_id } = (await register(gateway, { client_name: 'Some assistant' })).body

async function begin(params = {}, server = gateway, client = client_id) {
  const browser = new FormBrowser(server.url)
  return { browser, page: await browser.open(authorization(server, { client_id: client, ...params }).url) }
}
const answerTo = async (params) => Object.fromEntries((await begin(params)).page.redirect.searchParams)

t.test('the login page names the client and the way back, and its headers let the user return', async (t) => {
  const { browser, page } = await begin()
  t.match(page.html, /Some assistant[^]*127\.0\.0\.1:8765/)
  t.notMatch(page.html, /name="project"| checked/)
  t.notMatch(page.headers.get('content-security-policy'), 'form-action')
  t.match(page.headers.get('content-security-policy'), "frame-ancestors 'none'")
  t.equal(page.headers.get('cross-origin-opener-policy'), null)

  const { status, redirect } = await browser.submit(page)
  t.equal(status, 303)
  t.match(Object.fromEntries(redirect.searchParams), { code: String, state: 'some-state', iss: url })
})

t.test('declining sends the user back with access_denied and the issuer', async (t) => {
  const back = await walkLogin(authorization(gateway, { client_id }).url, { decision: 'deny', password: '' })
  t.match(Object.fromEntries(back.searchParams), { error: 'access_denied', state: 'some-state', iss: url })
})

t.test('the checkboxes belong to the connection, and are off unless ticked', async (t) => {
  const plain = await signIn(gateway)
  t.match(await callerOf(gateway, plain.access_token), { readOnly: false, allowUnlock: false })
  const ticked = await signIn(gateway, { login: { read_only: true, allow_unlock: true } })
  t.equal(ticked.scope, BOTH_SCOPES)
  const { access_token } = (await refresh(gateway, ticked)).body
  t.match(await callerOf(gateway, access_token), { readOnly: true, allowUnlock: false })
  const unlocking = await signIn(gateway, { login: { allow_unlock: true } })
  t.match(await callerOf(gateway, unlocking.access_token), { readOnly: false, allowUnlock: true })
})

t.test('each failed login says what went wrong, keeps the email, and can be tried again', async (t) => {
  const { browser, page } = await begin()
  const wrong = await browser.submit(page, { password: 'not-my-password', read_only: true })
  t.match(wrong, { status: 401, html: /email or password is wrong[^]*value="demo@example.com"/ })
  t.match(wrong.html, 'name="read_only" checked')
  t.notMatch(wrong.html, 'not-my-password')
  t.match(await browser.submit(page, { password: '' }), { status: 400, html: /Fill in every field/ })
  t.match(await browser.submit(page, credentials(cloud.users.disabled)), { status: 403, html: /is disabled/ })
  t.match(
    await browser.submit(page, credentials(cloud.users.otherProject)),
    { status: 401 },
    'the URL chose the project',
  )

  for (const [fault, html] of [
    ['reset', /cannot be reached[^]*value="demo@example.com"/],
    ['key-rejected', /project key/],
  ] as any) {
    const stop = cloud.fail(fault)
    t.match(await browser.submit(page), { html }, fault)
    stop()
  }
  t.ok((await browser.submit(page)).redirect.searchParams.get('code'))
})

t.test('a login page that is sent again gives no further code once the client has its tokens', async (t) => {
  const browser = new FormBrowser(url)
  const request = authorization(gateway, { client_id })
  const page = await browser.open(request.url)
  const exchange = ({ redirect }) => {
    const [code, redirect_uri] = [redirect.searchParams.get('code'), request.redirectUri]
    return postForm(`${url}/token`, {
      grant_type: 'authorization_code',
      client_id,
      code,
      redirect_uri,
      code_verifier: request.verifier,
    })
  }
  const replaced = await browser.submit(page, { allow_unlock: true })
  const chosen = await browser.submit(page)
  t.equal((await exchange(replaced)).status, 400, 'a second decision replaces the first')
  const { body } = await exchange(chosen)

  const connected = { status: 200, redirect: undefined, html: /is connected to your home/ }
  t.match(await browser.submit(page), connected, 'posted again')
  t.match(await browser.submit(page, { decision: 'deny' }), connected, 'cancelled too late')
  t.match(await browser.open(page.url.href.replace('interaction', 'authorize')), connected, 'resumed again')
  t.equal(await statusWith(gateway, body.access_token), 200)
})

t.test('a stale or foreign login page says to start again, and has a link', async (t) => {
  const stale = { status: 400, redirect: undefined, html: /start again[^]*<a / }
  const { page } = await begin()
  t.match(await new FormBrowser(url).submit(page), stale, 'a post without the cookie')

  const late = await begin()
  movableClock(t)(31 * MINUTE)
  t.match(await late.browser.submit(late.page), stale, 'left open')
})

t.test('several users and projects sign in from one browser, and all stay connected', async (t) => {
  const browser = new FormBrowser(url)
  const { demo, neighbour, otherProject } = cloud.users
  const signedIn: any[] = []
  for (const user of [demo, neighbour, otherProject, demo]) {
    const params = { resource: `${url}/mcp/${user.project}` }
    signedIn.push([user, await signIn(gateway, { clientId: client_id, browser, params, login: credentials(user) })])
  }
  const connections = new Set()
  for (const [user, tokens] of signedIn) {
    const caller = await callerOf(gateway, (await refresh(gateway, tokens)).body.access_token)
    t.match(caller, { userId: user.userId, project: { id: user.project } })
    connections.add(caller.connectionId)
  }
  t.equal(connections.size, 4)
})

t.test('two login pages can be open at once', async (t) => {
  const { browser, page: first } = await begin({ state: 'first' })
  const second = await browser.open(authorization(gateway, { client_id, state: 'second' }).url)
  t.equal((await browser.submit(first)).redirect.searchParams.get('state'), 'first')
  t.equal((await browser.submit(second)).redirect.searchParams.get('state'), 'second')
})

t.test('unknown scopes are dropped, and none means both', async (t) => {
  for (const [scope, granted] of [
    [undefined, BOTH_SCOPES],
    ['', BOTH_SCOPES],
    ['claudeai', BOTH_SCOPES],
    ['offline_access', BOTH_SCOPES],
    ['mcp.tools.read email "odd"', 'mcp.tools.read'],
    ['mcp.tools.read,mcp.tools.write', BOTH_SCOPES],
  ]) {
    const tokens = await signIn(gateway, { clientId: client_id, params: { scope } })
    t.equal(tokens.scope, granted, `${scope}`)
    t.equal((await callerOf(gateway, tokens.access_token)).scopes.join(' '), granted)
    t.ok(tokens.refresh_token)
  }
})

t.test('openid gives an ID token beside the same JWT access token', async (t) => {
  const tokens = await signIn(gateway, { params: { scope: 'openid', nonce: 'n-1', max_age: '0' } })
  const keys = createRemoteJWKSet(new URL(`${url}/jwks`))
  await jwtVerify(tokens.access_token, keys, { issuer: url, audience: `${url}/mcp/demo`, typ: 'at+jwt' })
  const { payload } = await jwtVerify(tokens.id_token, keys, { issuer: url, audience: tokens.client_id })
  t.match(payload, { nonce: 'n-1', sub: cloud.users.demo.userId, auth_time: Number })
  t.equal(await statusWith(gateway, tokens.id_token), 401, 'the ID token opens nothing')
})

t.test('parameters that have nothing to steer are ignored', async (t) => {
  const params = { id_token_hint: 'stale', nonce: 'n', max_age: '5', prompt: 'select_account consent', claims: '{' }
  for (const scope of [undefined, 'openid']) t.ok(await signIn(gateway, { params: { ...params, scope } }))
  t.match(await answerTo({ prompt: 'none' }), { error: 'login_required', iss: url })
})

t.test('without a project in the resource, the page asks for one and lists none', async (t) => {
  for (const resource of [undefined, '', url, `${url}/`, `${url}/mcp`, `${url}/mcp/`]) {
    const login = credentials(cloud.users.otherProject)
    const { access_token } = await signIn(gateway, { params: { resource }, login, token: { resource } })
    t.match(decodeJwt(access_token), { aud: `${url}/mcp`, project: 'other' }, `${resource}`)
  }
  const { browser, page } = await begin({ resource: undefined })
  t.match(page.html, 'name="project"')
  t.notMatch(page.html, /Demo Home|Other Brand/)
  t.match(await browser.submit(page, { project: 'dmeo' }), { status: 400, html: /no project with that name/ })
  const { apiKey } = demoProjects.demo
  t.notMatch((await browser.submit(page, { project: apiKey, password: 'wrong' })).html, apiKey)
})

t.test('the only configured project is not asked for', async (t) => {
  const env = { PROJECTS_FILE: '', IOT_API_KEY: demoProjects.demo.apiKey }
  const single = await startGateway(t, { cloud, env })
  const { page } = await begin({ resource: undefined }, single, (await register(single)).body.client_id)
  t.match(page, { status: 200 })
  t.notMatch(page.html, 'name="project"')
  const tokens = await signIn(single, { params: { resource: single.url }, login: { project: undefined } })
  t.equal(await statusWith(single, tokens.access_token, '/mcp/default'), 200)
})

t.test('resources are compared in their canonical form', async (t) => {
  const spellings = [`${url}/mcp/demo/`, `${url.toUpperCase()}/mcp/demo?x=1`, `${url}/sse/demo`, `${url}/`, undefined]
  for (const resource of spellings) {
    const tokens = await signIn(gateway, { params: { resource: `${url}/mcp/demo/` }, token: { resource } })
    t.equal(decodeJwt(tokens.access_token).aud, `${url}/mcp/demo`, `${resource}`)
  }
})

t.test("another server's or project's resource is refused", async (t) => {
  for (const resource of ['https://other.example/mcp', `${url}/mcp/typo`, `${url}/elsewhere`, 'mcp']) {
    t.match(await answerTo({ resource }), { error: 'invalid_target', iss: url }, resource)
  }
  const two = `${authorization(gateway, { client_id }).url}&resource=${url}/mcp/other`
  t.equal((await new FormBrowser(url).open(two)).redirect.searchParams.get('error'), 'invalid_target')

  const tokens = await signIn(gateway)
  for (const resource of [`${url}/mcp/other`, 'https://other.example/mcp']) {
    t.match(await refresh(gateway, tokens, { resource }), { status: 400, body: { error: 'invalid_target' } })
  }
  t.equal((await refresh(gateway, tokens)).status, 200)
})

t.test('every client needs S256, and there is no implicit flow', async (t) => {
  const confidential = (await register(gateway, { token_endpoint_auth_method: 'client_secret_post' })).body.client_id
  const without = { client_id: confidential, code_challenge: undefined, code_challenge_method: undefined }
  t.match(await answerTo(without), { error: 'invalid_request', iss: url })
  t.match(lastRefusal(gateway), { route: '/authorize', reason: /PKCE/, client: confidential })
  t.match(await answerTo({ code_challenge_method: 'plain' }), { error: 'invalid_request' })
  t.match((await begin({ response_type: 'token' })).page.redirect.href, 'unsupported_response_type')
})

t.test('a code needs its verifier and its client, and works once', async (t) => {
  const fields = await authorize(gateway)
  const exchange = (changes = {}) => postForm(`${url}/token`, { ...fields, ...changes })
  for (const [changes, reason] of [
    [{ code_verifier: 'x'.repeat(43) }, /code_verifier/],
    [{ client_id }, /client mismatch/],
    [{ redirect_uri: 'http://127.0.0.1:8765/other' }, /redirect_uri mismatch/],
  ] as any) {
    t.match(await exchange(changes), { status: 400, body: { error: 'invalid_grant' } })
    t.match(lastRefusal(gateway), { route: '/token', grantType: 'authorization_code', reason })
  }
  const { body, headers } = await exchange()
  t.equal(headers.get('cache-control'), 'no-store')
  t.equal(await statusWith(gateway, body.access_token), 200)
  t.equal((await exchange()).body.error, 'invalid_grant')
  t.equal(await statusWith(gateway, body.access_token), 401, 'a replayed code ends its connection')

  const raced = await authorize(gateway)
  const answers = await Promise.all([1, 2, 3].map(() => postForm(`${url}/token`, raced)))
  t.ok(answers.filter(({ status }) => status === 200).length <= 1)
})

t.test('the other advertised response modes work', async (t) => {
  const fragment = await walkLogin(authorization(gateway, { client_id, response_mode: 'fragment' }).url)
  t.match(fragment.hash, /code=.*iss=/)
  const { browser, page } = await begin({ response_mode: 'form_post' })
  t.match(await browser.submit(page), { status: 200, html: /name="code"[^]*name="iss"/ })
})

t.test('browser origins get CORS as configured, whatever the redirect', async (t) => {
  const limited = await startGateway(t, { cloud, env: { CORS_ORIGINS: 'https://app.example' } })
  const origin = 'https://app.example'
  const registered = await register(limited, {}, { origin })
  const fields = await authorize(limited, { clientId: registered.body.client_id })
  t.equal((await postForm(`${limited.url}/token`, fields, { origin: 'https://other.example' })).status, 403)
  const issued = await postForm(`${limited.url}/token`, fields, { origin })
  t.same([registered.status, issued.status], [201, 200])
  for (const { headers } of [registered, issued]) t.equal(headers.get('access-control-allow-origin'), origin)

  const off = await startGateway(t, { cloud, env: { ENABLE_CORS: 'false' } })
  t.equal((await fetch(`${off.url}/jwks`)).headers.get('access-control-allow-origin'), null)
})

t.test('an error goes back to a site only once someone has signed in through its client', async (t) => {
  const faults = [
    { code_challenge: undefined, code_challenge_method: undefined },
    { response_type: 'token' },
    { prompt: 'none' },
    { resource: 'https://other.example/mcp' },
    { prompt: 'none', response_mode: 'fragment' },
  ]
  for (const redirect_uri of ['https://site.example/back', 'https://localhost.example/back', 'app://localhost/back']) {
    const clientId = (await register(gateway, { redirect_uris: [redirect_uri] })).body.client_id
    const pageFor = async (fault) => (await begin({ redirect_uri, ...fault }, gateway, clientId)).page
    for (const fault of [
      ...faults,
      { prompt: 'none', response_mode: 'form_post' },
      { prompt: 'none', redirect_uri: undefined },
    ]) {
      const { status, redirect, html } = await pageFor(fault)
      t.same([status, redirect, html.includes(redirect_uri)], [400, undefined, false], JSON.stringify(fault))
      t.match(html, 'This request was refused')
    }

    const { browser, page } = await begin({ redirect_uri }, gateway, clientId)
    t.match(
      (await browser.submit(page, { decision: 'deny' })).redirect.href,
      'access_denied',
      'the user saw where it leads',
    )
    await signIn(gateway, { clientId, params: { redirect_uri } })
    for (const fault of faults) t.match((await pageFor(fault)).redirect.href, new RegExp(`^${redirect_uri}.*error=`))
  }
})

t.test('an authorization request stores at most 8 KiB, and a state of 1,500 characters comes back whole', async (t) => {
  const writes = t.capture(gateway.app.store, 'set', gateway.app.store.set)
  const stored = () =>
    writes()
      .filter(({ args: [key] }) => key.startsWith('oauth:interaction'))
      .map(({ args: [, value] }) => value.length)
  for (const params of [
    { state: 'x'.repeat(15_000) },
    { state: '\u0001'.repeat(1000) },
    { scope: 'openid', nonce: 'x'.repeat(6000) },
  ]) {
    t.match((await begin(params)).page, { status: 400, redirect: undefined, html: /limit of 5 KiB/ })
  }
  t.same(stored(), [])
  t.equal((await begin({ state: 'x'.repeat(4750), login_hint: 'x'.repeat(5000) })).page.status, 200)
  t.ok(stored()[0] <= 8192)

  const state = 'aB-_='.repeat(300)
  t.equal((await walkLogin(authorization(gateway, { client_id, state }).url)).searchParams.get('state'), state)
})
