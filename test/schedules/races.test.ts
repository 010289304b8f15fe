import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { SCOPES } from '../../src/base/caller.js'
import { MINUTE, SECOND } from '../../src/base/time-words.js'
import { bulb, device, fan, lamp, plug } from '../../src/demo/device-templates.js'
import { limits } from '../../src/schedules/limits.js'
import { storeUnavailable } from '../../src/store/store.js'
import { movableClock } from '../oauth/support.js'
import { eventually } from '../support/eventually.js'
import { OFF, ON, startTimedHomes } from './household.js'

const skip = movableClock(t)
const env = { CONTROL_CONFIRM_TIMEOUT: '1000', ACCESS_TOKEN_TTL: '86400' }
const { gateway, cloud, moveIn } = await startTimedHomes(t, env)
const untilHeld = () => eventually('the cloud to hold a request', () => cloud.held)

/** Passes the store's writes through `meddle` until the test ends. It gets the key, and the real write. */
function meddleWithStore(t, methods, meddle) {
  const store: any = gateway.app.store
  for (const method of methods) {
    const real = store[method].bind(store)
    store[method] = (key, ...rest) => meddle(key, () => real(key, ...rest))
    t.teardown(() => delete store[method])
  }
}

t.test('neither its own end nor a cancel overtakes a start that is being sent', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm')] })
  cloud.fail('slow', { path: '/control', times: 1, delayMs: 2000 })
  const starting = home.control({ devices: ['Bơm'], power: 'on', duration: '10s' })
  await untilHeld()
  skip(11 * SECOND)
  t.match(await home.error('cancel_schedule', { device: 'Bơm' }), 'It is being started just now')
  await sleep(1000)
  t.same(home.sentTo('Bơm'), [ON])
  await starting
  t.match(await home.runs(), [{ outcome: 'ok' }])
  t.same(home.sentTo('Bơm'), [ON, OFF])
})

t.test('a request that failed does not take away the end of its retry', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm')] })
  const request = { devices: ['Bơm'], power: 'on', duration: '15m' }
  // The first is held between its failure and the settling of its end.
  let isFirst = true
  meddleWithStore(t, ['compareAndSet'], async (key, write) => {
    if (isFirst && key.startsWith('home:activity')) {
      isFirst = false
      await eventually('the retry', () => home.user.device('Bơm').get(1)[0] === 1)
    }
    return write()
  })
  cloud.fail('429', { path: '/control', times: 1 })
  const failing = home.refused(request)
  await eventually('the failure', () => !isFirst)
  await Promise.all([failing, home.control(request)])
  t.match(await home.pending(), [{ next: 'off' }])
  skip(15 * MINUTE)
  await home.runs()
  t.same(home.user.device('Bơm').get(1), [0])
})

t.test('an "off" that was not confirmed leaves a pump its earlier end', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm')] })
  await home.control({ devices: ['Bơm'], power: 'on', duration: '15m' })
  home.user.device('Bơm').stuck = true
  t.match(await home.control({ devices: ['Bơm'], power: 'off', duration: '1h' }), {
    results: [{ status: 'unconfirmed' }],
  })
  home.user.device('Bơm').stuck = false
  t.match(await home.pending(), [{ next: 'off' }])
  skip(15 * MINUTE)
  await home.runs()
  t.same(home.user.device('Bơm').get(1), [0])
})

const overtakers = {
  'a new duration': (home) => home.control({ devices: ['Đèn'], power: 'on', duration: '1h' }),
  'a cancel': (home, id) => home.call('cancel_schedule', { id }),
}
for (const [name, overtake] of Object.entries(overtakers)) {
  t.test(`an end that is still being planned yields to ${name}`, async (t) => {
    const home = await moveIn({ Sảnh: [lamp('Đèn')] })
    const { schedule } = await home.control({ devices: ['Đèn'], power: 'on', duration: '10s' })
    cloud.fail('slow', { path: `/device/${home.user.userId}`, times: 1 })
    skip(10 * SECOND)
    await untilHeld()
    await overtake(home, schedule.id)
    await eventually('the end to go on', () => !cloud.held)
    await sleep(400)
    t.same(home.user.device('Đèn').get(1), [1])
  })
}

t.test('a start that is still being planned spares the device that is cancelled', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn A'), bulb('Đèn B')] })
  await home.control({ devices: ['Đèn A', 'Đèn B'], power: 'on', at: '+10s' })
  cloud.fail('slow', { path: `/state/${home.house.uuid}`, times: 1 })
  skip(10 * SECOND)
  await untilHeld()
  t.match(await home.call('cancel_schedule', { device: 'Đèn A' }), { note: undefined })
  await home.runs()
  t.same(['Đèn A', 'Đèn B'].map(home.sentTo), [[], [ON]])
})

t.test('a run reads ownership, the account and the choices afresh', async (t) => {
  const spoilers = {
    sold: (home) => (home.user.device('Ổ').record.userId = 'someone-else'),
    disabled: (home) => (home.user.disabled = true),
    viewOnly: (home) => home.choose('Ổ', { access: 'view' }),
    hidden: (home) => home.choose('Ổ', { access: 'hidden' }),
    chosenAsDoor: (home) => home.choose('Ổ', { kind: 'door' }),
    renamedAsGate: (home) => (home.user.devices[0].record.label = 'Cổng'),
  }
  const homes = await Promise.all(
    Object.values(spoilers).map(async (spoil) => {
      const home = await moveIn({ Sân: [plug('Ổ'), bulb('Đèn')] }, { allow_unlock: true })
      await home.control({ devices: ['Ổ'], power: 'on', at: '+1m' })
      await spoil(home)
      return home
    }),
  )
  skip(MINUTE)
  for (const [index, name] of Object.keys(spoilers).entries()) {
    const { audit, user } = homes[index]!
    const { outcome } = await eventually(name, () => audit().find(({ step }) => step))
    t.same([outcome, user.devices[0].get(1)], ['failed', [0]], name)
  }
})

t.test('what stops goes through, even where the rest may no longer be put back', async (t) => {
  const home = await moveIn({ Sảnh: [fan('Quạt')], Bếp: [bulb('Đèn')], Gác: [lamp('Đèn bàn', { on: true })] })
  await home.control({ devices: ['Quạt'], power: 'on', fanSpeed: 'high', duration: '1m' })
  await home.control({ room: 'Bếp', power: 'on', duration: '1m' })
  await home.control({ devices: ['Đèn bàn'], brightness: 10, duration: '1m' })
  await home.choose('Quạt', { access: 'view' })
  await home.choose('Đèn', { access: 'named' })
  await home.choose('Đèn bàn', { access: 'view' })
  skip(MINUTE)
  const outcomes = (await home.runs(3)).map(({ targets, outcome }) => [targets[0].name, outcome])
  t.same(Object.fromEntries(outcomes), { Quạt: 'ok', Đèn: 'ok', 'Đèn bàn': 'failed' })
  t.same([home.sentTo('Quạt').slice(2), home.sentTo('Đèn')], [[OFF], [ON, OFF]])
})

t.test('a gate that has come to a stop wide open is shut again', async (t) => {
  const home = await moveIn({ Sân: [device('Cổng', 100, [[2, 0, 0]])] }, { allow_unlock: true })
  await home.control({ devices: ['Cổng'], cover: 'open', duration: '1m' })
  home.user.device('Cổng').set([2, 2, 100])
  skip(MINUTE)
  t.match(await home.runs(), [{ targets: [{ status: 'confirmed' }] }])
  t.same(home.user.device('Cổng').get(2), [0, 0])
})

t.test('a duration that was sent is answered, although the home can no longer be read', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm')] })
  // The rooms come from the cache, and run out while the command is sent.
  await home.call('get_home')
  cloud.fail('slow', { path: '/control', times: 1, delayMs: 300 })
  const starting = home.control({ devices: ['Bơm'], power: 'on', duration: '1h' })
  await untilHeld()
  skip(MINUTE)
  t.teardown(cloud.fail('500', { path: /^\/(location|group)/ }))
  t.match(await starting, { results: [{ status: 'confirmed' }], note: /switch off "Bơm"/ })
})

t.test('a run has its audit line although the store fails after it was sent', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  await home.control({ devices: ['Đèn'], power: 'on', at: '+10s' })
  const runs = () => home.audit().filter(({ step }) => step)
  let failures = 0
  meddleWithStore(t, ['compareAndSet'], async (key, write) => {
    if (home.sentTo('Đèn').length > 0 && ++failures <= 3) throw storeUnavailable('away')
    return write()
  })
  skip(10 * SECOND)
  await eventually('the schedule to be over', async () => (await home.pending()).length === 0)
  t.match(runs(), [{ outcome: 'ok', targets: [{ status: 'confirmed' }] }])
  t.same(home.sentTo('Đèn'), [ON])
})

t.test('while one write in eleven fails, no pump starts twice and every one stops', async (t) => {
  const homes = await Promise.all(Array.from({ length: 12 }, () => moveIn({ Sân: [plug('Bơm')] })))
  for (const home of homes.slice(6)) await home.control({ devices: ['Bơm'], power: 'on', duration: '1s', at: '+10s' })
  let writes = 0
  let isFailing = true
  meddleWithStore(t, ['set', 'create', 'replace', 'compareAndSet', 'addMember', 'removeMember'], async (key, write) => {
    if (!isFailing || ++writes % 11 > 0) return write()
    // Half of them take effect, and only their answer is lost.
    if (writes % 22 === 0) await write()
    throw storeUnavailable('away')
  })
  skip(10 * SECOND)
  const request = { name: 'control_home', arguments: { devices: ['Bơm'], power: 'on', duration: '1s' } }
  await Promise.all(homes.slice(0, 6).map(({ client }) => client.callTool(request).catch(() => undefined)))
  await sleep(3000)
  isFailing = false
  const pending = async () => (await Promise.all(homes.map((home) => home.pending()))).flat()
  for (let round = 0; round < 30 && (await pending()).length > 0; round++) {
    skip(limits.sendingMs)
    await sleep(1000)
  }
  t.same(await pending(), [])
  const starts = homes.map((home) => home.sentTo('Bơm').filter(([, value]) => value === 1).length)
  t.equal(Math.max(...starts), 1)
  t.same(new Set(homes.map(({ user }) => user.device('Bơm').get(1)[0])), new Set([0]))
})

t.test('what was scheduled before a project got its alias is listed, and can be cancelled', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  const { projects, connections, homes, schedules } = gateway.app
  const [connection] = await connections.list('demo', home.user.userId)
  const aliased = projects.resolve('demo')!
  const project = { id: projects.idsOf(aliased)[1]!, configured: false, apiKey: aliased.apiKey }
  const rights = { scopes: SCOPES, readOnly: false, allowUnlock: false }
  const caller = { project, userId: home.user.userId, connectionId: connection!.id, clientId: 'any', ...rights }
  const { schedule } = await schedules
    .of(caller, homes.of(caller))
    .control({ devices: ['Đèn'], power: 'on', at: '+1h' })
  t.match(await home.pending(), [{ id: schedule!.id }])
  await home.call('cancel_schedule', { device: 'Đèn' })
  t.same(await home.pending(), [])
})
