import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import t from 'tap'
import * as limits from '../../src/base/limits.js'
import { gatewayEnv, startCloud } from '../support/gateway.js'
import { ask, callTool, openStream, requestStream } from '../support/journey.js'
import { openSession, postModern, request, tokenFor } from '../support/mcp.js'
import { spawnGateway } from '../support/process.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'

const times = (count, action) => Promise.all(Array.from({ length: count }, (_, index) => action(index)))
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth)
const padded = (bytes) => JSON.stringify(request('ping')).padEnd(bytes)

t.test('a gateway with a heap of 256 MiB', needsRedis, async (t) => {
  const [redis, cloud] = await Promise.all([startRedis(t), startCloud(t)])
  const env = await gatewayEnv(t, cloud, { REDIS_URL: redis.url, IOT_API_TIMEOUT: '120000' })
  const gateway = await spawnGateway(t, env, { nodeArgs: ['--max-old-space-size=256'] })
  const token = await tokenFor(gateway)
  const send = (message) => ask(gateway, token, message)
  t.afterEach(() => cloud.reset())

  async function expectRefusals(t, message, status, says) {
    const answers = await times(20, () => send(message))
    t.match(answers, Array(20).fill({ status, body: { error: { message: says } } }), `twenty at once get ${status}`)
  }

  await t.test('takes a body of 256 KiB, and no more', async (t) => {
    t.equal((await send(padded(limits.MAX_BODY_BYTES))).status, 200)
    await expectRefusals(t, padded(limits.MAX_BODY_BYTES + 1), 413, /256 KiB/)
  })

  await t.test('refuses a body that never ends, on every route that reads one', async (t) => {
    const form = 'application/x-www-form-urlencoded'
    const routes = { '/mcp': 'application/json', '/register': 'application/json', '/token': form, '/revoke': form }
    const rest = { '/api/mcp': 'application/json', '/api/tools/get_home': 'application/json' }
    for (const [path, type] of Object.entries({ ...routes, ...rest, '/account/sign-in': form })) {
      const headers = { authorization: `Bearer ${token}`, 'content-type': type }
      const upload = httpRequest(gateway.url + path, { method: 'POST', headers })
      upload.write(' '.repeat(limits.MAX_BODY_BYTES + 1))
      const [{ statusCode }] = await once(upload, 'response')
      t.ok([400, 413].includes(statusCode), `${path} answers ${statusCode} without waiting for the rest`)
      upload.on('error', () => undefined).destroy()
    }
  })

  await t.test('takes JSON nested 32 deep, and no more', async (t) => {
    const ping = (depth) => `{"jsonrpc":"2.0","id":1,"method":"ping","params":{"a":${nested(depth - 2)}}}`
    t.equal((await send(ping(limits.MAX_JSON_DEPTH))).status, 200)
    const bracketsInText = request('ping', { a: '\\', b: `"${'[{'.repeat(40)}`, c: Array(40).fill([]) })
    t.equal((await send(bracketsInText)).status, 200, 'brackets in a text, and lists side by side, are no nesting')
    await expectRefusals(t, ping(limits.MAX_JSON_DEPTH + 1), 400, /32 levels/)
    await expectRefusals(t, nested(120_000), 400, /32 levels/)
    const { body } = await send(callTool('control_home', { devices: nested(120_000), power: 'on' }))
    t.match(body.result, { isError: true }, 'nor does nesting get through inside an argument that is text')
  })

  await t.test('takes 50 messages in a batch, and no more', async (t) => {
    const batch = (size) => Array.from({ length: size }, (_, id) => request('tools/list', {}, id))
    t.equal((await send(batch(limits.MAX_BATCH_MESSAGES))).body.length, limits.MAX_BATCH_MESSAGES)
    await expectRefusals(t, batch(limits.MAX_BATCH_MESSAGES + 1), 413, /50 messages/)
  })

  await t.test('takes 200 targets in a command, and sends nothing for more', async (t) => {
    const { email, devices } = cloud.addLargeHome(2000)
    const owner = await tokenFor(gateway, { email })
    const lamps = devices.filter(({ record }) => record.label.startsWith('Đèn')).map(({ uuid }) => uuid)
    const control = async (targets) =>
      (await ask(gateway, owner, callTool('control_home', { ...targets, power: 'on' }))).body.result
    t.equal((await control({ devices: lamps.slice(0, 200), dryRun: true })).structuredContent.results.length, 200)
    for (const targets of [{ devices: lamps.slice(0, 201) }, { all: true }]) {
      t.match(await control(targets), { isError: true, content: [{ text: /200/ }] })
    }
    t.same(cloud.commands, [])
  })

  await t.test('holds 20 streams for a user, of 200 subscriptions each, and no more', async (t) => {
    const resourceSubscriptions = await times(limits.MAX_SUBSCRIPTIONS + 1, (n) => `iot://device/${n}/state`)
    const notifications = { resourceSubscriptions }
    const listen = await postModern(`${gateway.url}/mcp`, token, 'subscriptions/listen', { notifications })
    t.match(await listen.text(), /200 subscriptions/)

    const owner = await tokenFor(gateway, { email: cloud.addUser().email })
    await times(limits.MAX_STREAMS_PER_USER, () => openStream(t, gateway, owner))
    const refused = await requestStream(gateway, owner, await openSession(gateway, owner))
    t.equal(refused.status, 429)
    t.match(await refused.text(), /20 open streams/)
  })

  await t.test('keeps 100 sessions of a user who opens many at once', async (t) => {
    const { email, userId } = cloud.addUser()
    const owner = await tokenFor(gateway, { email })
    for (let round = 0; round < 5; round++) await times(30, () => openSession(gateway, owner))
    t.ok((await redisCommand(redis, 'ZCARD', `mcp:user-sessions:demo:${userId}`)) <= limits.MAX_SESSIONS_PER_USER)
  })

  await t.test('refuses cloud answers over 32 MiB, ten at once', async (t) => {
    const tokens = await Promise.all(cloud.addCrowd(10).map(({ email }) => tokenFor(gateway, { email })))
    cloud.fail('huge', { path: '/location' })
    const answers = await Promise.all(tokens.map((owner) => ask(gateway, owner, callTool('list_locations'))))
    t.match(answers, Array(10).fill({ body: { result: { isError: true, content: [{ text: /32 MiB/ }] } } }))
  })

  await t.test('survives batches that ask for its largest answers', async (t) => {
    const { tools } = (await send(request('tools/list'))).body.result
    const uri = tools.find(({ name }) => name === 'show_panel')._meta.ui.resourceUri
    const batch = await times(limits.MAX_BATCH_MESSAGES, (id) => request('resources/read', { uri }, id))
    const statuses = await times(2, async () => (await send(batch)).status)
    t.same(statuses, [200, 200])
  })

  await t.test('still serves after all that, and logged no error', async (t) => {
    t.match((await send(callTool('get_home'))).body.result.structuredContent, { total: Number })
    t.equal(gateway.stdout.match(/"level":[56]0.*/)?.[0], undefined)
    t.notMatch(gateway.stderr, 'MaxListenersExceededWarning')
  })
})
