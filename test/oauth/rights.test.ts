import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { keyName, SealedRecords } from '../../src/store/sealed-records.js'
import { signInToAccount, valuesOf } from '../pages/householder.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { post } from '../support/mcp.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { authorization, authorize, FormBrowser, postForm, refresh, register, signIn } from '../support/sign-in.js'
import { officialClient, webSocketTransport } from '../transports/clients.js'
import { statusWith } from './support.js'

const gateway = await startGateway(t)
const { cloud, url, app } = gateway

async function household(server = gateway, login = {}, params = {}) {
  const user = cloud.addUser()
  user.addLocation().addRoom('Sân', [make.gate('Cổng'), make.lamp('Đèn sân')])
  const { email, password, userId } = user
  const tokens = await signIn(server, { params, login: { email, password, ...login } })
  const visitor = await signInToAccount(server, user)
  const [id] = valuesOf(visitor.page, 'connection')
  const call = (args) => post(`${server.url}/api/tools/control_home`, tokens.access_token, args)
  const may = async (args) => (await call({ ...args, dryRun: true })).ok
  return {
    ...{ user, userId, tokens, visitor, id, login: { email, password } },
    grant: (rights) => visitor.post('rights', { connection: id, rights }),
    /** Whether the token that was issued at the start can switch the lamp, and open the gate. */
    abilities: async () => [
      await may({ devices: ['Đèn sân'], power: 'on' }),
      await may({ devices: ['Cổng'], cover: 'open' }),
    ],
  }
}

t.test('a change of rights holds at once for the token that the assistant has, and after a refresh', async (t) => {
  const { grant, abilities, tokens } = await household(gateway, { allow_unlock: true })
  t.same(await abilities(), [true, true])
  const expected = { control: [true, false], view: [false, false], unlock: [true, true] }
  for (const [rights, allowed] of Object.entries(expected)) {
    await grant(rights)
    t.same(await abilities(), allowed, rights)
    t.equal((await refresh(gateway, tokens)).status, 200)
    t.same(await abilities(), allowed, `${rights}, after a refresh`)
  }
})

t.test('a refresh that read the connection earlier does not bring the old rights back', async (t) => {
  const { id, grant, abilities } = await household(gateway, { allow_unlock: true })
  const earlier = await app.connections.find(id)
  await grant('control')
  await app.connections.keep(earlier)
  t.same(await abilities(), [true, false])
})

t.test('nor does an older release, which writes the whole record while it holds the renewal’s lock', async (t) => {
  const { id, grant, abilities } = await household(gateway, { allow_unlock: true })
  const [records, lock] = [new SealedRecords(app, 'oauth:connection'), keyName(app, 'oauth:renewing', id)]
  await app.store.create(lock, '1', 60)
  const earlier = await records.get(id)
  const granted = grant('view')
  await eventually('the first write', async () => (await app.connections.standingOf(id)) === 'view_only')
  await records.replace(id, earlier, 3600)
  await app.store.delete(lock)
  await granted
  t.same(await abilities(), [false, false])
})

t.test('only its own user can change a connection’s rights, and only to what exists', async (t) => {
  const [own, other] = [await household(), await household()]
  t.equal((await other.visitor.post('rights', { connection: own.id, rights: 'unlock' })).status, 404)
  for (const rights of ['', 'constructor']) t.equal((await own.grant(rights)).status, 400)
  t.same(await own.abilities(), [true, false])
})

t.test('unlocking is neither offered nor granted where it cannot apply', async (t) => {
  const params = { scope: 'mcp.tools.read' }
  const { client_id } = (await register(gateway)).body
  t.notMatch(
    (await new FormBrowser(url).open(authorization(gateway, { client_id, ...params }).url)).html,
    'allow_unlock',
  )

  const reader = await household(gateway, { allow_unlock: true }, params)
  t.notMatch(reader.visitor.page.html, 'name="rights"')
  t.equal((await reader.grant('unlock')).status, 409)
  const viewer = await household(gateway, { allow_unlock: true, read_only: true })
  for (const { id } of [reader, viewer]) t.equal((await app.connections.find(id)).allowUnlock, false)
})

t.test('the gateway knows whether a person ended a connection, or it ended by itself', async (t) => {
  const heard: any[] = []
  t.teardown(app.connections.events.on('changed', (event) => void heard.push(event.standing)))
  const [byClient, byHouseholder] = [await household(), await household()]
  await postForm(`${url}/revoke`, { client_id: byClient.tokens.client_id, token: byClient.tokens.refresh_token })
  await byHouseholder.grant('view')
  await byHouseholder.visitor.post('disconnect', { connection: byHouseholder.id })
  t.same(heard, ['ended', 'view_only', 'revoked'])
  t.equal(await app.connections.standingOf(byClient.id), 'ended')
  t.equal(await app.connections.standingOf(byHouseholder.id), 'revoked')

  await byHouseholder.visitor.post('disconnect', { connection: byHouseholder.id })
  t.match(byHouseholder.visitor.text, 'Disconnected.', 'an old tab is told the same')
})

t.test('a new connection is announced once, when its client collects its tokens', async (t) => {
  const heard: any[] = []
  t.teardown(app.connections.events.on('connected', (event) => void heard.push(event)))
  const fields = await authorize(gateway)
  t.same(heard, [])
  await refresh(gateway, { ...fields, ...(await postForm(`${url}/token`, fields)).body })
  t.match(heard, { length: 1, 0: { projectId: 'demo', clientId: fields.client_id } })
})

t.test('“Disconnect all” also ends a sign-in whose code is unused, and the other phones’ sign-ins', async (t) => {
  const { user, login, visitor, tokens } = await household()
  const unused = await authorize(gateway, { login })
  const [otherPhone, neighbour] = [await signInToAccount(gateway, user), (await household()).visitor]
  await visitor.post('disconnect-all')

  t.equal((await postForm(`${url}/token`, unused)).body.error, 'invalid_grant')
  t.equal(await statusWith(gateway, tokens.access_token), 401)
  t.notMatch(await otherPhone.open(), 'Signed in as')
  for (const stays of [visitor, neighbour]) t.match(await stays.open(), 'Signed in as')
})

t.test('a socket on another replica is told that its tools have changed', needsRedis, async (t) => {
  const { url: REDIS_URL } = await startRedis(t)
  const first = await startGateway(t, { cloud, env: { REDIS_URL } })
  const second = await startGateway(t, { cloud, env: { REDIS_URL, BASE_URL: first.url, ENABLE_WEBSOCKET: 'true' } })
  const { tokens, grant } = await household(first)
  const client = await officialClient(t, '2025-11-25', await webSocketTransport(t, second, tokens.access_token))
  const heard: string[] = []
  client.fallbackNotificationHandler = async ({ method }) => void heard.push(method)
  const toolNames = async () => (await client.listTools()).tools.map(({ name }) => name)
  t.ok((await toolNames()).includes('control_home'))

  await grant('view')
  await eventually('the notification', () => heard.includes('notifications/tools/list_changed'))
  t.notOk((await toolNames()).includes('control_home'))
})
