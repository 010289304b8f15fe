import t from 'tap'
import { demoLogin, demoProjects, demoUsers } from '../../src/demo/accounts.js'
import { startGateway } from '../support/gateway.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { refresh, register, signIn } from '../support/sign-in.js'
import { signInToAccount, valuesOf, visitAccount } from './householder.js'

const gateway = await startGateway(t)

const visit = (url = gateway.url, route?) => visitAccount(url, route)
const signedIn = (user) => signInToAccount(gateway, user)

async function connectAssistant(name, login) {
  const clientId = (await register(gateway, { client_name: name })).body.client_id
  return signIn(gateway, { clientId, login })
}

function newUser() {
  const { email, password, project } = gateway.cloud.addUser()
  return { email, password, project }
}

t.test('a householder sees each assistant with its rights and last use, and nobody else’s', async (t) => {
  const user = newUser()
  await connectAssistant('Viewer', { ...user, read_only: true, allow_unlock: true })
  await connectAssistant('Butler', { ...user, allow_unlock: true })
  await connectAssistant('Plain', user)
  await connectAssistant('Next door', newUser())

  const { html } = (await signedIn(user)).page
  const entry = (name) => html.split('<li>').find((item) => item.includes(name))
  t.match(entry('Viewer'), /View only/)
  t.notMatch(entry('Viewer'), /Can unlock/)
  t.match(entry('Butler'), /Controls devices.*Can unlock doors/s)
  t.match(entry('Plain'), /127\.0\.0\.1.*Cannot unlock.*Last used just now/s)
  t.notMatch(html, 'Next door')
})

t.test('disconnecting ends that connection and no other', async (t) => {
  const user = newUser()
  const kept = await connectAssistant('Kept', user)
  const visitor = await signedIn(user)
  const [keptId] = valuesOf(visitor.page, 'connection')
  const dropped = await connectAssistant('Dropped', user)
  const connection = valuesOf((await signedIn(user)).page, 'connection').find((id) => id !== keptId)

  t.equal((await visitor.post('disconnect', { connection })).status, 303)
  t.match(visitor.page.html, 'Disconnected.')
  t.same(valuesOf(visitor.page, 'connection'), [keptId])
  t.equal((await refresh(gateway, dropped)).body.error, 'invalid_grant')
  t.equal((await refresh(gateway, kept)).status, 200)
})

t.test('“Disconnect all” ends each of the user’s connections, and nobody else’s', async (t) => {
  const user = newUser()
  const own = [await connectAssistant('One', user), await connectAssistant('Two', user)]
  const others = await connectAssistant('Next door', newUser())
  const visitor = await signedIn(user)
  t.equal((await visitor.post('disconnect-all', { form_token: 'made-up' })).status, 403)
  t.equal(valuesOf(visitor.page, 'connection').length, 2)

  await visitor.post('disconnect-all')
  t.match(visitor.text, 'All disconnected.')
  for (const tokens of own) t.equal((await refresh(gateway, tokens)).body.error, 'invalid_grant')
  t.equal((await refresh(gateway, others)).status, 200)
})

t.test('signing in leads to the page that was asked for, and never off the account pages', async (t) => {
  const cases = { '/devices?q=b%C6%A1m&page=2': true, '/devices': true, '@example.com': false, '/../mcp': false }
  for (const [next, followed] of Object.entries(cases)) {
    const { redirect } = await (await visit()).post('sign-in', { ...demoUsers.demo, next })
    t.equal(String(redirect), `${gateway.url}/account${followed ? next : ''}`)
  }
})

t.test('a connection can be ended only by its own user, from a form that we served', async (t) => {
  const user = newUser()
  const tokens = await connectAssistant('Mine', user)
  const owner = await signedIn(user)
  const [connection] = valuesOf(owner.page, 'connection')

  for (const other of [demoUsers.neighbour, demoUsers.otherProject]) {
    t.equal((await (await signedIn(other)).post('disconnect', { connection })).status, 404, other.email)
  }
  const stranger = await visit()
  t.equal((await stranger.post('disconnect', { connection })).status, 403, 'signed out')
  for (const form_token of ['', 'é'.repeat(43), valuesOf(stranger.page, 'form_token')[0]]) {
    t.equal((await owner.post('disconnect', { connection, form_token })).status, 403, 'a wrong form token')
  }
  t.equal((await refresh(gateway, tokens)).status, 200)
})

t.test('signing in needs the form’s token too', async (t) => {
  const visitor = await visit()
  const answer = await visitor.post('sign-in', { ...demoUsers.demo, form_token: 'made-up' })
  t.equal(answer.status, 403)
  t.match(answer.html, /had expired.*name="password"/s)
})

t.test('the cookie is short-lived, hidden from scripts, new at sign-in and dead after sign-out', async (t) => {
  const visitor = await visit()
  const before = visitor.page.headers.get('set-cookie').split(';')[0]
  const cookie = (await visitor.post('sign-in', demoUsers.demo)).headers.get('set-cookie')
  for (const attribute of ['Max-Age=900', 'HttpOnly', 'SameSite=Lax']) t.match(cookie, attribute)

  const pageFor = async (cookie) => (await fetch(`${gateway.url}/account`, { headers: { cookie } })).text()
  t.notMatch(await pageFor(before), 'Signed in as')
  t.match(await pageFor(cookie.split(';')[0]), 'Signed in as')
  await visitor.post('sign-out')
  t.notMatch(await pageFor(cookie.split(';')[0]), 'Signed in as')
})

t.test('a failed sign-in names its cause, keeps the email and prints no key', async (t) => {
  const visitor = await visit()
  const { apiKey } = demoProjects.demo
  const cases = [
    [{ project: apiKey, password: 'wrong' }, 401, 'email or password is wrong'],
    [{ project: 'dmeo' }, 400, 'no project with that name'],
    [{ project: '' }, 400, 'Fill in every field'],
  ] as const
  for (const [fields, status, message] of cases) {
    const answer = await visitor.post('sign-in', { ...demoLogin, ...fields })
    t.equal(answer.status, status)
    t.match(answer.html, message)
    t.match(answer.html, `value="${demoLogin.email}"`)
    t.notMatch(answer.html, apiKey)
  }
})

t.test('with one project it is not asked for, and on https the cookie is bound to the host', async (t) => {
  const env = { PROJECTS_FILE: '', IOT_API_KEY: demoProjects.demo.apiKey, BASE_URL: 'https://home.example' }
  const visitor = await visit((await startGateway(t, { cloud: gateway.cloud, env })).url)
  t.notMatch(visitor.page.html, 'name="project"')
  t.match(visitor.page.headers.get('set-cookie'), /^__Host-.*; Secure/)
})

t.test('each step may land on another replica', needsRedis, async (t) => {
  const { url: REDIS_URL } = await startRedis(t)
  const first = await startGateway(t, { cloud: gateway.cloud, env: { REDIS_URL } })
  const second = await startGateway(t, { cloud: gateway.cloud, env: { REDIS_URL, BASE_URL: first.url } })
  let turn = 0
  const visitor = await visit(first.url, (url) => url.href.replace(first.url, [first, second][turn++ % 2].url))
  await visitor.post('sign-in', demoUsers.demo)
  t.match(visitor.page.html, 'Signed in as')
})
