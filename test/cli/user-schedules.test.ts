import t from 'tap'
import { HOUR } from '../../src/base/time-words.js'
import { bulb, doorSensor, plug } from '../../src/demo/device-templates.js'
import { OFF, ON, startTimedHomes, timeOfDayIn } from '../schedules/household.js'
import { chooseClock } from '../schedules/plans.js'
import { contentsOf, operate } from '../support/operator.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'

const isOfHomes = (key) => /^(home|schedules|routines|queue:routines)(:|$)/.test(key)
/** What BullMQ keeps of a queue that has no jobs. */
const QUEUE_ITSELF = /^(schedules:due|queue:routines):(id|meta|events|marker|stalled-check)$|^routines:swept$/
/** No job is removed. One that finds no record is gone within a day, and its id tells nothing of the user. */
const SPARE_JOBS = /^queue:routines(:delayed|:wait|:[\w-]{22}\.(due|look)@\d+)?$/
/** Gone within seconds, as docs/commands.md says. */
const JUST_SENT = /^(home:sent|routines:extra-reads):/

/** The keys of homes and schedules, with all that a copy of the store would show of them. */
async function rawRecords({ store }, redis): Promise<Map<string, string>> {
  if (!redis) return new Map([...(await contentsOf({ store, keyring: undefined }))].filter(([key]) => isOfHomes(key)))
  const reads = { string: ['GET'], hash: ['HGETALL'], zset: ['ZRANGE', 0, -1], stream: ['XRANGE', '-', '+'] }
  const keys = (await redisCommand(redis, 'KEYS', '*')).filter(isOfHomes)
  const read = async (key) => {
    const [name, ...args] = reads[await redisCommand(redis, 'TYPE', key)] ?? ['DUMP']
    return [key, String(await redisCommand(redis, name, key, ...args))] as const
  }
  return new Map(await Promise.all(keys.map(read)))
}

for (const kind of ['the embedded store', 'Redis']) {
  t.test(`a user with schedules, on ${kind}`, kind === 'Redis' ? needsRedis : {}, async (t) => {
    const redis = kind === 'Redis' ? await startRedis(t) : undefined
    const env = { WATCH_INTERVAL: '600000', CONTROL_CONFIRM_TIMEOUT: '1500', ...(redis && { REDIS_URL: redis.url }) }
    const { gateway, moveIn } = await startTimedHomes(t, env)
    const run = (...args) => operate(t, gateway.env, args)
    const home = await moveIn({ Sân: [plug('Máy bơm'), bulb('Đèn sân'), doorSensor('Cửa sau', 50)] })
    const { email, userId, devices } = home.user
    const pump = home.user.device('Máy bơm')

    await home.control({ devices: ['Đèn sân'], power: 'off', at: '+1s' })
    await home.runs()
    await home.control({ devices: ['Đèn sân'], power: 'on', at: timeOfDayIn(2 * HOUR), repeat: 'daily' })
    await home.control({ devices: ['Đèn sân'], power: 'on', whenDevice: 'Cửa sau', when: 'contact=open' })
    await home.call('save_routine', { name: 'Tưới', steps: [{ devices: ['Máy bơm'], power: 'on', duration: '5m' }] })
    await chooseClock(gateway, home.user, home.house, {
      zone: 'Asia/Bangkok',
      place: { latitude: 13.75, longitude: 100.5 },
    })
    await home.choose('Đèn sân', { names: ['đèn của bà'] })
    await home.control({ devices: ['Máy bơm'], power: 'on', duration: '1h' })

    await t.test('no name, uuid or user id is in the clear, in a record or a job', async (t) => {
      const records = await rawRecords(gateway.app, redis)
      const stored = [...records].join()
      for (const part of ['routines:record', 'home:clocks', 'home:activity', 'home:last-change', '.due@', '.look@'])
        t.match(stored, part)
      const marks = [
        userId,
        email,
        'của bà',
        'Tưới',
        'Bangkok',
        ...devices.flatMap(({ uuid, record }) => [uuid, record.label]),
      ]
      t.same(
        marks.filter((mark) => stored.includes(mark)),
        [],
      )
      const record = [...records.keys()].find((key) => key.startsWith('routines:record'))
      if (redis) t.equal(await redisCommand(redis, 'TTL', record), -1, 'a trigger may wait for good')
    })

    await t.test('show lists schedules and activity, and stats counts the schedules', async (t) => {
      const [show, stats] = await Promise.all([run('user', 'show', email), run('stats')])
      t.match(show.stdout, /Schedules: 4\n.*power on; ends 20.*\n.*power on; runs 20.*repeats.*\n.*waits for a trigger/)
      t.match(show.stdout, /"Tưới": "Máy bơm" \(\w+\): power on; runs on request/)
      t.match(show.stdout, /Time zones and places: 1\n {2}\w+: zone Asia\/Bangkok; place 13.75,100.5/)
      t.match(show.stdout, /Latest activity: 6\n.*power on \(ok\): "Máy bơm" confirmed[^]*schedule \w+: power off/)
      t.match(show.stdout, `"Máy bơm" (${pump.uuid}): power on; ends`)
      t.match(show.stdout, /Device choices: 1\n {2}"Đèn sân" \(\w+\): names đèn của bà/)
      t.match(stats.stdout, 'demo: 1 user, 1 connection, 4 schedules')
    })

    await t.test('erase does not restart a heater that is off for a while', async (t) => {
      const other = await moveIn({ Tắm: [plug('Máy sưởi', { on: true })] })
      await other.control({ devices: ['Máy sưởi'], power: 'off', duration: '7d' })
      t.match(await run('user', 'erase', other.user.email, '--yes'), { code: 0 })
      t.same(other.sentTo('Máy sưởi'), [OFF])
    })

    await t.test('erase keeps the end, and the records, while the pump does not confirm', async (t) => {
      pump.stuck = true
      t.match(await run('user', 'erase', email, '--yes'), { code: 1, stderr: /1 duration could not be ended/ })
      const { json } = await run('user', 'show', email, '--json')
      t.match(json, {
        schedules: { length: 1, 0: { endsAt: String } },
        choices: [{}],
        clocks: [{ zone: 'Asia/Bangkok' }],
      })
      t.match(json.activity[0], { outcome: 'retrying' })
    })

    await t.test('erase stops the pump first, and then leaves nothing', async (t) => {
      // Otherwise the gateway's own next try could come first.
      await gateway.app.queues.drain()
      pump.stuck = false
      t.match(await run('user', 'erase', email, '--yes'), { code: 0, stderr: /"step":"end".*"outcome":"ok"/ })
      const [start, ...tries] = home.sentTo('Máy bơm')
      t.same([start, new Set(tries.map(String)), pump.get(1)], [ON, new Set([String(OFF)]), [0]])
      const left = [...(await rawRecords(gateway.app, redis)).keys()].filter(
        (key) => !QUEUE_ITSELF.test(key) && !SPARE_JOBS.test(key) && !JUST_SENT.test(key),
      )
      t.same(left, [])
      t.notMatch([...(await contentsOf(gateway.app))].join(), userId)
    })
  })
}
