import t from 'tap'
import { HOUR } from '../../src/base/time-words.js'
import { bulb, doorSensor, plug } from '../../src/demo/device-templates.js'
import { OFF, ON, startTimedHomes, timeOfDayIn } from '../schedules/household.js'
import { contentsOf, operate } from '../support/operator.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'

const isOfHomes = (key) => /^(home|schedules):/.test(key)
/** What BullMQ keeps of a queue that has no jobs. */
const QUEUE_ITSELF = /^schedules:due:(id|meta|events|marker|stalled-check)$/
/** Gone within seconds, as docs/commands.md says. */
const JUST_SENT = /^home:sent:/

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

t.jobs = 2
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
    await home.choose('Đèn sân', { names: ['đèn của bà'] })
    await home.control({ devices: ['Máy bơm'], power: 'on', duration: '1h' })

    await t.test('no name, uuid or user id is in the clear, in a record or a job', async (t) => {
      const records = await rawRecords(gateway.app, redis)
      const stored = [...records].join()
      for (const part of ['schedules:book', 'schedules:claim', 'home:activity', 'home:last-change', '.start.', '.end.'])
        t.match(stored, part)
      const marks = [userId, email, 'của bà', ...devices.flatMap(({ uuid, record }) => [uuid, record.label])]
      t.same(
        marks.filter((mark) => stored.includes(mark)),
        [],
      )
      const book = [...records.keys()].find((key) => key.startsWith('schedules:book'))
      if (redis) t.equal(await redisCommand(redis, 'TTL', book), -1, 'a trigger may wait for good')
    })

    await t.test('show lists schedules and activity, and stats counts the schedules', async (t) => {
      const [show, stats] = await Promise.all([run('user', 'show', email), run('stats')])
      t.match(show.stdout, /Schedules: 3\n.*power on; runs 20.*repeats.*\n.*waits for a trigger.*\n.*power on; ends 20/)
      t.match(show.stdout, /Latest activity: 5\n.*power on \(ok\): "Máy bơm" confirmed[^]*schedule \w+: power off/)
      t.match(show.stdout, `"Máy bơm" (${pump.uuid}): power on; ends`)
      t.match(show.stdout, /Device choices: 1\n {2}"Đèn sân" \(\w+\): names đèn của bà/)
      t.match(stats.stdout, 'demo: 1 user, 1 connection, 3 schedules')
    })

    await t.test('erase keeps the end, and the records, while the pump does not confirm', async (t) => {
      pump.stuck = true
      t.match(await run('user', 'erase', email, '--yes'), { code: 1, stderr: /1 duration could not be ended/ })
      pump.stuck = false
      const { json } = await run('user', 'show', email, '--json')
      t.match(json, { schedules: { length: 1, 0: { endsAt: String } }, activity: { length: 5 }, choices: [{}] })
    })

    await t.test('erase stops the pump first, and then leaves nothing', async (t) => {
      t.match(await run('user', 'erase', email, '--yes'), { code: 0, stderr: /"step":"end".*"outcome":"ok"/ })
      t.same([home.sentTo('Máy bơm'), pump.get(1)], [[ON, OFF, OFF], [0]])
      const left = [...(await rawRecords(gateway.app, redis)).keys()].filter(
        (key) => !QUEUE_ITSELF.test(key) && !JUST_SENT.test(key),
      )
      t.same(left, [])
      t.notMatch([...(await contentsOf(gateway.app))].join(), userId)
    })
  })
}
