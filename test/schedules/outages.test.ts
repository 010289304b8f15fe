import { execFileSync } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { SECOND } from '../../src/base/time-words.js'
import { bulb, gate, plug } from '../../src/demo/device-templates.js'
import { logOf, recovery } from '../faults/cluster.js'
import { controlClock } from '../support/clock.js'
import { eventually } from '../support/eventually.js'
import { gatewayEnv, startCloud, startGateway } from '../support/gateway.js'
import { connect, generations, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { findProgram, needs } from '../support/prerequisites.js'
import { PLAIN_NODE, spawnGateway } from '../support/process.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { OFF, ON } from './household.js'
import { callsWith, clockAhead, moveInto } from './replicas.js'

const cloud = await startCloud(t)

/** `fill` makes the store refuse writes, `makeRoom` ends that, and `skipMinute` moves the gateway's clock. */
async function offAlwaysGoesOut(t, gateway, { fill, makeRoom, skipMinute }) {
  const fans = generations.map((generation) => plug(`Quạt ${generation}`, { on: true }))
  const devices = [plug('Bơm'), plug('Sưởi', { on: true }), bulb('Đèn'), gate('Cổng'), ...fans]
  const home = await moveInto(gateway, cloud, devices)
  const withDoors = callsWith(await tokenFor(gateway, { email: home.user.email, allow_unlock: true }))
  await home.control(gateway, { devices: ['Bơm'], power: 'on', duration: '1m' })
  await withDoors.control(gateway, { devices: ['Cổng'], cover: 'open', duration: '1m' })
  await home.control(gateway, { devices: ['Sưởi'], power: 'off', duration: '1m' })
  await home.control(gateway, { devices: ['Đèn'], power: 'on', at: '+1m' })

  await fill()
  await eventually('/ready to fail', async () => (await fetch(`${gateway.url}/ready`)).status === 503)
  for (const generation of generations) {
    const client = await connect(t, gateway, { generation, token: home.token })
    const control = (args) => client.callTool({ name: 'control_home', arguments: args })
    const { structuredContent } = await control({ devices: [`Quạt ${generation}`], power: 'off' })
    t.match(structuredContent, { results: [{ status: 'confirmed' }] }, `a new client of ${generation} switches off`)
    t.match(await control({ devices: ['Đèn'], power: 'on', duration: '1h' }), { isError: true }, 'and sets no timer')
  }

  await skipMinute()
  await Promise.all([home.untilSent('Bơm', 2), home.untilSent('Cổng', 2)])
  await sleep(SECOND)
  t.same([home.user.device('Bơm').get(1), home.user.device('Cổng').get(2)[0]], [[0], 0], 'due stops are swept')
  t.same(['Sưởi', 'Đèn'].map(home.sentTo), [[OFF], []], 'nothing is started')

  await makeRoom()
  await recovery(gateway)
  await eventually('the rest to run', async () => (await home.pending(gateway)).length === 0)
  t.same(['Sưởi', 'Đèn'].map(home.sentTo), [[OFF, ON], [ON]], 'what had to wait runs afterwards')
  t.same(home.user.device('Bơm').get(1), [0])
}

await t.test('a Redis that is full', needsRedis, async (t) => {
  const [redis, clock] = [await startRedis(t), controlClock(t)]
  await offAlwaysGoesOut(t, await startGateway(t, { cloud, env: { REDIS_URL: redis.url } }), {
    fill: () => redisCommand(redis, 'CONFIG', 'SET', 'maxmemory', '1'),
    makeRoom: () => redisCommand(redis, 'CONFIG', 'SET', 'maxmemory', '0'),
    skipMinute: () => clock.advance(60 * SECOND),
  })
})

t.jobs = 3

t.test('an embedded store that cannot be written', needs('prlimit', findProgram('prlimit')), async (t) => {
  // Under coverage, tap's loader would end the process at the signal that a refused write raises.
  const gateway = await spawnGateway(t, await gatewayEnv(t, cloud), { ...clockAhead(0), node: PLAIN_NODE })
  const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${gateway.child.pid}`, `--fsize=${bytes}:`])
  await offAlwaysGoesOut(t, gateway, {
    fill: () => limitFiles(1),
    makeRoom: () => limitFiles('unlimited'),
    skipMinute: () => gateway.child.kill('SIGUSR2'),
  })
})

t.test('ends run within 10 s after Redis is back', needsRedis, async (t) => {
  const redis = await startRedis(t, { args: ['--appendfsync', 'always'] })
  const gateway = await startGateway(t, { cloud, env: { REDIS_URL: redis.url } })
  const [waiting, caught] = [
    await moveInto(gateway, cloud, [plug('Bơm')]),
    await moveInto(gateway, cloud, [plug('Bơm')]),
  ]
  await waiting.control(gateway, { devices: ['Bơm'], power: 'on', duration: '9s' })
  await caught.control(gateway, { devices: ['Bơm'], power: 'on', duration: '4s' })
  // The outage finds one end's job at work, and the other's still waiting.
  const path = `/device/${caught.user.userId}`
  cloud.fail('slow', { path, times: 1, delayMs: 2000 })
  await eventually('the first end to begin', async () => cloud.held)
  await redis.stop()
  await sleep(8 * SECOND)
  await redis.start()
  await Promise.all([waiting, caught].map((home) => home.untilSent('Bơm', 2, 10 * SECOND)))
  t.same([waiting.sentTo('Bơm'), caught.sentTo('Bơm')], Array(2).fill([ON, OFF]))
})

t.test("a replica whose clock is 400 s ahead ends nobody's timer early", needsRedis, async (t) => {
  const env = await gatewayEnv(t, cloud, { REDIS_URL: (await startRedis(t)).url })
  const [right, ahead] = await Promise.all([
    startGateway(t, { cloud, env: { ...env, PORT: `${await freePort()}` } }),
    spawnGateway(t, env, clockAhead(400 * SECOND)),
  ])
  const home = await moveInto(right, cloud, [plug('Bơm'), plug('Sưởi'), bulb('Đèn')])
  await home.control(right, { devices: ['Bơm'], power: 'on', duration: '5m' })
  await home.control(right, { devices: ['Sưởi'], power: 'on', at: '+5m' })
  const askedAt = Date.now()
  const { schedule } = await home.control(ahead, { devices: ['Đèn'], power: 'on', duration: '3s' })
  t.ok(Date.parse(schedule.endsAt) - askedAt < 60 * SECOND, "its own timers go by Redis's time")
  await home.untilSent('Đèn', 2)
  t.ok(Date.now() - askedAt >= 3 * SECOND)
  t.same(['Bơm', 'Sưởi', 'Đèn'].map(home.sentTo), [[ON], [], [ON, OFF]])
  t.match(
    logOf(ahead)
      .map(({ msg }) => msg)
      .join(),
    "400 s ahead of Redis's",
  )
})
