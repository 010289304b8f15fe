import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { MINUTE, SECOND } from '../../src/base/time-words.js'
import { bulb, doorSensor, plug } from '../../src/demo/device-templates.js'
import { limits } from '../../src/schedules/limits.js'
import { storeUnavailable } from '../../src/store/store.js'
import { controlClock } from '../support/clock.js'
import { eventually } from '../support/eventually.js'
import { startCloud, startGateway } from '../support/gateway.js'
import { tokenFor } from '../support/mcp.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { OFF, ON } from './household.js'
import { callsWith, closeGateway, holdNextWrite, meddleWithRecords, moveInto } from './replicas.js'

const OPEN = [51, 1]
const SETTINGS = { WATCH_INTERVAL: '200', CONTROL_CONFIRM_TIMEOUT: '5000', ACCESS_TOKEN_TTL: '86400' }
const { advance: skip } = controlClock(t)
const cloud = await startCloud(t)

/** Gives a function that starts one more gateway on the same store. */
function oneStore(redis?) {
  let env: object = { ...SETTINGS, ...(redis && { REDIS_URL: redis.url }) }
  return async (t) => {
    const gateway = await startGateway(t, { cloud, env })
    env = { BASE_URL: gateway.env.BASE_URL, DATA_DIR: gateway.env.DATA_DIR, ...env }
    return gateway
  }
}

const pumpFor = (duration, more = {}) => ({ devices: ['Bơm'], power: 'on', duration, ...more })
const untilOver = (home, gateway) => eventually('nothing to be pending', async () => !(await home.pending(gateway))[0])

/** `a` and `b` are two replicas, or the same gateway twice. */
async function losesNothing(t, a, b) {
  const logs = () => [...new Set([a, b])].flatMap((gateway) => gateway.logs)
  const onBoth = (meddle) => [...new Set([a, b])].map(meddle)

  await t.test('a write that arrives 8 s late erases neither an end nor a cancel', async (t) => {
    const home = await moveInto(a, cloud, [plug('Bơm'), bulb('Đèn'), plug('Sưởi'), doorSensor('Cửa', 90)])
    const trigger = await home.control(b, { devices: ['Sưởi'], power: 'on', whenDevice: 'Cửa', when: 'contact=open' })
    const write = holdNextWrite(a, home)
    const late = home.control(a, { devices: ['Đèn'], power: 'on', at: '+5s' })
    await write.untilHeld()
    await home.control(b, pumpFor('1m'))
    await home.call(b, 'cancel_schedule', { id: trigger.schedule.id })
    skip(8 * SECOND)
    write.release()
    await late
    await home.untilSent('Đèn', 1)
    home.user.device('Cửa').set(OPEN)
    skip(MINUTE)
    await untilOver(home, b)
    t.same(['Bơm', 'Đèn', 'Sưởi'].map(home.sentTo), [[ON, OFF], [ON], []])
  })

  await t.test('a timer whose own write arrives after its end is due still ends', async (t) => {
    const home = await moveInto(a, cloud, [plug('Bơm')])
    const write = holdNextWrite(a, home)
    const late = home.control(a, pumpFor('3s'))
    await write.untilHeld()
    skip(8 * SECOND)
    // Its job runs now, and finds no record.
    await sleep(1000)
    write.release()
    await late
    await home.untilSent('Bơm', 2)
    t.same(home.sentTo('Bơm'), [ON, OFF])
  })

  await t.test('a cancel of one device of two holds, although the claim is on its way', async (t) => {
    const home = await moveInto(a, cloud, [plug('Bơm'), plug('Sưởi')])
    await home.control(a, { devices: ['Bơm', 'Sưởi'], power: 'on', at: '+1m' })
    let cancelled
    const restores = onBoth((gateway) =>
      meddleWithRecords(gateway, home, async (write) => {
        for (const restore of restores) restore()
        cancelled = await home.call(b, 'cancel_schedule', { device: 'Sưởi' })
        return write()
      }),
    ) as (() => void)[]
    skip(MINUTE)
    await untilOver(home, b)
    t.same([cancelled.cancelled.length, cancelled.note], [1, undefined])
    t.same(['Bơm', 'Sưởi'].map(home.sentTo), [[ON], []])
    await eventually('the audit line', () => home.audited(logs()).length)
    t.same(home.audited(logs()), ['start ok'])
  })

  await t.test('a cancel that meets a restart waits for it, and says what still runs', async (t) => {
    const home = await moveInto(a, cloud, [plug('Bơm')])
    const { schedule } = await home.control(a, pumpFor('1h'))
    await home.control(a, { devices: ['Bơm'], power: 'off', duration: '1m' })
    cloud.fail('slow', { path: '/control', times: 1, delayMs: 1000 })
    skip(MINUTE)
    await eventually('the restart to be on its way', () => cloud.held)
    const { note } = await home.call(b, 'cancel_schedule', { id: schedule.id })
    t.same(home.user.device('Bơm').get(1), [1])
    t.match(note, '"Bơm" stays as it is now: nothing will put it back. A run had already begun')
  })

  await t.test('an identical request from a second connection outlives the first connection', async (t) => {
    const home = await moveInto(a, cloud, [plug('Bơm')])
    const [first] = await a.app.connections.list('demo', home.user.userId)
    const second = callsWith(await tokenFor(b, { email: home.user.email }))
    const request = pumpFor('1m', { at: '+10m' })
    const { schedule } = await home.control(a, request)
    t.equal((await second.control(b, request)).schedule.id, schedule.id)
    await a.app.connections.end(first.id)
    skip(10 * MINUTE)
    await eventually('the start', () => home.audited(logs()).length)
    skip(MINUTE)
    await untilOver(second, b)
    t.same(home.sentTo('Bơm'), [ON, OFF])
  })

  await t.test('a clock that is set back blinds no trigger', async (t) => {
    const home = await moveInto(a, cloud, [bulb('Đèn'), doorSensor('Cửa', 90)])
    await home.control(a, { devices: ['Đèn'], power: 'on', whenDevice: 'Cửa', when: 'contact=open' })
    // Each sweep has seen the clock where it was.
    await sleep(3500)
    skip(-400 * SECOND)
    t.teardown(() => skip(400 * SECOND))
    // A poll that was under way is over, and the next one lies 400 s ahead.
    await sleep(500)
    home.user.device('Cửa').set(OPEN)
    await home.untilSent('Đèn', 1, 15 * SECOND)
    t.same(home.sentTo('Đèn'), [ON])
  })

  for (const [what, request, lines] of [
    ['a start', { devices: ['Bơm'], power: 'on', at: '+1m' }, ['start interrupted']],
    ['an "off"', { devices: ['Bơm'], power: 'off', at: '+1m' }, ['start ok']],
    ['an end', pumpFor('1m'), ['end interrupted', 'end ok']],
  ] as const) {
    await t.test(`${what} has no second audit line from a replica that was taken for dead`, async (t) => {
      const home = await moveInto(a, cloud, [plug('Bơm'), bulb('Đèn')])
      const { schedule } = await home.control(a, request)
      const sentBefore = home.sentTo('Bơm').length
      // The write of its outcome hangs, and then fails in a way that does not tell whether it was stored.
      let wake
      const restores = onBoth((gateway) =>
        meddleWithRecords(gateway, home, async (write) => {
          if (home.sentTo('Bơm').length === sentBefore) return write()
          for (const restore of restores) restore()
          await new Promise((resolve) => (wake = resolve))
          throw storeUnavailable('away')
        }),
      ) as (() => void)[]
      skip(MINUTE)
      await eventually('the write to hang', () => wake)
      await home.control(b, { devices: ['Đèn'], power: 'on', at: '+10s' })
      skip(limits.sendingMs + SECOND)
      await eventually('the takeover', () => home.audited(logs(), schedule.id).length >= lines.length)
      wake()
      await sleep(1500)
      t.same(home.audited(logs(), schedule.id).toSorted(), lines)
    })
  }
}

await t.test('on the embedded store', async (t) => {
  const gateway = await oneStore()(t)
  await losesNothing(t, gateway, gateway)

  await t.test('a plain "on" whose outcome is never stored keeps the pump its end', async (t) => {
    const home = await moveInto(gateway, cloud, [plug('Bơm')])
    await home.control(gateway, pumpFor('10m'))
    await home.control(gateway, { devices: ['Bơm'], power: 'off', duration: '1m' })
    const write = holdNextWrite(gateway, home, () => home.sentTo('Bơm').length === 3)
    const stalled = home.control(gateway, { devices: ['Bơm'], power: 'on' })
    await write.untilHeld()
    for (const count of [1, 2]) {
      skip(5 * MINUTE)
      await eventually('an end', () => home.audited(gateway.logs).length >= count)
    }
    t.same(home.user.device('Bơm').get(1), [0])
    write.release()
    await stalled
  })

  for (const duration of [undefined, '30m']) {
    await t.test(`undoing "off"${duration ? ' for a while' : ''} does not outrun a pump's until`, async (t) => {
      const home = await moveInto(gateway, cloud, [plug('Bơm'), doorSensor('Phao', 90)])
      const until = { device: 'Phao', state: 'contact=open' }
      await home.call(gateway, 'save_routine', { name: 'Bể', steps: [{ devices: ['Bơm'], power: 'on' }], until })
      await home.call(gateway, 'activate_scene', { scene: 'Bể' })
      await home.control(gateway, { devices: ['Bơm'], power: 'off', duration })
      home.user.device('Phao').set(OPEN)
      await sleep(1000)
      await home.attempt(gateway, 'undo')
      await eventually('the pump to be off', () => home.user.device('Bơm').get(1)[0] === 0)
      t.same(home.user.device('Bơm').get(1), [0])
    })
  }
})

await t.test('on Redis, with two replicas', needsRedis, async (t) => {
  const addGateway = oneStore(await startRedis(t))
  await losesNothing(t, await addGateway(t), await addGateway(t))
})

await t.test("when BullMQ's delayed set is deleted", needsRedis, async (t) => {
  const redis = await startRedis(t)
  const addGateway = oneStore(redis)
  let gateway = await addGateway(t)
  const cures = {
    'a restart': async () => void (await closeGateway(gateway), (gateway = await addGateway(t))),
    // This key stands for the pause between two sweeps, which Redis counts in real time.
    'the next sweep': () => redisCommand(redis, 'DEL', 'routines:swept'),
  }
  for (const [name, cure] of Object.entries(cures)) {
    await t.test(`${name} brings back an end, a start and a trigger`, async (t) => {
      const home = await moveInto(gateway, cloud, [plug('Bơm'), plug('Sưởi'), bulb('Đèn'), doorSensor('Cửa', 90)])
      await home.control(gateway, pumpFor('1m'))
      await home.control(gateway, { devices: ['Sưởi'], power: 'on', at: '+1m' })
      await home.control(gateway, { devices: ['Đèn'], power: 'on', whenDevice: 'Cửa', when: 'contact=open' })
      await redisCommand(redis, 'SET', 'routines:swept', '1')
      // A job that is running adds its successor, so this goes on until there is none.
      await eventually('all jobs to be lost', async () => {
        await sleep(500)
        return (await redisCommand(redis, 'DEL', 'queue:routines:delayed')) === 0
      })
      home.user.device('Cửa').set(OPEN)
      skip(MINUTE)
      await sleep(600)
      t.same(['Bơm', 'Sưởi', 'Đèn'].map(home.sentTo), [[ON], [], []], 'nothing runs without its job')
      await cure()
      await untilOver(home, gateway)
      t.same(['Bơm', 'Sưởi', 'Đèn'].map(home.sentTo), [[ON, OFF], [ON], [ON]])
    })
  }
})
