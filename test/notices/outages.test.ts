import t from 'tap'
import { demoLogin } from '../../src/demo/accounts.js'
import { SECOND } from '../../src/base/time-words.js'
import { signInToAccount } from '../pages/householder.js'
import { controlClock } from '../support/clock.js'
import { eventually } from '../support/eventually.js'
import { gatewayEnv, startCloud, startGateway } from '../support/gateway.js'
import { spawnGateway } from '../support/process.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { statuses } from '../tools/household.js'
import { needsOpenssl, startPushService } from './push-service.js'
import { signUpPhone, startNotices } from './rig.js'

const login = { ...demoLogin, project: 'demo' }
const needsBoth = { ...needsOpenssl, ...needsRedis }

t.test(
  'a push service that hangs delays no command and no other phone, and is tried again',
  needsOpenssl,
  async (t) => {
    const { gateway, newHousehold } = await startNotices(t)
    const home = await newHousehold()
    const assistant = await home.connect({ allow_unlock: true })
    const [slow, quick] = [await home.addPhone(), await home.addPhone()]
    slow.answers.push('hang')
    const timeouts = () => gateway.logs.filter(({ reason }) => reason === 'TimeoutError').length

    t.same(statuses(await assistant.control({ devices: ['Khoá cửa'], lock: 'unlock' })), { 'Khoá cửa': 'confirmed' })
    await Promise.all([slow.isTried(1), quick.receives('opened a door')])
    t.same(statuses(await assistant.control({ devices: ['Đèn'], power: 'on' })), { Đèn: 'confirmed' })
    t.equal(timeouts(), 0, 'all of that happened while the request hung')

    await slow.receives('opened a door')
    t.same([timeouts(), slow.requests.length, quick.requests.length], [1, 2, 1])
  },
)

for (const store of ['the embedded store', 'Redis']) {
  t.test(`a gateway that is killed during a delivery finishes it later, on ${store}`, needsBoth, async (t) => {
    const [cloud, service] = await Promise.all([startCloud(t), startPushService(t)])
    const redis = store === 'Redis' ? { REDIS_URL: (await startRedis(t)).url } : {}
    const env = await gatewayEnv(t, cloud, { ...service.env, ...redis })
    const first = await spawnGateway(t, env)
    const account = await signInToAccount(first, login)
    const phone = await signUpPhone(service, account)
    phone.answers.push('hang')
    await account.post('notices/test')
    await phone.isTried(1)
    await first.stop('SIGKILL')

    controlClock(t).advance(15 * SECOND)
    const second = await startGateway(t, { cloud, env: { ...service.env, ...redis, DATA_DIR: env.DATA_DIR } })
    await phone.receives('Test notice')
    const [before, after] = phone.requests
    t.same([after.message, after.vapid], [before.message, before.vapid], 'it has the same id, and the same key')
    const owner = { projectId: 'demo', userId: cloud.users.demo.userId }
    await eventually('it to be marked', async () => (await second.app.notices.list(owner))[0].delivery === 'sent')
  })
}

t.test('a notice whose job was not added after it was stored is still pushed', needsOpenssl, async (t) => {
  const clock = controlClock(t)
  const { gateway, newHousehold } = await startNotices(t)
  const home = await newHousehold()
  await home.addPhone()
  const queue = gateway.app.queues.get('notices')
  const add = queue.add.bind(queue)
  let lost = 0
  queue.add = async (id, dueAt) => ((await home.list()).length > 0 ? void lost++ : add(id, dueAt))
  const { id } = await home.send()
  t.equal(lost, 1)
  clock.advance(10 * SECOND)
  t.equal(await home.settles(id), 'sent')
})

t.test('two replicas', needsBoth, async (t) => {
  const redis = await startRedis(t)
  const { service, gateway, cloud, newHousehold } = await startNotices(t, { REDIS_URL: redis.url })
  const startReplica = (t, changes = {}) =>
    startGateway(t, { cloud, env: { ...service.env, REDIS_URL: redis.url, BASE_URL: gateway.url, ...changes } })
  const replicas = [gateway.app, (await startReplica(t)).app]

  await t.test('make one pair of keys between them', async (t) => {
    const [one, other] = await Promise.all(replicas.map(({ noticeSetup }) => noticeSetup.vapidKeys.read()))
    t.same(one, other)
  })

  await t.test('push each notice once, also when both are asked to send it', async (t) => {
    const home = await newHousehold()
    const phone = await home.addPhone()
    const keys = ['a', 'b', 'c', 'd', 'e', 'f']
    const results = await Promise.all(
      keys.flatMap((key) => replicas.map(({ notices }) => notices.send(home.owner, { kind: 'test' }, key))),
    )
    const ids = [...new Set(results.map(({ id }) => id))]
    t.equal(ids.length, keys.length)
    for (const id of ids) await home.settles(id)
    t.same(phone.messages.map(({ id }) => id).sort(), ids.sort())
  })

  await t.test('report a notice as failed while the store is away, and do not throw', async (t) => {
    const home = await newHousehold()
    await redis.stop()
    t.same(await home.send(), { delivery: 'failed' })
    await redis.start()
  })
})

t.test('a phone whose service was taken out of PUSH_HOSTS gets nothing', needsOpenssl, async (t) => {
  const { gateway, cloud, newHousehold } = await startNotices(t)
  const home = await newHousehold()
  const phone = await home.addPhone()
  await gateway.app.close()
  const env = { DATA_DIR: gateway.env.DATA_DIR, PUSH_HOSTS: (await startPushService(t)).env.PUSH_HOSTS }
  const { app, logs } = await startGateway(t, { cloud, env })
  await app.notices.send(home.owner, { kind: 'test' })
  await eventually('the refusal', () => logs.some(({ reason }) => reason === 'not in PUSH_HOSTS'))
  t.same(phone.requests, [])
})
