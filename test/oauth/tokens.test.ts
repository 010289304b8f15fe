import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { decodeJwt, decodeProtectedHeader, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose'
import t from 'tap'
import { demoLogin, demoProjects } from '../../src/demo/accounts.js'
import { SigningKeys } from '../../src/oauth/signing-keys.js'
import { keyName } from '../../src/store/sealed-records.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { tokenFor } from '../support/mcp.js'
import { authorize, postForm, refresh, register, signIn } from '../support/sign-in.js'
import { callerOf, credentials, MINUTE, movableClock, statusWith } from './support.js'

const gateway = await startGateway(t)
const { url, cloud, app } = gateway

t.test('unsigned, altered and forged tokens get 401', async (t) => {
  const { access_token: token, refresh_token } = await signIn(gateway)
  const claims = decodeJwt(token)
  const header: any = decodeProtectedHeader(token)
  const [head, body, signature] = token.split('.')
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
  const { jwk, publicPem } = app.signingKeys.current
  const sign = (changes, key: any = jwk, headerChanges = {}) =>
    new SignJWT({ ...claims, ...changes }).setProtectedHeader({ ...header, ...headerChanges }).sign(key)

  t.equal(await statusWith(gateway, await sign({})), 200, 'the unchanged claims pass')
  for (const [name, bad] of Object.entries({
    unsigned: new UnsecuredJWT(claims).encode(),
    'unsigned, naming the key': `${encode({ ...header, alg: 'none' })}.${body}.`,
    'without its signature': `${head}.${body}.`,
    altered: `${head}.${encode({ ...claims, sub: cloud.users.neighbour.userId })}.${signature}`,
    "a stranger's key": await sign({}, (await generateKeyPair('ES256')).privateKey),
    'the public key as a secret': await sign({}, Buffer.from(publicPem), { alg: 'HS256' }),
    'another type': await sign({}, jwk, { typ: 'JWT' }),
    'another issuer': await sign({ iss: 'https://other.example' }),
    'another audience': await sign({ aud: `${url}.other.example/mcp` }),
    'no expiry': await sign({ exp: undefined }),
    expired: await sign({ exp: claims.iat! - 1 }),
    'an unknown connection': await sign({ connection: 'unknown' }),
    'a refresh token': refresh_token,
    nonsense: 'a.b.c',
  })) {
    t.equal(await statusWith(gateway, bad), 401, name)
  }
})

t.test('a token works for its own project only, and until it expires', async (t) => {
  const { access_token: token } = await signIn(gateway)
  for (const [path, status] of [
    ['/mcp', 200],
    ['/mcp/demo', 200],
    [`/mcp/${demoProjects.demo.apiKey}`, 200],
    ['/mcp/other', 401],
    [`/mcp/${demoProjects.other.apiKey}`, 401],
  ] as const) {
    t.equal(await statusWith(gateway, token, path), status, path)
  }
  movableClock(t)(61 * MINUTE)
  t.equal(await statusWith(gateway, token), 401)
})

t.test("a user's list holds each live connection, with its rights and last use", async (t) => {
  const advance = movableClock(t)
  const user = cloud.addUser()
  const list = () => app.connections.list('demo', user.userId)
  const clientId = (await register(gateway, { client_name: 'Some assistant' })).body.client_id
  await authorize(gateway, { login: credentials(user) })
  t.same(await list(), [], 'not before the client has collected its tokens')

  const { access_token } = await signIn(gateway, { clientId, login: { ...credentials(user), allow_unlock: true } })
  const [connection] = await list()
  t.match(connection, { clientName: 'Some assistant', redirectHost: '127.0.0.1:8765', allowUnlock: true })

  const writes = t.capture(app.store, 'replace', app.store.replace)
  advance(5 * MINUTE)
  for (let call = 0; call < 3; call++) await statusWith(gateway, access_token)
  t.equal(writes.calls.length, 1, 'one write for many uses')
  await eventually('the last use', async () => (await list())[0]!.lastUsedAt >= connection!.lastUsedAt + 5 * MINUTE)

  await app.connections.end(connection!.id)
  t.same(await list(), [])
})

t.test('a connection that ends during a refresh stays ended', async (t) => {
  const tokens = await signIn(gateway)
  const { connectionId } = await callerOf(gateway, tokens.access_token)
  t.teardown(cloud.fail('slow', { path: '/authen', delayMs: 1000 }))
  const refreshing = refresh(gateway, tokens)
  await eventually('the refresh to reach the cloud', () => cloud.held)
  await app.connections.end(connectionId)
  t.equal((await refreshing).body.error, 'invalid_grant')
  t.equal(await statusWith(gateway, tokens.access_token), 401)
})

t.test('no secret is readable in the store, the log or the claims', async (t) => {
  const own = await startGateway(t, { cloud, env: { PROJECTS_FILE: '' } })
  const { apiKey } = demoProjects.demo
  const { body: client } = await register(own, { token_endpoint_auth_method: 'client_secret_post' })
  const secret = { client_secret: client.client_secret }
  const fields = await authorize(own, { clientId: client.client_id, params: { resource: `${own.url}/mcp/${apiKey}` } })
  const first = { ...client, ...(await postForm(`${own.url}/token`, { ...fields, ...secret })).body }
  const second = (await refresh(own, first, secret)).body
  await refresh(own, first, { ...secret, resource: `${own.url}/mcp/${demoProjects.other.apiKey}` })
  const script = await tokenFor(own, { project: apiKey })
  t.equal(await statusWith(own, second.access_token, `/mcp/${apiKey}`), 200)

  const { aud, ...claims } = decodeJwt(second.access_token)
  t.equal(aud, `${own.url}/mcp/${apiKey}`)
  const files = readdirSync(own.env.DATA_DIR, { recursive: true, withFileTypes: true }).filter((file) => file.isFile())
  const stored = files.map((file) => readFileSync(join(file.parentPath, file.name), 'latin1')).join()
  t.match(stored, 'oauth:connection:')
  const everything = stored + JSON.stringify([own.logs, claims, decodeJwt(script)])
  const tokens = [first, second].flatMap((answer) => [answer.access_token, answer.refresh_token])
  const secrets = [apiKey, demoProjects.other.apiKey, demoLogin.password, demoLogin.email, 'cloud-refresh-']
  for (const text of [
    ...secrets,
    ...tokens,
    script,
    fields.code,
    client.client_secret,
    own.app.signingKeys.current.jwk.d,
  ]) {
    t.notOk(everything.includes(text), text.slice(0, 16))
  }
})

t.test('a rotation does not put a first signing key into a store that has none', async (t) => {
  const { store, keyring } = (await startGateway(t, { cloud })).app
  const key = keyName({ store, keyring }, 'oauth:signing-keys', 'all')
  await store.delete(key)
  await t.rejects(new SigningKeys({ store, keyring }, 3600).rotate(), /no signing key yet/)
  t.equal(await store.get(key), undefined)
})
