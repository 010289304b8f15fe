import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { decodeProtectedHeader } from 'jose'
import t from 'tap'
import { keyName } from '../../src/store/sealed-records.js'
import { eventually } from '../support/eventually.js'
import { startCloud, startGateway } from '../support/gateway.js'
import { tokenFor } from '../support/mcp.js'
import { COMMAND } from '../support/process.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { authorization, authorize, FormBrowser, postForm, refresh, register, signIn } from '../support/sign-in.js'
import { callerOf, credentials, getJson, MINUTE, movableClock, statusWith } from './support.js'

t.test('two replicas on one Redis', needsRedis, async (t) => {
  const BASE_URL = 'https://mcp.example.com'
  const [redis, cloud] = await Promise.all([startRedis(t), startCloud(t)])
  const env = { BASE_URL, REDIS_URL: redis.url }
  const [a, b] = await Promise.all([startGateway(t, { cloud, env }), startGateway(t, { cloud, env })])

  let turn = 0
  const alternating = () => new FormBrowser(BASE_URL, (url) => [a, b][turn++ % 2]!.url + url.pathname + url.search)
  const flow = () => ({ browser: alternating(), params: { resource: `${BASE_URL}/mcp/demo` } })

  await t.test('agree on their keys when they start at once, and share every step of a sign-in', async (t) => {
    t.same(await getJson(`${a.url}/jwks`), await getJson(`${b.url}/jwks`))
    const { body } = await postForm(`${b.url}/token`, await authorize(a, flow()))
    t.equal(await statusWith(a, body.access_token), 200)
  })

  await t.test('share the refresh grace, although the cloud takes each of its tokens once', async (t) => {
    const advance = movableClock(t)
    cloud.quirks.rotateRefreshTokens = true
    const first = await signIn(a, flow())
    const answers = await Promise.all([a, b, a, b, a, b].map((replica) => refresh(replica, first)))
    advance(MINUTE)
    answers.push(await refresh(b, first))
    for (const { body } of answers) t.equal((await refresh(a, { ...first, ...body })).status, 200)

    advance(2 * MINUTE)
    t.equal((await refresh(b, first)).body.error, 'invalid_grant')
    t.equal(await statusWith(a, first.access_token), 401)
  })

  await t.test('both hear at once that a connection has ended', async (t) => {
    const tokens = await signIn(a, flow())
    let heard = false
    b.app.connections.onEnded((await callerOf(b, tokens.access_token)).connectionId, () => (heard = true))
    await postForm(`${a.url}/revoke`, { client_id: tokens.client_id, token: tokens.refresh_token })
    t.equal(await statusWith(b, tokens.access_token), 401)
    t.ok(await eventually('the other replica to hear', () => heard))
  })

  await t.test('share the login throttle', async (t) => {
    const login = { ...credentials(cloud.addUser()), password: 'a guess' }
    for (let i = 0; i < 10; i++) await t.rejects(tokenFor(i % 2 ? a : b, login), /password is wrong/)
    for (const replica of [a, b]) await t.rejects(tokenFor(replica, login), /Too many failed logins/)
  })

  await t.test('answer 503 while Redis is down, and lose nothing', async (t) => {
    const tokens = await signIn(a, flow())
    const fields = await authorize(a, flow())
    const browser = alternating()
    const start = authorization(a, { client_id: tokens.client_id, ...flow().params }).url
    const page = await browser.open(start)

    await redis.stop()
    const json = { status: 503, body: { error: 'temporarily_unavailable' } }
    const html = { status: 503, redirect: undefined, html: /Temporarily unavailable/ }
    for (const [name, answer, expected] of [
      ['refresh', await refresh(a, tokens), json],
      ['code', await postForm(`${b.url}/token`, fields), json],
      ['revoke', await postForm(`${a.url}/revoke`, { client_id: tokens.client_id, token: tokens.access_token }), json],
      ['register', await register(b), json],
      ['authorize', await browser.open(start), html],
      ['login page', await browser.open(page.url), html],
      ['login', await browser.submit(page), html],
      ['resume', await browser.open(page.url.href.replace('interaction', 'authorize')), html],
    ] as any) {
      t.match(answer, expected, name)
      t.ok(answer.headers.get('retry-after'))
    }
    await t.rejects(tokenFor(a), /store_unavailable/)

    await redis.start()
    for (const { url } of [a, b])
      await eventually('the replica to recover', async () => (await fetch(`${url}/ready`)).ok)
    t.equal((await refresh(b, tokens)).status, 200)
    t.equal((await postForm(`${a.url}/token`, fields)).status, 200)
    t.ok((await browser.submit(page)).redirect.searchParams.get('code'))
  })

  await t.test('take up a new signing key without signing anyone out', async (t) => {
    const kidOf = (token) => decodeProtectedHeader(token).kid
    const published = async ({ url }) => (await getJson(`${url}/jwks`)).keys.map(({ kid }) => kid)
    const before = await signIn(a, flow())
    const command = [...COMMAND, 'rotate-signing-key']
    const { stdout } = await promisify(execFile)(process.execPath, command, { env: a.env })

    // What each replica does twice a minute.
    await Promise.all([a, b].map(({ app }) => app.signingKeys.reload()))
    const [oldKid, newKid] = await published(b)
    t.match(stdout, newKid)
    t.equal(kidOf(await tokenFor(a)), oldKid, 'the new key is published before it signs')

    const advance = movableClock(t)
    advance(3 * MINUTE)
    const after = { ...before, ...(await refresh(a, before)).body }
    t.equal(kidOf(after.access_token), newKid)
    for (const { access_token } of [before, after]) t.equal(await statusWith(b, access_token), 200)

    advance(65 * MINUTE)
    t.same(await published(b), [newKid], 'the old key goes once its tokens have expired')
    t.equal((await refresh(b, after)).status, 200)
  })

  await t.test('put their signing keys back when the store has lost them', async (t) => {
    await a.app.store.delete(keyName(a.app, 'oauth:signing-keys', 'all'))
    await a.app.signingKeys.reload()
    const newcomer = await startGateway(t, { cloud, env })
    t.same(await getJson(`${newcomer.url}/jwks`), await getJson(`${b.url}/jwks`))
  })
})
