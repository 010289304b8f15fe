import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import t from 'tap'
import { eventually } from '../support/eventually.js'
import { freePort } from '../support/ports.js'
import { apiKey, cannedCloud, errorOf, openClient, sharedCloud } from './setup.js'

const cloud = await sharedCloud(t)
const { userId } = cloud.users.demo
const ceiling = cloud.users.demo.device('Đèn trần')
const { client, project } = openClient(t, cloud.url)
const device = await project.device(userId, ceiling.uuid)

const faults = [
  { kind: 'reset', says: /could not be reached/, readAttempts: 3, inDoubt: true },
  { kind: '500', says: /HTTP 500/, readAttempts: 3, inDoubt: true },
  { kind: 'html', says: /could not be read/, readAttempts: 3, inDoubt: true },
  { kind: 'cut-off', says: /could not be read/, readAttempts: 3, inDoubt: true },
  { kind: 'huge', says: /32 MiB/, readAttempts: 1, inDoubt: true },
  { kind: '429', says: /limiting requests/, readAttempts: 3, inDoubt: false },
  { kind: 'key-rejected', says: /project key.*operator/, readAttempts: 1, inDoubt: false },
] as const

for (const { kind, says, readAttempts, inDoubt } of faults) {
  t.test(`${kind}: a read gives a clear error that shows no URL or key`, async (t) => {
    cloud.fail(kind)
    const error = await errorOf(project.devices(userId))
    t.match(error, { name: 'CloudError', message: says, mayHaveHappened: false, keyRejected: kind === 'key-rejected' })
    t.notMatch(error.message, new RegExp(`${apiKey}|127\\.0\\.0\\.1|iot-core|<html`))
    t.equal(cloud.requests.length, readAttempts)
  })

  t.test(
    `${kind}: a write and a login are sent once, and the write ${inDoubt ? 'is in doubt' : 'failed'}`,
    async (t) => {
      cloud.fail(kind)
      const error = await errorOf(project.control(device, [1], [1, 0]))
      t.equal(error.mayHaveHappened, inDoubt)
      t.equal(/may have happened/.test(error.message), inDoubt)
      await Promise.allSettled([project.login('demo@example.com', 'password')])
      t.strictSame(
        cloud.requests.map(({ path }) => path),
        ['/control/device', '/authen/login'],
      )
    },
  )
}

t.test('a read outlasts two passing faults, and each attempt is reported', async (t) => {
  const { project, answers } = openClient(t, cloud.url)
  cloud.fail('reset', { times: 1 })
  cloud.fail('500', { times: 1 })
  t.match(await project.deviceState(ceiling.uuid), { devId: ceiling.uuid })
  t.strictSame(
    answers.map(({ operation, outcome }) => `${operation} ${outcome}`),
    ['device_state unreachable', 'device_state server_error', 'device_state ok'],
  )
  t.ok(answers.every(({ seconds }) => seconds > 0))
})

t.test('a read waits as long as Retry-After says', async (t) => {
  cloud.fail('429', { times: 1, retryAfter: 1 })
  const startedAt = performance.now()
  t.ok(await project.user(userId))
  t.ok(performance.now() - startedAt >= 1000)
})

t.test('a Retry-After beyond the timeout is passed on at once, as seconds or as a date', async (t) => {
  cloud.fail('429', { times: 1, retryAfter: 120 })
  await t.rejects(project.user(userId), { code: 'rate_limited', retryAfterSeconds: 120, message: /in 120 s/ })
  cloud.fail('429', { times: 1, retryAfter: new Date(Date.now() + 600_000).toUTCString() })
  const { retryAfterSeconds } = await errorOf(project.user(userId))
  t.ok(retryAfterSeconds > 500 && retryAfterSeconds <= 600)
  t.equal(cloud.requests.length, 2)
})

t.test('a hanging cloud times out and loses its connection, and a write may have happened', async (t) => {
  const { project } = openClient(t, cloud.url, 1000)
  cloud.fail('hang', { applied: true })
  const [read, write] = await Promise.all([project.user(userId), project.control(device, [1], [1, 0])].map(errorOf))
  t.match(read, { code: 'timeout', mayHaveHappened: false })
  t.match(write, { code: 'timeout', mayHaveHappened: true, message: /may have happened/ })
  await eventually('the write, and both connections to close', () => ceiling.get(1)[0] === 0 && cloud.held === 0)
  t.equal(cloud.writes.length, 1)
})

t.test('a write that found no cloud surely did not happen', async (t) => {
  const { project } = openClient(t, `http://127.0.0.1:${await freePort()}`)
  await t.rejects(project.control(device, [1], [1, 0]), { fault: 'unreachable', mayHaveHappened: false })
})

t.test('a cancelled write is in doubt only once it has left', async (t) => {
  const controller = new AbortController()
  const cancellable = client.project(apiKey, { signal: controller.signal })
  cloud.fail('hang')
  const sent = errorOf(cancellable.control(device, [1], [1, 0]))
  await eventually('the write to arrive', () => cloud.held === 1)
  controller.abort()
  t.match(await sent, { code: 'cancelled', mayHaveHappened: true })
  await t.rejects(cancellable.control(device, [1], [1, 0]), { code: 'cancelled', mayHaveHappened: false })
  t.equal(cloud.writes.length, 1)
})

t.test('closing the client ends a read that is waiting to retry', async (t) => {
  const { client, project, answers } = openClient(t, cloud.url)
  cloud.fail('429', { retryAfter: 15 })
  const waiting = errorOf(project.user(userId))
  await eventually('the first answer', () => answers.length)
  await client.close()
  t.equal((await waiting).code, 'cancelled')
  await t.rejects(project.user(userId), { code: 'cancelled' })
})

t.test('a proxy’s page or a redirect says nothing of the user or the key', async (t) => {
  const { project, answer } = await cannedCloud(t)
  for (const status of [200, 401, 403, 404, 503]) {
    answer('<!doctype html><title>Blocked</title>', status)
    await t.rejects(project.refresh('token'), { name: 'CloudError', keyRejected: false }, `HTTP ${status}`)
  }
  answer('', 302, { location: '/elsewhere' })
  await t.rejects(project.devices(userId), { fault: 'wrong_address' })
})

t.test('a proxy’s 404 is no empty home, in plain text or JSON', async (t) => {
  const { project, answer } = await cannedCloud(t)
  for (const body of [
    '404 page not found',
    'Not Found',
    '',
    { message: 'Not Found' },
    { error_msg: '404 Route Not Found' },
  ]) {
    answer(body, 404)
    for (const list of ['devices', 'locations', 'groups', 'scenes', 'sceneCommands'])
      await t.rejects(project[list](userId), { fault: 'wrong_address' }, `${list}: ${JSON.stringify(body)}`)
  }
  for (const body of ['default backend - 404', { message: 'no Route matched with those values' }]) {
    answer(body, 404)
    const calls = [project.user(userId), project.deviceState(device.uuid), project.locationStates('home')]
    const errors = await Promise.all(
      [...calls, project.login('a@example.com', 'b'), project.control(device, [1], [1, 0])].map(errorOf),
    )
    t.same(
      errors.map(({ fault }) => fault),
      Array(5).fill('wrong_address'),
    )
  }
})

t.test('an answer that is compressed though none was asked for is read, within the size limit', async (t) => {
  const { project, answer } = await cannedCloud(t)
  const send = (encoding, bytes) =>
    answer((response, { headers }) => {
      t.equal(headers['accept-encoding'], 'identity')
      response.writeHead(200, { 'content-encoding': encoding }).end(bytes)
    })
  for (const [encoding, compress] of Object.entries({ gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync })) {
    send(encoding, compress(JSON.stringify([ceiling.record])))
    t.match(await project.devices(userId), [{ label: 'Đèn trần' }], encoding)
  }
  send('gzip', gzipSync(Buffer.alloc(32 * 1024 * 1024 + 1, ' ')))
  await t.rejects(project.devices(userId), { fault: 'too_large' })
  send('gzip', gzipSync('{"success":true}').subarray(0, 15))
  await t.rejects(project.control(device, [1], [1, 0]), { fault: 'malformed', mayHaveHappened: true })
})

t.test('an answer that announces too much is refused before its body', async (t) => {
  const { project, answer } = await cannedCloud(t)
  answer((response) => response.writeHead(200, { 'content-length': 32 * 1024 * 1024 + 1 }).flushHeaders())
  await t.rejects(project.devices(userId), { fault: 'too_large' })
  answer(`${' '.repeat(32 * 1024 * 1024 - 2)}[]`)
  t.strictSame(await project.devices(userId), [], 'the limit itself is allowed')
})

t.test('a write succeeds with any plain body, unless the cloud says it did not', async (t) => {
  const { project, answer } = await cannedCloud(t)
  for (const body of ['', 'OK', 'true', { success: true }]) {
    answer(body, 201)
    await t.resolves(project.control(device, [1], [1, 0]))
  }
  answer({ uuid: device.uuid, success: false })
  await t.rejects(project.deleteDevice(userId, device.uuid), { fault: 'refused', mayHaveHappened: false })
})
