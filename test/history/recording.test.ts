import t from 'tap'
import { bulb, climateSensor, doorSensor, plug, wallSwitch } from '../../src/demo/device-templates.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { householdOf, moveIn, OFF, ON } from './household.js'
import { storedHistory } from './stored.js'

const QUICK = { HISTORY_INTERVAL: '200', CONTROL_CONFIRM_TIMEOUT: '5000' }
const changesOf = ({ history }, index = 0) => history[index].changes.map(({ to }) => to)

t.test('recording, in real time', async (t) => {
  const gateway = await startGateway(t, { env: QUICK })
  const { app, cloud } = gateway
  async function recorded(t, rooms) {
    const home = moveIn(t, gateway, rooms)
    await home.switchOn()
    t.teardown(() => app.history.switchOff(home.caller, home.house.uuid))
    return home
  }

  await t.test('history is off at first: nothing is read, and the tool says how to switch it on', async (t) => {
    const home = moveIn(t, gateway, { Bếp: [bulb('Đèn')] })
    const { ask } = await home.assistant()
    t.match(await ask({ device: 'Đèn' }), { recording: false, history: [], note: `${gateway.url}/account/history` })
    cloud.clearLog()
    await home.handOver()
    t.equal(cloud.requests.length, 1, "a trigger's reading causes no further request")
    t.same(await storedHistory(app, home.user), [])
  })

  await t.test('a reading asks the cloud three things, and an assistant that may only view can ask', async (t) => {
    const home = await recorded(t, { Bếp: [bulb('Đèn')] })
    cloud.clearLog()
    await home.read()
    t.same(new Set(cloud.requests.map(({ path }) => path.split('/')[1])), new Set(['state', 'device', 'thing-status']))
    t.match(await (await home.assistant({ read_only: true })).ask({ device: 'Đèn' }), { history: [{ device: 'Đèn' }] })
  })

  await t.test('it records with no connection, and says which assistant or schedule made a change', async (t) => {
    const home = await recorded(t, { Bếp: [bulb('Đèn')] })
    home.user.device('Đèn').set(ON)
    await home.read()

    const { call, ask } = await home.assistant()
    await call('control_home', { devices: ['Đèn'], power: 'off' })
    await home.read()
    const { schedule } = await call('control_home', { devices: ['Đèn'], power: 'on', at: '+1s' })
    await eventually('the run to end', async () => (await call('get_activity')).activity[0].by === 'schedule')
    await home.read()
    home.user.device('Đèn').set(OFF)
    await home.read()

    const [{ client }] = (await call('get_activity')).activity.filter(({ by }) => by === 'assistant')
    const { changes } = (await ask({ device: 'đèn' })).history[0]
    t.ok(client)
    t.same(
      changes.map(({ to, by }) => [to, by]),
      [
        ['on', undefined],
        ['off', client],
        ['on', `schedule ${schedule.id}`],
        ['off', undefined],
      ],
    )
  })

  await t.test('one failed read is a gap, and a change in it is marked', async (t) => {
    const home = await recorded(t, { Bếp: [bulb('Đèn')] })
    const end = cloud.fail('html', { path: `/state/${home.house.uuid}` })
    const { lastReading } = await eventually('a failed read', async () => {
      const recording = await home.recording()
      return recording.lastReading.interrupted && recording
    })
    home.user.device('Đèn').set(ON)
    await eventually('two whole seconds', () => Date.now() > lastReading.at + 2000)
    end()
    await home.read()

    const answer = await (await home.assistant()).ask({ device: 'Đèn' })
    t.match(answer.history[0].changes, [{ to: 'on', inGap: true }])
    t.match(answer, { gapCount: 2, gaps: [{ why: 'not_watched' }, { why: 'not_watched' }], readEvery: '200 ms' })
    t.match(await app.metrics.registry.metrics(), /history_readings_total\{source="own",outcome="failed"\} [1-9]/)
    t.match(await app.metrics.registry.metrics(), /^iot_mcp_history_homes 1$/m)
  })

  await t.test('hiding a gang or a device on the page erases its past, and stops its recording', async (t) => {
    const home = await recorded(t, { Sân: [wallSwitch('Công tắc', ['Đèn hiên', 'Bơm']), doorSensor('Cửa', 80)] })
    const [gangs, door] = [home.user.device('Công tắc'), home.user.device('Cửa')]
    gangs.set(ON, 1)
    gangs.set(ON, 2)
    await home.read()

    const account = await home.account()
    await account.open('/devices')
    await account.post('devices', { device: `${gangs.uuid}:2`, access: 'hidden', kind: 'auto', names: '' })
    await account.post('devices', { device: door.uuid, access: 'hidden', kind: 'auto', names: '' })
    await home.read()
    const stored = (await storedHistory(app, home.user)).join()
    t.match(stored, `${gangs.uuid}:1:power`)
    t.notMatch(stored, `${gangs.uuid}:2:`)
    t.notMatch(stored, door.uuid)

    const { ask, refused } = await home.assistant()
    t.same(
      (await ask({ room: 'Sân' })).history.map(({ device }) => device),
      ['Đèn hiên'],
    )
    t.match(await refused({ device: door.uuid }), 'was not found')
    await account.post('devices', { device: `${gangs.uuid}:2`, access: 'full', kind: 'auto', names: '' })
    await home.read()
    t.same(changesOf(await ask({ device: 'Bơm' })), [], 'showing it again brings nothing back')
  })

  await t.test(
    'a device that has gone to another account is recorded no more, and its past does not follow it',
    async (t) => {
      const [seller, buyer] = [await recorded(t, { Bếp: [plug('Bơm')] }), await recorded(t, { Kho: [bulb('Đèn')] })]
      const pump = seller.user.device('Bơm')
      pump.set(ON)
      await seller.read()
      const reports = await app.homes.of(seller.caller).forHistory.reports(seller.house.uuid)

      buyer.user.devices.push(...seller.user.devices.splice(0))
      Object.assign(pump.record, { userId: buyer.user.userId, locationId: buyer.house.uuid, groupId: undefined })
      pump.set(OFF)
      // The cloud goes on listing its state under the old home.
      reports.set(pump.uuid, { elements: pump.state, updatedAt: pump.updatedAt })
      await app.history.noteReading(seller.caller, seller.house.uuid, reports, Date.now())
      await Promise.all([seller.read(), buyer.read()])

      const track = (await seller.recording()).hour.series.get(`${pump.uuid}:1:power`)
      t.same(
        track.slice(-2).map(({ value }) => value),
        ['on', 'no_report'],
      )
      t.match(await (await seller.assistant()).refused({ device: pump.uuid }), 'was not found')
      const [row] = (await (await buyer.assistant()).ask({ device: 'Bơm' })).history
      t.same([Object.keys(row.seconds).sort(), row.changes], [['off', 'unknown'], []])
    },
  )

  await t.test('switching it off erases it, and no later reading brings it back', async (t) => {
    const home = await recorded(t, { Bếp: [climateSensor('Nhiệt kế', 28, 70)] })
    await home.read()
    const account = await home.account()
    await account.open('/history')
    await account.post('history', { location: home.house.uuid })
    await home.handOver()
    t.match(await storedHistory(app, home.user), { length: 1, 0: /^history:homes:.*"homes":\[\]/ })
    t.same(await app.store.members('history:recordings'), [])
  })
})

t.test('on Redis, replicas share one read, and a lost job comes back', needsRedis, async (t) => {
  const redis = await startRedis(t)
  const env = { HISTORY_INTERVAL: '400', REDIS_URL: redis.url }
  const first = await startGateway(t, { env })
  const { cloud } = first
  const second = await startGateway(t, { cloud, env: { ...env, BASE_URL: first.url } })
  const home = moveIn(t, first, { Bếp: [bulb('Đèn')] })
  await home.switchOn()

  cloud.clearLog()
  const started = Date.now()
  const reads = () => cloud.requests.filter(({ path }) => path === `/state/${home.house.uuid}`).length
  await eventually('ten reads', () => reads() >= 10)
  t.ok(reads() <= (Date.now() - started) / 400 + 2, 'at most one read in each interval')

  await first.app.close()
  const there = householdOf(t, second, home.user)
  // A job that is running adds the next one, so the queue is emptied until no job is left at all.
  await eventually('the jobs to be lost', async () => {
    const [waiting, active] = ['delayed', 'active'].map((set) => `queue:history:${set}`)
    return (await redisCommand(redis, 'DEL', waiting)) === 1 && (await redisCommand(redis, 'LLEN', active)) === 0
  })
  home.user.device('Đèn').set(ON)
  await there.read()
  t.equal((await there.recording()).hour.series.get(`${home.user.device('Đèn').uuid}:1:power`).at(-1).value, 'on')
})
