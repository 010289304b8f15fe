import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { eventually } from '../support/eventually.js'
import { readEvents } from '../support/events.js'
import { startCloud, startGateway } from '../support/gateway.js'
import { initialize, modernRequest, openSession, post, postModern, request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { refresh, signIn } from '../support/sign-in.js'
import { bearer, openGrpcStream, openSse, openWebSocket } from './wires.js'

const LIST_CHANGED = 'notifications/resources/list_changed'
const ACKNOWLEDGED = 'notifications/subscriptions/acknowledged'
const cloud = await startCloud(t)
const gateway = await startGateway(t, { cloud, env: { ENABLE_WEBSOCKET: 'true', GRPC_PORT: `${await freePort()}` } })
const stateOf = ({ uuid }) => `iot://device/${uuid}/state`
const lamp = cloud.users.demo.device('Đèn cây')

async function getStream(t, target, token) {
  const headers = { ...bearer(token), 'mcp-session-id': await openSession(target, token) }
  return readEvents(t, await fetch(`${target.url}/mcp`, { headers }))
}

const listenOverHttp = async (t, { url }, token, notifications) =>
  readEvents(t, await postModern(`${url}/mcp`, token, 'subscriptions/listen', { notifications }))

async function listenOverSocket(t, target, token, notifications) {
  const wire = await openWebSocket(t, target, token)
  wire.send(modernRequest('subscriptions/listen', { notifications }).body)
  await wire.next(ACKNOWLEDGED)
  return wire
}

/** One stream of each kind. Gives how many list-changed notices each has carried. */
async function openAll(t, token) {
  const streams: any[] = [await getStream(t, gateway, token)]
  for (const listen of [listenOverHttp, listenOverSocket])
    streams.push(await listen(t, gateway, token, { resourcesListChanged: true }))
  for (const open of [openSse, openWebSocket, openGrpcStream]) {
    streams.push(await open(t, gateway, token))
    await streams.at(-1).ask('initialize', initialize().params)
  }
  return () =>
    streams.map((stream) => (stream.messages ?? stream.heard()).filter(({ method }) => method === LIST_CHANGED).length)
}

t.test(
  "a renamed or deleted device is announced once on each of its owner's streams, and on nobody else's",
  async (t) => {
    const { email, devices } = cloud.addLargeHome(2)
    const token = await tokenFor(gateway, { email })
    const [own, others] = [await openAll(t, token), await openAll(t, await tokenFor(gateway))]
    const { uuid } = devices[0]
    await post(`${gateway.url}/api/tools/update_device`, token, { uuid, label: 'Tên mới' })
    await eventually('the first notice', () => own().every((count) => count === 1))
    await post(`${gateway.url}/api/tools/delete_device`, token, { uuid })
    await eventually('the second notice', () => own().every((count) => count >= 2))
    t.same([own(), others()], [Array(6).fill(2), Array(6).fill(0)])
  },
)

t.test('a listener is told which of its URIs are watched, and hears of those', async (t) => {
  t.teardown(() => cloud.reset())
  const token = await tokenFor(gateway)
  const stale = [stateOf({ uuid: 'deleted' }), stateOf(cloud.users.neighbour.devices[0]), 'iot://devices', 'nonsense']
  const filter = { resourceSubscriptions: [...stale, stateOf(lamp)] }
  const streams = [await listenOverHttp(t, gateway, token, filter), await listenOverSocket(t, gateway, token, filter)]
  lamp.set([1, 1])
  for (const stream of streams) {
    t.same((await stream.next(ACKNOWLEDGED)).params.notifications, { resourceSubscriptions: [stateOf(lamp)] })
    t.equal((await stream.next('notifications/resources/updated')).params.uri, stateOf(lamp))
  }
})

t.test('an outage fails a listen, and does not pass for a stale URI', async (t) => {
  const { email, devices } = cloud.addLargeHome(1)
  const token = await tokenFor(gateway, { email })
  t.teardown(cloud.fail('proxy'))
  const notifications = { resourceSubscriptions: [stateOf(devices[0])] }
  const response = await postModern(`${gateway.url}/mcp`, token, 'subscriptions/listen', { notifications })
  t.match(await response.json(), { error: { data: { error: 'cloud_error' } } })
})

t.test('a stream tells nothing past its token, and ends so that its client opens it again', async (t) => {
  // Its pings are 25 s apart, so it is not one of them that notices.
  const brief = await startGateway(t, { cloud, env: { ACCESS_TOKEN_TTL: '4' } })
  const tokens = await signIn(brief)
  const token = tokens.access_token
  const [get, listen, subscribed, renewed, plain] = await Promise.all([
    getStream(t, brief, token),
    listenOverHttp(t, brief, token, { resourceSubscriptions: [stateOf(lamp)] }),
    openSse(t, brief, token),
    openSse(t, brief, token),
    openSse(t, brief, token),
  ])
  await Promise.all([subscribed, renewed].map((wire) => wire.ask('resources/subscribe', { uri: stateOf(lamp) })))
  const { expiresAt } = brief.app.bearer.verify(token)
  await sleep(expiresAt - Date.now() - 1000)
  const newer = (await refresh(brief, tokens)).body.access_token
  await post(brief.url + renewed.endpoint, newer, request('ping'))

  await eventually('three streams to end', () => get.ended && listen.ended && subscribed.ending(), 5000)
  t.ok(Date.now() >= expiresAt)
  t.notOk(
    listen.messages.some(({ result }) => result),
    'the listener is not told that it is complete',
  )
  t.equal(renewed.ending(), false, 'HTTP+SSE lasts as long as the newest token posted to it')
  t.equal(plain.ending(), false, 'without subscriptions it stays, since each message brings a token')

  await post(`${brief.url}/api/tools/update_device`, newer, { uuid: lamp.uuid, label: 'Tên mới' })
  await Promise.all([renewed.next(LIST_CHANGED), plain.end()])
  t.same(plain.heard(), [], 'but it ends rather than tell of a change')
})
