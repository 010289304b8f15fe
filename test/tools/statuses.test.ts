import t from 'tap'
import { lamp } from '../../src/demo/device-templates.js'
import { storeUnavailable } from '../../src/store/store.js'
import { eventually } from '../support/eventually.js'
import { generations } from '../support/mcp.js'
import { sent, startHomes, statuses } from './household.js'

const { cloud, gateway, signIn, moveIn } = await startHomes(t, { CONTROL_CONFIRM_TIMEOUT: '1200' })
const { control, error, refused } = await signIn()
const { demo } = cloud.users
const rowFor = async (name, changes) => (await control({ devices: [name], ...changes })).results[0]
const stateReads = () => cloud.requests.filter(({ path }) => path.startsWith('/state'))
const lamps = (count) => Array.from({ length: count }, (_, index) => lamp(`Đèn ${index}`))

t.test('confirmed means that the reported state changed', async (t) => {
  const { uuid } = demo.device('Đèn trần')
  const state = { power: 'off', brightness: 80, kelvin: 4000 }
  t.strictSame(await rowFor('Đèn trần', { power: 'off' }), {
    uuid,
    name: 'Đèn trần',
    room: 'Phòng khách',
    status: 'confirmed',
    state,
  })
  t.match(await rowFor('Rèm cửa', { cover: 'close' }), {
    status: 'confirmed',
    state: { cover: 'close', coverPercent: 0 },
  })
})

t.test('already is sent all the same, and waits for nothing', async (t) => {
  t.match(await rowFor('Đèn trần', { power: 'on' }), { status: 'already' })
  t.same([sent(cloud), stateReads().length], [{ 'Đèn trần': [[1, 1]] }, 1])
})

t.test('a half-drawn curtain is not already open', async (t) => {
  const curtain = demo.device('Rèm cửa')
  curtain.set([2, 1, 40])
  t.match(await rowFor('Rèm cửa', { cover: 'open' }), { status: 'confirmed', state: { coverPercent: 100 } })
  curtain.set([2, 1, 40])
  curtain.stuck = true
  t.match(await rowFor('Rèm cửa', { cover: 'open' }), { status: 'unconfirmed', state: { coverPercent: 40 } })
  curtain.set([2, 1, 100])
  t.match(await rowFor('Rèm cửa', { cover: 'open' }), { status: 'already' })
})

t.test('a device that does not follow is unconfirmed, and shows its real state', async (t) => {
  demo.device('Đèn trần').stuck = true
  const { results } = await control({ devices: ['Đèn trần', 'Đèn bếp'], power: 'off' })
  t.match(results, [{ status: 'unconfirmed', state: { power: 'on' } }, { status: 'confirmed' }])
})

t.test('offline outranks already and sent, but not a change that shows', async (t) => {
  t.match(await rowFor('Đèn vườn', { power: 'off' }), { status: 'offline' })
  t.match(await rowFor('Đèn vườn', { power: 'on' }), { status: 'offline', state: { power: 'off' } })
  demo.device('Tivi').connection = 'offline'
  t.match(await rowFor('Tivi', { power: 'on' }), { status: 'offline' })
  demo.device('Đèn bếp').set([128, 255])
  t.match(await rowFor('Đèn bếp', { power: 'off' }), { status: 'confirmed' })
})

t.test('a device of unknown connection is never called offline', async (t) => {
  t.match(await rowFor('Ổ cắm máy in', { power: 'on' }), { status: 'confirmed' })
  cloud.fail('500', { path: '/thing-status' })
  t.match(await rowFor('Đèn vườn', { power: 'off' }), { status: 'already' })
})

t.test('without the earlier state a command is still sent, but never confirmed', async (t) => {
  cloud.fail('429', { path: '/state', retryAfter: 0, times: 3 })
  t.match(await rowFor('Đèn trần', { power: 'on' }), { status: 'unconfirmed', reason: /earlier state/ })
  t.same(sent(cloud), { 'Đèn trần': [[1, 1]] })
})

t.test('a command whose answer was lost may have happened, and is not sent twice', async (t) => {
  cloud.fail('reset', { path: '/control', times: 1 })
  t.match(await rowFor('Đèn trần', { power: 'off' }), { status: 'unconfirmed', reason: /may have happened/ })
  t.equal(cloud.writes.length, 1)
  cloud.fail('reset', { path: '/control', applied: true })
  t.match(await rowFor('Đèn trần', { power: 'off' }), { status: 'confirmed' }, 'unless the state shows that it did')
})

t.test('a command that the cloud turns down has failed, and its later steps are held back', async (t) => {
  const stop = cloud.fail('429', { path: '/control', retryAfter: 7 })
  t.match(await error('control_home', { devices: ['Đèn cây'], brightness: 50 }), /Nothing was sent.*failed.*7 s/s)
  t.equal(cloud.writes.length, 1)
  stop()
})

t.test('a command that got only part of the way is not called failed', async (t) => {
  cloud.fail('slow', { path: '/control', times: 1, delayMs: 0 })
  cloud.fail('429', { path: '/control' })
  t.match(await rowFor('Đèn cây', { brightness: 50 }), { status: 'unconfirmed', reason: /Only part was sent/ })
})

t.test('a rejected project key points to the operator', async (t) => {
  cloud.fail('key-rejected')
  t.match(await refused({ devices: ['Đèn trần'], power: 'off' }), 'operator')
})

t.test('a room costs one command for each lamp, and reads that do not grow with the lamps', async (t) => {
  cloud.timing.applyDelayMs = 0
  const home = await moveIn({ Nhỏ: lamps(2), Lớn: lamps(40) })
  await home.call('get_home')
  for (const [room, count] of Object.entries({ Nhỏ: 2, Lớn: 40 })) {
    const { results } = await home.control({ room, power: 'on' })
    t.equal(results.filter(({ status }) => status === 'confirmed').length, count)
    t.same([cloud.writes.length, cloud.requests.length - count], [count, 3], 'state before and after, and connections')
  }
})

t.test('confirmation polls a location only while something there is pending', async (t) => {
  const { twoHomes } = cloud.users
  const [house, office] = twoHomes.locations
  const home = await signIn(twoHomes)
  twoHomes.device('Đèn sảnh').stuck = true
  const result = await home.control({ devices: ['Quạt cây', 'Đèn sảnh'], power: 'off' })
  t.same(statuses(result), { 'Quạt cây': 'already', 'Đèn sảnh': 'unconfirmed' })
  const paths = stateReads().map(({ path }) => path)
  t.same(new Set(paths), new Set([`/state/${house.uuid}`, `/state/${office.uuid}`]))
  t.equal(paths.filter((path) => path.endsWith(house.uuid)).length, 1)
})

t.test('each device of a large room gets its commands in order', async (t) => {
  const home = await moveIn({ Lớn: lamps(15) })
  await home.control({ room: 'Lớn', brightness: 10 })
  t.same(
    Object.values(sent(cloud)),
    Array(15).fill([
      [1, 1],
      [28, 100],
    ]),
  )
})

for (const generation of generations) {
  const callWith = (client, args, options) => {
    const params = { name: 'control_home', arguments: args }
    return generation === '2026-07-28' ? client.callTool(params, options) : client.callTool(params, undefined, options)
  }

  t.test(`progress counts the devices that have reported, on ${generation}`, async (t) => {
    const { client } = await signIn(demo, { generation })
    const heard: any[] = []
    demo.device('Đèn bếp').stuck = true
    const args = { devices: ['Đèn trần', 'Đèn bếp'], power: 'off' }
    const result = await callWith(client, args, { onprogress: (update) => heard.push(update) })
    t.same(statuses(result.structuredContent), { 'Đèn trần': 'confirmed', 'Đèn bếp': 'unconfirmed' })
    t.same(
      heard.map(({ progress, total }) => [progress, total]),
      [
        [0, 2],
        [1, 2],
      ],
    )
  })

  t.test(`ten devices get a command at a time, and a cancelled call sends no more, on ${generation}`, async (t) => {
    const home = await moveIn({ Lớn: lamps(25) }, { generation })
    cloud.fail('hang', { path: '/control' })
    const cancel = new AbortController()
    const cancelled = callWith(home.client, { room: 'Lớn', brightness: 10 }, { signal: cancel.signal }).catch(
      () => 'cancelled',
    )
    await eventually('ten commands', () => cloud.held === 10)
    cancel.abort()
    t.equal(await cancelled, 'cancelled')
    const audit = await eventually('the audit line', () =>
      gateway.logs.find((line) => line.targets && JSON.stringify(line).includes(home.user.userId)),
    )
    await eventually('the commands to be dropped', () => cloud.held === 0)
    t.same(Object.values(sent(cloud)), Array(10).fill([[1, 1]]), 'no second step overtook a first')
    const count = (status) => audit.targets.filter((target) => target.status === status).length
    t.same([count('unconfirmed'), count('failed')], [10, 15], 'the log tells which may have happened')
  })
}

t.test('a command that the store cannot remember is not sent, and has failed', async (t) => {
  const home = await moveIn({ Gác: lamps(1) })
  const { store } = gateway.app
  store.addMember = () => Promise.reject(storeUnavailable('away'))
  t.teardown(() => delete store.addMember)
  t.match(await home.refused({ room: 'Gác', power: 'on' }), /Nothing was sent.*failed.*its store/s)
})
