import t from 'tap'
import { DAY, HOUR, MINUTE } from '../../src/base/time-words.js'
import { demoProjects } from '../../src/demo/accounts.js'
import { controlClock } from '../support/clock.js'
import { startGateway } from '../support/gateway.js'
import { register, signIn } from '../support/sign-in.js'
import { needsOpenssl } from './push-service.js'
import { routineNotice, startNotices } from './rig.js'

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)))
const countOf = (notices, kind) => notices.filter((notice) => notice.kind === kind).length

t.test('sending notices', needsOpenssl, async (t) => {
  const { service, gateway, cloud, newHousehold } = await startNotices(t)
  const nextMidnight = () => Math.ceil(Date.now() / DAY) * DAY

  await t.test('without a phone a notice is kept, for 30 days, and for its own user alone', async (t) => {
    const clock = controlClock(t)
    const [home, neighbour] = [await newHousehold(), await newHousehold()]
    t.has(await home.send(routineNotice('first')), { delivery: 'no_phone' })
    clock.advance(30 * DAY - MINUTE)
    await home.send(routineNotice('second'))
    t.match(await home.list(), [{ text: 'second' }, { text: 'first', delivery: 'no_phone' }])
    t.same(await neighbour.list(), [])
    clock.advance(2 * MINUTE)
    t.match(await home.list(), { length: 1, 0: { text: 'second' } })
  })

  await t.test("routines get 60 a day, the user is told once, and the gateway's warnings still go", async (t) => {
    const [home, neighbour] = [await newHousehold(), await newHousehold()]
    const clock = controlClock(t)
    clock.set(nextMidnight() - HOUR)
    const warning = { kind: 'end_unconfirmed', devices: [home.device('Bơm')] }
    await home.send(warning)
    const results: any[] = []
    for (let round = 0; round < 10; round++) results.push(...(await times(7, () => home.send())))
    t.equal(results.filter(({ delivery }) => delivery === 'over_limit').length, 10)

    clock.advance(2 * HOUR)
    t.same(await home.send(), { delivery: 'over_limit' }, 'midnight does not double the limit')
    t.ok((await home.send(warning)).id)
    t.ok((await neighbour.send()).id)
    const kept = await home.list()
    t.same(
      ['routine', 'limit_reached', 'end_unconfirmed'].map((kind) => countOf(kept, kind)),
      [60, 1, 2],
    )
    clock.advance(23 * HOUR)
    t.ok((await home.send()).id, 'a day later they go again')
  })

  await t.test('a flood of one warning is bounded, and pushes out no other', async (t) => {
    const home = await newHousehold()
    controlClock(t).set(nextMidnight() + HOUR)
    await home.send({ kind: 'assistant_connected', access: 'doors' })
    for (let count = 0; count < 205; count++) await home.send({ kind: 'offline', devices: [home.device('Bơm')] })
    const kept = await home.list()
    t.same([kept.length, kept.at(-1)!.kind], [200, 'assistant_connected'])
  })

  await t.test('a repeated key gives the first notice again, also across midnight', async (t) => {
    const home = await newHousehold()
    const clock = controlClock(t)
    clock.set(nextMidnight() + DAY - MINUTE)
    const first = await home.send(routineNotice(), 'run-1')
    clock.advance(2 * MINUTE)
    t.same(await home.send(routineNotice(), 'run-1'), first)
    t.not((await home.send(routineNotice(), 'run-2')).id, first.id)
  })

  await t.test("an assistant's words become one plain line of 200 characters", async (t) => {
    const home = await newHousehold()
    const routine = { id: 'r1', name: 'Nhắc\n\u202Ecửa' }
    await home.send(routineNotice(`a\r\nb\u0000\u001b[31m\u2066\u2028c 👨‍👩‍👧 ${'x'.repeat(300)}`, { routine }))
    const [notice] = (await home.list()) as any[]
    t.match(notice.text, /^a b \[31m c 👨‍👩‍👧 x+…$/u)
    t.same([[...notice.text].length, notice.routine.name], [200, 'Nhắc cửa'])
  })

  await t.test('the householder hears of an opened door, and of no other command', async (t) => {
    const home = await newHousehold()
    const [trusted, untrusted] = [await home.connect({ allow_unlock: true }), await home.connect()]
    const phone = await home.addPhone()
    await trusted.control({ devices: ['Đèn'], power: 'on' })
    await trusted.control({ devices: ['Cổng'], cover: 'close' })
    await trusted.control({ devices: ['Cổng'], cover: 'open', dryRun: true })
    await untrusted.refused({ devices: ['Khoá cửa'], lock: 'unlock' })
    t.equal(countOf(await home.list(), 'door_opened'), 0)

    await trusted.control({ devices: ['Khoá cửa'], lock: 'unlock' })
    t.equal((await phone.receives('An assistant opened a door')).body, 'API opened Khoá cửa.')
  })

  await t.test('a door that did not confirm is not said to be open', async (t) => {
    const { newHousehold } = await startNotices(t, { CONTROL_CONFIRM_TIMEOUT: '0' })
    const home = await newHousehold()
    const assistant = await home.connect({ allow_unlock: true })
    const phone = await home.addPhone()
    await assistant.control({ devices: ['Cổng'], cover: 'open' })
    t.match((await phone.receives('may have opened')).body, 'open Cổng, which was not confirmed')
  })

  await t.test('the householder hears of a new assistant, and of what it may do', async (t) => {
    const home = await newHousehold()
    const phone = await home.addPhone()
    const { email, password } = home.user
    const clientId = (await register(gateway, { client_name: 'Trợ lý' })).body.client_id
    await signIn(gateway, { clientId, login: { email, password, allow_unlock: true } })
    t.match((await phone.receives('A new assistant')).body, /^Trợ lý \(127\.0\.0\.1.*open its doors\.\nIf you did not/)

    await signIn(gateway, { clientId, login: { email, password } })
    await signIn(gateway, { clientId, login: { email, password, read_only: true } })
    await signIn(gateway, { clientId, login: { email, password }, params: { scope: 'mcp.tools.read' } })
    t.same(
      (await home.list()).map(({ access }: any) => access),
      ['view', 'view', 'control', 'doors'],
    )
  })

  await t.test('phones and notices follow a project that gains an alias', async (t) => {
    const { apiKey } = demoProjects.demo
    const before = await startGateway(t, { cloud, env: { ...service.env, PROJECTS_FILE: '' } })
    const owner = { projectId: before.app.projects.resolve(apiKey)!.id, userId: cloud.users.demo.userId }
    await before.app.notices.send(owner, routineNotice('before'))
    const phone = service.newPhone()
    await before.app.noticeSetup.phones.add(owner, phone.subscription, { language: 'en' })
    await before.app.close()

    const { app } = await startGateway(t, { cloud, env: { ...service.env, DATA_DIR: before.env.DATA_DIR } })
    await app.notices.send({ ...owner, projectId: 'demo' }, routineNotice('after'))
    t.match(await app.notices.list({ ...owner, projectId: 'demo' }), [{ text: 'after' }, { text: 'before' }])
    t.ok(await phone.receives('Nhắc cửa'))
  })
})
