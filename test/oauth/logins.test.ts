import t from 'tap'
import { demoLogin } from '../../src/demo/accounts.js'
import { startGateway } from '../support/gateway.js'
import { authorization, FormBrowser, postForm, register } from '../support/sign-in.js'
import { callerOf, credentials, MINUTE, movableClock, statusWith } from './support.js'

const gateway = await startGateway(t, { env: { TRUST_PROXY: '127.0.0.1' } })
const { url, cloud, app } = gateway

async function logIn(fields, address = '192.0.2.1', server = gateway) {
  const response = await fetch(`${server.url}/api/auth/login`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-forwarded-for': address },
    body: JSON.stringify(fields),
  })
  return { status: response.status, headers: response.headers, body: (await response.json()) as any }
}

t.test('a login is read as JSON also when `curl -d` calls it a form', async (t) => {
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  const body = JSON.stringify({ ...demoLogin, project: 'demo' })
  t.equal((await fetch(`${url}/api/auth/login`, { method: 'POST', headers, body })).status, 200)
})

/** How many of some parallel attempts got each status. */
async function tally(times, attempt) {
  const counts = {}
  const answers: any[] = await Promise.all(Array.from({ length: times }, (_, i) => attempt(i)))
  for (const { status } of answers) counts[status] = (counts[status] ?? 0) + 1
  return counts
}

const guess = (user, address) => logIn({ ...credentials(user), password: 'a guess' }, address)

t.test('a script gets a token, on a connection that ends with it', async (t) => {
  const user = cloud.addUser()
  const { body, headers } = await logIn({ ...credentials(user), read_only: true })
  t.same(body, { access_token: body.access_token, token_type: 'Bearer', expires_in: 3600 })
  t.equal(headers.get('cache-control'), 'no-store')
  t.equal(await statusWith(gateway, body.access_token, '/mcp/demo'), 200)
  t.match(await callerOf(gateway, body.access_token), { userId: user.userId, readOnly: true, allowUnlock: false })
  t.equal((await app.connections.list('demo', user.userId)).length, 1)

  movableClock(t)(61 * MINUTE)
  t.same(await app.connections.list('demo', user.userId), [])
})

t.test('a script revokes its token without a client id', async (t) => {
  const token = (await logIn(credentials(cloud.users.demo))).body.access_token
  t.equal((await postForm(`${url}/revoke`, { token })).status, 200)
  t.equal(await statusWith(gateway, token), 401)
})

t.test('each refusal names its cause', async (t) => {
  const login = credentials(cloud.users.demo)
  for (const [fields, status, message] of [
    [{ ...login, password: 'wrong' }, 401, /password is wrong/],
    [credentials(cloud.users.disabled), 403, /disabled/],
    [demoLogin, 400, /Name the project/],
    [{ ...login, project: 'dmeo' }, 404, /no such project/],
    [{ ...login, project: 'a-key-that-the-cloud-does-not-know' }, 502, /rejects the project's key/],
    [{ ...login, password: undefined }, 400, /password/],
    [{ ...login, readOnly: true }, 400, /spelled "read_only"/],
    [{ ...login, allow_unlock: 'no' }, 400, /allow_unlock/],
  ] as any) {
    t.match(await logIn(fields), { status, body: { message } })
  }
})

t.test('the route is served by default only in demo mode', async (t) => {
  const env = { ENABLE_PASSWORD_LOGIN: '' }
  t.match(await logIn(credentials(cloud.users.demo), undefined, await startGateway(t, { cloud, env })), {
    status: 404,
    body: { message: /ENABLE_PASSWORD_LOGIN/ },
  })
  t.equal((await logIn(demoLogin, undefined, await startGateway(t, { demo: true, env }))).status, 200)
})

t.test('ten wrong guesses stop an address for a while, on every form, and the user is not locked out', async (t) => {
  const user = cloud.addUser()
  const stranger = '198.51.100.1'
  t.same(await tally(60, () => guess(user, stranger)), { 401: 10, 429: 50 })

  const blocked = await logIn({ ...credentials(user), email: ` ${user.email.toUpperCase()}` }, stranger)
  t.equal(blocked.status, 429, 'even with the right password, however the email is spelled')
  t.ok(Number(blocked.headers.get('retry-after')) > 0)
  const browser = new FormBrowser(url)
  const page = await browser.open(authorization(gateway, { client_id: (await register(gateway)).body.client_id }).url)
  const refused = await browser.submit(page, credentials(user), { 'x-forwarded-for': stranger })
  t.match(refused, { status: 429, html: /Too many failed attempts/ })

  t.equal((await logIn(credentials(user), '198.51.100.2')).status, 200, 'the user, from elsewhere')
  movableClock(t)(16 * MINUTE)
  t.equal((await logIn(credentials(user), stranger)).status, 200, 'later')
})

t.test('guesses from many addresses are stopped, but not the user at a known address', async (t) => {
  const user = cloud.addUser()
  await logIn(credentials(user), '198.51.100.3')
  t.same(await tally(55, (i) => guess(user, `203.0.113.${i}`)), { 401: 50, 429: 5 })
  t.equal((await logIn(credentials(user), '198.51.100.3')).status, 200)
})

t.test('one address cannot try many accounts', async (t) => {
  const spray = (i) => guess({ project: 'demo', email: `user-${i}@example.com` }, '198.51.100.4')
  t.same(await tally(105, spray), { 401: 100, 429: 5 })
})

t.test('good logins and outages count as no failure', async (t) => {
  const attempt = () => logIn(credentials(cloud.users.neighbour), '198.51.100.5')
  const stop = cloud.fail('html')
  t.same(await tally(12, attempt), { 502: 12 })
  stop()
  t.same(await tally(30, attempt), { 200: 30 })
})
