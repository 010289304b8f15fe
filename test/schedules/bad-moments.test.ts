// The cloud, the store or the maker's app changes between the request and its run.
import t from 'tap'
import { bulb, gate, plug } from '../../src/demo/device-templates.js'
import { storeUnavailable } from '../../src/store/store.js'
import { eventually } from '../support/eventually.js'
import { OFF, ON, startTimedHomes } from './household.js'
import { meddleWithRecords } from './replicas.js'

const { gateway, cloud, moveIn } = await startTimedHomes(t)
const statuses = ({ results }) => Object.fromEntries(results.map(({ name, status }) => [name, status]))
const refuseWrites = ({ user }) =>
  meddleWithRecords(gateway, { owner: { projectId: 'demo', userId: user.userId } }, async () => {
    throw storeUnavailable('away')
  })
t.jobs = 4

t.test('a scene that cannot be read when it is due runs once the cloud is back', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  home.house.addScene('Về nhà', [[home.user.device('Đèn'), ON]])
  await home.call('activate_scene', { scene: 'Về nhà', at: '+2s' })
  const path = `/smart/${home.user.userId}`
  const reads = () => cloud.requests.filter((request) => request.path.startsWith(path)).length
  const [before, mend] = [reads(), cloud.fail('500', { path })]
  await eventually('the run to be tried again', () => reads() > before + 3, 30_000)
  t.same(home.user.device('Đèn').get(1), [0])
  mend()
  t.match(await home.runs(), [{ outcome: 'ok' }])
  await eventually('the lamp to light', () => home.user.device('Đèn').get(1)[0] === 1)
})

t.test('a scene that was deleted in the app fails, and is not tried again', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  home.house.addScene('Về nhà', [[home.user.device('Đèn'), ON]])
  await home.call('activate_scene', { scene: 'Về nhà', at: '+2s' })
  home.house.scenes.length = 0
  t.match(await home.runs(), [{ outcome: 'failed' }])
  t.same([await home.pending(), home.user.device('Đèn').get(1)], [[], [0]])
})

t.test('a scene that has gained a gate does not run, and leaves its devices free', async (t) => {
  const home = await moveIn({ Sân: [bulb('Đèn'), gate('Cổng')] })
  const [lamp, door] = ['Đèn', 'Cổng'].map((label) => home.user.device(label))
  home.house.addScene('Về nhà', [[lamp, ON]])
  await home.call('activate_scene', { scene: 'Về nhà', at: '+2s', duration: '1m' })
  home.house.scenes.length = 0
  home.house.addScene('Về nhà', [
    [lamp, ON],
    [door, [2, 1]],
  ])
  t.not((await home.runs())[0].outcome, 'ok')
  t.same([lamp.get(1), door.get(2)[0]], [[0], 0])
  t.same(statuses(await home.control({ devices: ['Đèn'], power: 'on' })), { Đèn: 'confirmed' })
})

t.test('while a timer cannot be changed in the store, its pump is only switched off', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm', { on: true })] })
  await home.control({ devices: ['Bơm'], power: 'off', duration: '1h' })
  t.teardown(refuseWrites(home))
  await home.client.callTool({ name: 'control_home', arguments: { devices: ['Bơm'], power: 'on' } })
  t.same(home.sentTo('Bơm'), [OFF])
})

for (const [power, expected] of [
  ['on', [ON, OFF]],
  ['off', [OFF]],
] as const) {
  t.test(`while the store refuses writes, undoing a timed "${power}" can only switch off`, async (t) => {
    const home = await moveIn({ Sân: [plug('Bơm', { on: power === 'off' })] })
    await home.control({ devices: ['Bơm'], power, duration: '1h' })
    t.teardown(refuseWrites(home))
    await home.client.callTool({ name: 'undo', arguments: {} })
    t.same(home.sentTo('Bơm'), expected)
  })
}
