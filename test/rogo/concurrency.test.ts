import { getEventListeners } from 'node:events'
import t from 'tap'
import { Abort } from '../../src/base/abort.js'
import { demoProjects } from '../../src/demo/accounts.js'
import { queueLimits } from '../../src/rogo/request-queues.js'
import { eventually } from '../support/eventually.js'
import { apiKey, cannedCloud, errorOf, openClient, sharedCloud } from './setup.js'

const cloud = await sharedCloud(t)
t.afterEach(() => eventually('abandoned requests to close', () => cloud.held === 0))
const { userId } = cloud.users.demo
const ceiling = cloud.users.demo.device('Đèn trần')
const { client, project } = openClient(t, cloud.url)
const other = client.project(demoProjects.other.apiKey)

/** Many calls share one signal here, so it is an `Abort`, as in the pipeline. Node's own warns at 11 listeners. */
function cancellable(key = apiKey) {
  const signal = new Abort()
  return { cloud: client.project(key, { signal }), abort: () => signal.abort() }
}

function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index))
}

/** Lowers limits whose real values would take thousands of sockets to reach. */
function lowerLimits(t, limits) {
  const real = { ...queueLimits }
  Object.assign(queueLimits, limits)
  t.teardown(() => Object.assign(queueLimits, real))
}

t.test('calls in a row reuse their connections', async (t) => {
  const { project, answer, server } = await cannedCloud(t)
  let connections = 0
  server.on('connection', () => connections++)
  answer([])
  for (let call = 0; call < 20; call++) await project.devices(userId)
  t.ok(connections <= 2, `${connections} connections`)
})

t.test('identical reads in flight share one request, but not their results', async (t) => {
  const results = await Promise.all(times(20, () => client.project(apiKey).devices(userId)))
  t.equal(cloud.requests.length, 1)
  results[0][0].features.push(999)
  t.notOk(results[1][0].features.includes(999))
  await project.devices(userId)
  t.equal(cloud.requests.length, 2, 'a finished read is no cache')
})

t.test('reads under different keys, and identical writes, share nothing', async (t) => {
  cloud.quirks.missing = '[]'
  const [own, foreign] = await Promise.all([project.devices(userId), other.devices(userId)])
  t.strictSame(foreign, [])
  await Promise.all(times(2, () => project.control(own[1], [1], [1, 0])))
  t.equal(cloud.writes.length, 2)
})

t.test('the caller who began a shared read may leave without failing the rest', async (t) => {
  const first = cancellable()
  const leaving = errorOf(first.cloud.user(userId))
  const staying = project.user(userId)
  first.abort()
  t.equal((await leaving).code, 'cancelled')
  t.match(await staying, { userId })
  t.equal(cloud.requests.length, 1)
})

t.test('a shared read is aborted when its last caller has gone', async (t) => {
  cloud.fail('hang', { times: 1 })
  const callers = times(2, () => cancellable())
  const reads = callers.map((caller) => errorOf(caller.cloud.user(userId)))
  await eventually('the read to arrive', () => cloud.held === 1)
  for (const caller of callers) caller.abort()
  t.match(await Promise.all(reads), [{ code: 'cancelled' }, { code: 'cancelled' }])
  await eventually('the connection to close', () => cloud.held === 0)
  t.match(await project.user(userId), { userId }, 'the next caller starts afresh')
})

t.test('a read that begins during or after a write joins no earlier one', async (t) => {
  cloud.fail('hang', { method: 'GET', times: 2 })
  const early = cancellable()
  const before = errorOf(early.cloud.device(userId, ceiling.uuid))
  const write = project.updateDevice(userId, ceiling.uuid, { desc: 'Mới' })
  const during = errorOf(early.cloud.device(userId, ceiling.uuid))
  await write
  await eventually('two separate reads', () => cloud.held === 2)
  t.match(await project.device(userId, ceiling.uuid), { desc: 'Mới' })
  early.abort()
  await Promise.all([before, during])
})

t.test('a signal that outlives its calls keeps no listener', async (t) => {
  const { signal } = new AbortController()
  await Promise.all(times(10, (index) => client.project(apiKey, { signal }).deviceState(`device-${index}`)))
  t.equal(getEventListeners(signal, 'abort').length, 0)
})

t.test('a hanging project fills its own queue, is refused past it, and delays no other', async (t) => {
  const { perProject, queuedPerProject } = queueLimits
  const heal = cloud.fail('hang', { project: 'demo' })
  const slow = cancellable()
  const calls = times(perProject + queuedPerProject, (index) => errorOf(slow.cloud.deviceState(`device-${index}`)))
  await eventually('the queue to fill', () => cloud.held === perProject)
  await t.rejects(project.user(userId), { fault: 'busy', retryAfterSeconds: 1 })
  t.ok(await other.user(cloud.users.otherProject.userId))

  slow.abort()
  t.ok((await Promise.all(calls)).every(({ code }) => code === 'cancelled'))
  heal()
  t.ok(await project.user(userId))
  t.equal(cloud.requests.length, perProject + 2, 'queued calls whose caller left were never sent')
})

t.test('queued calls go out in order, and a write that ends in the queue did not happen', async (t) => {
  lowerLimits(t, { guaranteed: 1, perProject: 1 })
  await Promise.all(times(5, (index) => project.user(`user-${index}`)))
  t.strictSame(
    cloud.requests.map(({ path }) => path),
    times(5, (index) => `/user/user-${index}`),
  )

  cloud.fail('hang')
  const [ahead, behind] = [cancellable(), cancellable()]
  const read = errorOf(ahead.cloud.user(userId))
  const write = errorOf(behind.cloud.deleteDevice(userId, 'nothing'))
  await eventually('the read to arrive', () => cloud.held === 1)
  behind.abort()
  t.match(await write, { code: 'cancelled', mayHaveHappened: false })
  ahead.abort()
  await read
  t.strictSame(cloud.writes, [])
})

t.test('one abort does not let a queued write out as the call ahead of it ends', async (t) => {
  await Promise.all(times(4, (index) => project.user(`warm-${index}`)))
  lowerLimits(t, { guaranteed: 1, perProject: 1 })
  cloud.fail('hang')
  const caller = cancellable()
  const calls = [caller.cloud.user(userId), caller.cloud.deleteDevice(userId, 'nothing')].map(errorOf)
  await eventually('the read to arrive', () => cloud.held === 1)
  caller.abort()
  t.match(await Promise.all(calls), [{ code: 'cancelled' }, { code: 'cancelled', mayHaveHappened: false }])
})

t.test('a project keeps its guarantee when others hold all the shared connections', async (t) => {
  lowerLimits(t, { guaranteed: 2, shared: 8 })
  cloud.fail('hang', { project: 'demo' })
  const slow = cancellable()
  const calls = times(20, (index) => errorOf(slow.cloud.user(`user-${index}`)))
  await eventually('the shared connections to fill', () => cloud.held === 8)
  t.equal((await Promise.all(times(10, (index) => other.user(`user-${index}`)))).length, 10)
  t.equal(cloud.held, 8)
  slow.abort()
  await Promise.all(calls)
})

t.test('only so many keys have calls open at once, and an idle one holds no place', async (t) => {
  lowerLimits(t, { projects: 3 })
  const atOnce = await Promise.all(times(4, (index) => errorOf(client.project(`key-${index}`).user(userId))))
  t.strictSame(
    atOnce.map(({ fault }) => fault),
    ['key_rejected', 'key_rejected', 'key_rejected', 'busy'],
  )
  t.ok(await project.user(userId))
})

t.test('a large list is asked for every time, and decoded again only if it has changed', async (t) => {
  const { project, answer, answers } = await cannedCloud(t)
  const records = times(1000, (index) => ({ uuid: `device ${index}`, userId, label: 'Đèn'.repeat(20) }))
  answer(records)
  const first = await project.devices(userId)
  const [kept] = first.splice(0)
  const second = await project.devices(userId)
  t.equal(second.length, 1000, "one caller's changes to its list do not reach the next")
  t.equal(second[0], kept)
  t.same(await project.devices('someone else'), [])

  answer(records.with(0, { ...records[0], userId: 'x'.repeat(userId.length) }))
  t.equal((await project.devices(userId))[0].uuid, 'device 1', 'a device that has changed hands is gone at once')
  answer(records, 403)
  t.equal((await errorOf(project.devices(userId))).fault, 'key_rejected')
  t.equal(answers.length, 5)
})
