import fc from 'fast-check'
import t from 'tap'
import { startGateway } from '../support/gateway.js'
import { authorization, authorize, FormBrowser, postForm, register, signIn } from '../support/sign-in.js'
import { getJson } from './support.js'

const gateway = await startGateway(t, { env: { OPENAI_APPS_CHALLENGE: 'challenge-text' } })
const { url, cloud } = gateway

t.test('both metadata documents advertise what works, and no more', async (t) => {
  const metadata = await getJson(`${url}/.well-known/oauth-authorization-server`)
  t.same(await getJson(`${url}/.well-known/openid-configuration`), metadata)
  t.same(Object.fromEntries(Object.entries(metadata).filter(([key]) => /_(endpoint|uri)$|^issuer$/.test(key))), {
    issuer: url,
    authorization_endpoint: `${url}/authorize`,
    token_endpoint: `${url}/token`,
    registration_endpoint: `${url}/register`,
    revocation_endpoint: `${url}/revoke`,
    jwks_uri: `${url}/jwks`,
  })
  t.same(metadata.response_types_supported, ['code'])
  t.same(metadata.grant_types_supported, ['authorization_code', 'refresh_token'])
  t.same(metadata.code_challenge_methods_supported, ['S256'])
  const methods = ['none', 'client_secret_basic', 'client_secret_post', 'private_key_jwt']
  t.same(metadata.token_endpoint_auth_methods_supported, methods)
  t.match(metadata, {
    client_id_metadata_document_supported: true,
    authorization_response_iss_parameter_supported: true,
  })
  for (const scope of metadata.scopes_supported) t.ok(await signIn(gateway, { params: { scope } }), scope)
  t.match(await getJson(metadata.jwks_uri), { keys: [{ kty: 'EC', d: undefined }] })
})

t.test('each protected path has metadata that names it exactly, and nothing else has', async (t) => {
  const at = (path) => `${url}/.well-known/oauth-protected-resource${path}`
  for (const path of [
    '/mcp',
    '/mcp/demo',
    '/mcp/demo/',
    `/mcp/${'k'.repeat(24)}`,
    '/sse',
    '/sse/other',
    '/api',
    '/ws',
  ]) {
    const { resource, authorization_servers, scopes_supported } = await getJson(at(path))
    t.same(
      [resource, authorization_servers, scopes_supported],
      [url + path, [url], ['mcp.tools.read', 'mcp.tools.write']],
    )
  }
  for (const path of ['', '/', '/mcp/typo', '/mcp/demo/more', '/account'])
    t.equal((await fetch(at(path))).status, 404, path)
})

t.test("URLs and cookies follow BASE_URL, never the request's headers", async (t) => {
  const BASE_URL = 'https://mcp.example.com'
  const proxied = await startGateway(t, { cloud, env: { BASE_URL, TRUST_PROXY: 'true' } })
  const headers = { 'x-forwarded-host': 'evil.example', 'x-forwarded-proto': 'http' }
  const metadata = await getJson(`${proxied.url}/.well-known/oauth-authorization-server`, { headers })
  t.equal(metadata.token_endpoint, `${BASE_URL}/token`)

  const { client_id } = (await register(proxied)).body
  const request = authorization(proxied, { client_id, resource: `${BASE_URL}/mcp/demo` }).url
  const response = await fetch(request, { headers, redirect: 'manual' })
  t.match(response.headers.get('location'), `${BASE_URL}/interaction/`)
  t.match(response.headers.getSetCookie()[0], /samesite=lax; secure; httponly/)

  const browser = new FormBrowser(BASE_URL, ({ pathname, search }) => proxied.url + pathname + search)
  t.ok(await signIn(proxied, { browser, params: { resource: `${BASE_URL}/mcp/demo` } }))
})

t.test('under a route prefix, the documents are where clients look for them', async (t) => {
  const mounted = await startGateway(t, { cloud, options: { prefix: '/home' } })
  const { origin } = new URL(mounted.url)
  for (const name of ['oauth-authorization-server', 'openid-configuration']) {
    for (const path of [`/.well-known/${name}/home`, `/home/.well-known/${name}`]) {
      const { issuer, token_endpoint } = await getJson(origin + path)
      t.same([issuer, token_endpoint], [mounted.url, `${mounted.url}/token`], path)
    }
  }
  const challenge = (await fetch(`${mounted.url}/mcp/demo`)).headers.get('www-authenticate')
  const metadataUrl = /resource_metadata="([^"]+)"/.exec(challenge!)![1]
  t.equal(metadataUrl, `${origin}/.well-known/oauth-protected-resource/home/mcp/demo`)
  t.equal((await getJson(metadataUrl)).resource, `${mounted.url}/mcp/demo`)
  for (const resource of [origin, mounted.url]) t.ok(await signIn(mounted, { params: { resource } }))
  t.equal((await fetch(`${origin}/.well-known/openai-apps-challenge`)).status, 404, 'no challenge unless set')
})

t.test("OpenAI's domain challenge is served as plain text", async (t) => {
  const response = await fetch(`${url}/.well-known/openai-apps-challenge`)
  t.match(response.headers.get('content-type'), 'text/plain')
  t.equal(await response.text(), 'challenge-text')
})

t.test('malformed parameters never give a server error', async (t) => {
  const odd = [
    '',
    '%',
    '\0',
    '__proto__',
    'none',
    '-1',
    '1e400',
    '{}',
    'e30.e30.',
    `${url}/mcp/%E0`,
    'http://[',
    'openid',
  ]
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom(...odd))
  const some = (names, value: any = text) =>
    fc.array(fc.tuple(fc.constantFrom(...names.split(' ')), value), { maxLength: 3 })
  const check = async (name, arbitrary, send) => {
    const property = fc.asyncProperty(arbitrary, fc.boolean(), async (changes, twice) => {
      const answer = await send(changes, twice)
      return answer.status < 500 && !`${answer.redirect}`.includes('server_error')
    })
    await t.resolves(fc.assert(property, { seed: 7, numRuns: 60 }), name)
  }
  const change = (params: URLSearchParams, changes, twice) => {
    for (const [name, value] of changes) params[twice ? 'append' : 'set'](name, value)
    return params
  }

  const fields = await authorize(gateway)
  const tokens = await signIn(gateway, { clientId: fields.client_id })
  const start = () => new URL(authorization(gateway, { client_id: fields.client_id, scope: 'openid' }).url)
  const browser = new FormBrowser(url)
  const asked = 'client_id redirect_uri response_type response_mode scope state resource code_challenge prompt max_age'
  await check('/authorize', some(`${asked} request request_uri ui_locales nonce`), (changes, twice) => {
    const target = start()
    change(target.searchParams, changes, twice)
    return new FormBrowser(url).open(target)
  })
  const page = await browser.open(start())
  await check('the login form', some('email password project read_only'), (changes, twice) => {
    const body = change(new URLSearchParams({ email: 'nobody@example.com', password: 'x' }), changes, twice)
    return browser.open(page.url, { method: 'POST', body })
  })

  const proofs = 'client_id client_secret client_assertion client_assertion_type'
  for (const [path, valid] of [
    ['/token', fields],
    ['/token', { ...tokens, grant_type: 'refresh_token' }],
    ['/revoke', { client_id: fields.client_id, token: 'a.b.c' }],
  ] as any) {
    await check(
      path,
      some(`${proofs} grant_type code code_verifier refresh_token scope resource token`),
      (changes, twice) =>
        browser.open(url + path, { method: 'POST', body: change(new URLSearchParams(valid), changes, twice) }),
    )
  }
  const metadata = 'redirect_uris client_name scope token_endpoint_auth_method jwks jwks_uri grant_types'
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.array(text), fc.constant({ keys: [{ kty: 'RSA' }, null] }))
  await check('/register', some(metadata, value), (changes, signs) =>
    register(gateway, {
      token_endpoint_auth_method: signs ? 'private_key_jwt' : 'none',
      ...Object.fromEntries(changes),
    }),
  )

  const deep = `{"redirect_uris":["https://a.example/"],"token_endpoint_auth_method":"private_key_jwt","jwks":${'['.repeat(20_000)}${']'.repeat(20_000)}}`
  for (const path of ['/token', '/register', '/revoke', '/api/auth/login', page.url.pathname]) {
    for (const type of ['application/json', 'application/x-www-form-urlencoded; charset=nonsense', 'text/plain', ';']) {
      for (const body of ['', '{', 'null', '[]', deep]) {
        const { status } = await browser.open(url + path, { method: 'POST', body, headers: { 'content-type': type } })
        if (status >= 500) t.fail(`${path} gave ${status} for ${type} ${body.slice(0, 10)}`)
      }
    }
  }
  const subject = (sub) => `e30.${Buffer.from(JSON.stringify({ sub })).toString('base64url')}.`
  const client_assertion_type = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer'
  t.equal((await postForm(`${url}/token`, { client_assertion_type, client_assertion: subject({}) })).status, 401)
})
