import t from 'tap'
import { now } from '../../src/base/clock.js'
import { HOUR, MINUTE, SECOND } from '../../src/base/time-words.js'
import { controlClock } from '../support/clock.js'
import { eventually } from '../support/eventually.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { needsOpenssl } from './push-service.js'
import { routineNotice, startNotices } from './rig.js'

async function deliveryTests(t, env) {
  const clock = controlClock(t)
  const { service, gateway, newHousehold } = await startNotices(t, env)
  const failuresOf = ({ userId }) => gateway.logs.filter(({ user, msg }) => user === userId && /push service/.test(msg))

  /** Waits until the gateway has stored when it tries again, and gives that time. */
  async function nextTry(home, phone, tries) {
    await eventually('the failure to be logged', () => failuresOf(home.owner).length >= tries)
    await eventually('the next job', async () => queued.at(-1)!.afterFailures >= allFailures())
    t.equal(phone.requests.length, tries)
    return queued.at(-1)!.dueAt
  }
  const allFailures = () => gateway.logs.filter(({ msg }) => /push service/.test(msg)).length
  const queued: { dueAt: number; afterFailures: number }[] = []
  const queue = gateway.app.queues.get('notices')
  const add = queue.add.bind(queue)
  queue.add = (id, dueAt) => add(id, dueAt).then(() => void queued.push({ dueAt, afterFailures: allFailures() }))

  await t.test('a notice reaches each phone signed and encrypted, in the language of that phone', async (t) => {
    const home = await newHousehold()
    const [english, vietnamese] = [await home.addPhone(), service.newPhone()]
    const about = { language: 'vi' as const }
    await gateway.app.noticeSetup.phones.add(home.owner, vietnamese.subscription, about)
    const devices = [home.device('Bơm', { state: { power: 'on' } })]
    const { id, delivery } = await home.send(routineNotice('Kiểm tra bơm', { devices }))
    t.equal(delivery, 'queued')

    const { at, ...message } = await english.receives('Nhắc cửa')
    t.same(message, { id, title: 'Routine: Nhắc cửa', body: 'Kiểm tra bơm\nBơm: on' })
    t.has(await vietnamese.receives('Nhắc cửa'), { title: 'Lịch: Nhắc cửa', body: 'Kiểm tra bơm\nBơm: đang bật' })
    const [{ vapid, headers }] = english.requests
    await home.account.open('/notices')
    t.match(home.account.page.html, `data-public-key="${vapid.publicKey}"`, 'it is signed with the key on the page')
    t.ok(headers.ttl > 3500 && headers.ttl <= 3600, 'the service keeps it for the rest of the hour')
    t.equal(await home.settles(id), 'sent')
  })

  for (const status of [404, 410]) {
    await t.test(`a ${status} removes that phone, and no other`, async (t) => {
      const home = await newHousehold()
      const [gone, kept] = [await home.addPhone(), await home.addPhone()]
      gone.answers.push(status)
      t.equal(await home.settles((await home.send()).id), 'sent')
      const phones = async () => (await gateway.app.noticeSetup.recipients.read(home.owner))!.phones
      await eventually('the phone to go', async () => (await phones()).length === 1)
      t.match(await phones(), [kept.subscription])
    })
  }

  await t.test('a 500 is tried again, each time later, and only for the phone that failed', async (t) => {
    const home = await newHousehold()
    const [phone, other] = [await home.addPhone(), await home.addPhone()]
    phone.answers.push(500, 503, 502)
    await home.send()
    for (const [index, seconds] of [2, 4, 8].entries()) {
      const dueAt = await nextTry(home, phone, index + 1)
      t.ok(dueAt - phone.requests[index].at >= seconds * SECOND, `it waits ${seconds} s`)
      clock.set(Math.max(dueAt, now()))
    }
    await phone.receives('Nhắc cửa')
    t.equal(other.requests.length, 1)
  })

  const retryAfter = { seconds: () => '600', date: () => new Date(now() + 601 * SECOND).toUTCString() }
  for (const [form, header] of Object.entries(retryAfter)) {
    await t.test(`a 429 is not tried again before its Retry-After, given as ${form}`, async (t) => {
      const home = await newHousehold()
      const phone = await home.addPhone()
      const askedAt = now()
      phone.answers.push([429, { 'retry-after': header() }])
      const { id } = await home.send()
      await nextTry(home, phone, 1)
      clock.advance(9 * MINUTE)
      // Once a later notice has come through, the queue has seen the new time.
      t.equal(await home.settles((await home.send({ kind: 'test' })).id), 'sent')
      t.equal(await home.deliveryOf(id), 'queued')
      clock.advance(MINUTE + 2 * SECOND)
      t.equal(await home.settles(id), 'sent')
      t.ok(phone.requests.at(-1).at >= askedAt + 10 * MINUTE)
    })
  }

  await t.test('a notice expires after an hour, and at once if the service asks for a longer wait', async (t) => {
    const home = await newHousehold()
    const phone = await home.addPhone()
    phone.answers.push([503, { 'retry-after': '3000' }], [429, { 'retry-after': '7200' }])
    const { id } = await home.send()
    await nextTry(home, phone, 1)
    clock.advance(HOUR)
    await eventually('the job to give up', () => failuresOf(home.owner).length === 2)
    t.same([await home.deliveryOf(id), phone.requests.length], ['expired', 1])
    t.equal(await home.settles((await home.send()).id), 'expired')
  })

  await t.test('a redirect is not followed, and a refusal is not tried again', async (t) => {
    const home = await newHousehold()
    const [phone, elsewhere] = [await home.addPhone(), service.newPhone()]
    phone.answers.push([307, { location: elsewhere.subscription.endpoint }], 403)
    t.equal(await home.settles((await home.send()).id), 'failed')
    t.equal(await home.settles((await home.send()).id), 'failed')
    t.same([phone.requests.length, elsewhere.requests.length], [2, 0])
    t.ok(await gateway.app.notices.hasPhone(home.owner))
  })

  await t.test('a phone that is removed meanwhile gets no further try', async (t) => {
    const home = await newHousehold()
    const phone = await home.addPhone()
    phone.answers.push([500, { 'retry-after': '600' }])
    const { id } = await home.send()
    const dueAt = await nextTry(home, phone, 1)
    await home.account.post('disconnect-all')
    clock.set(dueAt)
    t.same([await home.settles(id), phone.requests.length], ['failed', 1])
  })

  await t.test('the longest notice fits in a push message', async (t) => {
    const home = await newHousehold()
    await home.addPhone()
    const long = '🚪'.repeat(300)
    const devices = Array.from({ length: 40 }, (_, index) => ({ uuid: `${index}`, name: long }))
    const { id } = await home.send({ kind: 'routine', routine: { id: 'r', name: long }, text: long, devices })
    t.equal(await home.settles(id), 'sent')
  })

  await t.test('the metrics count the tries, and the log holds no endpoint', async (t) => {
    const metrics = await gateway.app.metrics.registry.metrics()
    for (const [outcome, count] of Object.entries({ gone: 2, refused: 2, expired: 2, retry: 7 })) {
      t.match(metrics, `iot_mcp_pushes_total{outcome="${outcome}"} ${count}\n`)
    }
    t.match(metrics, 'iot_mcp_notices_total{kind="test",outcome="queued"} 2\n')
    t.notMatch(JSON.stringify(gateway.logs), '/push/')
  })
}

t.test('on the embedded store', needsOpenssl, (t) => deliveryTests(t, {}))

t.test('on Redis', { ...needsOpenssl, ...needsRedis }, async (t) =>
  deliveryTests(t, { REDIS_URL: (await startRedis(t)).url }),
)
