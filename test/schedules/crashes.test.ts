import t from 'tap'
import { MINUTE } from '../../src/base/time-words.js'
import { bulb, doorSensor, plug } from '../../src/demo/device-templates.js'
import { logOf, recovery } from '../faults/cluster.js'
import { eventually } from '../support/eventually.js'
import { gatewayEnv, startCloud } from '../support/gateway.js'
import { postModern, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { spawnGateway } from '../support/process.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { OFF, ON } from './household.js'
import { clockAhead, moveInto } from './replicas.js'

const PATIENCE_MS = 60_000

/** A gateway process with a start under way: the cloud has taken the heater's command, and has not answered. */
async function midRun(t, settings = {}) {
  const cloud = await startCloud(t)
  const user = cloud.addUser()
  user.addLocation().addRoom('Sân', [plug('Bơm'), plug('Sưởi'), bulb('Đèn'), bulb('Đèn ngủ')])
  const env = await gatewayEnv(t, cloud, settings)
  const first = await spawnGateway(t, env)
  const token = await tokenFor(first, { email: user.email })

  async function switchOn({ url }, label, timing) {
    const params = { name: 'control_home', arguments: { devices: [label], power: 'on', ...timing } }
    const answer = await (await postModern(`${url}/mcp`, token, 'tools/call', params)).text()
    if (!answer.includes('"schedule":{"id"')) throw new Error(answer)
  }
  const sentTo = (label) => cloud.commands.filter((one) => one.label === label).map(({ command }) => command)
  const runOf = (gateway, label, outcome) =>
    eventually(
      `a run of ${label} that is ${outcome}`,
      () =>
        logOf(gateway).find(
          (line) => line.step && line.outcome === outcome && line.targets[0].uuid === user.device(label).uuid,
        ),
      PATIENCE_MS,
    )

  cloud.fail('hang', { path: '/control', times: 1, applied: true })
  await switchOn(first, 'Sưởi', { at: '+1s' })
  await eventually('the start to be sent', () => cloud.held)
  return { cloud, user, env, first, switchOn, sentTo, runOf }
}

/** Kills the first gateway between a start and its end, with more work due, while the cloud is down. */
async function killAndTakeOver(t, { cloud, user, first, switchOn, sentTo, runOf }, takeOver) {
  await switchOn(first, 'Bơm', { duration: '3s' })
  await switchOn(first, 'Đèn', { at: '+3s' })
  const heal = cloud.fail('500')
  await first.stop('SIGKILL')
  const next = await takeOver()

  await runOf(next, 'Bơm', 'retrying')
  t.same(user.device('Bơm').get(1), [1], 'the end is due while the cloud is down')
  heal()
  await Promise.all([runOf(next, 'Bơm', 'ok'), runOf(next, 'Đèn', 'ok'), runOf(next, 'Sưởi', 'interrupted')])
  t.same([sentTo('Bơm'), user.device('Bơm').get(1)], [[ON, OFF], [0]], 'the pump stops')
  t.same(sentTo('Đèn'), [ON], 'the start that was due runs once')
  t.same(sentTo('Sưởi'), [ON], 'the start that was under way is not sent again')
  const startsOf = (label) =>
    [first, next]
      .flatMap(logOf)
      .filter(({ step, targets }) => step === 'start' && targets[0].uuid === user.device(label).uuid)
  t.same([startsOf('Đèn').length, startsOf('Sưởi').length], [1, 1], 'each start has one audit line')

  cloud.timing.applyDelayMs = 500
  await switchOn(next, 'Đèn ngủ', { at: '+1s' })
  await eventually('the last start', () => sentTo('Đèn ngủ').length)
  t.equal(await next.stop('SIGTERM'), 0)
  t.match(await runOf(next, 'Đèn ngủ', 'ok'), { targets: [{ status: 'confirmed' }] }, 'a shutdown lets a run finish')
}

t.jobs = 3

t.test('on the embedded store, a gateway is killed and started again', async (t) => {
  const scene = await midRun(t)
  await killAndTakeOver(t, scene, () => spawnGateway(t, scene.env))
})

t.test('on Redis, a replica is lost, and Redis restarts under the other', needsRedis, async (t) => {
  const redis = await startRedis(t)
  // The start must still hang once the other replica is up.
  const scene = await midRun(t, { REDIS_URL: redis.url, IOT_API_TIMEOUT: '120000' })
  const other = await spawnGateway(t, { ...scene.env, PORT: `${await freePort()}` })
  await killAndTakeOver(t, scene, async () => {
    await redis.stop()
    await redis.start()
    await recovery(other)
    return other
  })
})

t.test('a gateway is killed in a wait, in a `for`, in an `until`, and while it switches off', async (t) => {
  const cloud = await startCloud(t)
  const env = await gatewayEnv(t, cloud, { WATCH_INTERVAL: '200', IOT_API_TIMEOUT: '120000' })
  const first = await spawnGateway(t, env)
  const newHome = () => moveInto(first, cloud, [plug('Bơm'), bulb('Đèn'), doorSensor('Phao', 90)])
  const homes = await Promise.all(Array.from({ length: 6 }, newHome))
  const [inWait, inFor, inUntil, inLongUntil, inEnd, inOff] = homes as any[]
  const pumpOn = { devices: ['Bơm'], power: 'on' }
  const isOpen = { device: 'Phao', state: 'contact=open' }
  async function runNow(home, routine) {
    await home.call(first, 'save_routine', { name: 'Tưới', ...routine })
    await home.call(first, 'activate_scene', { scene: 'Tưới' })
  }

  const laterSteps = [
    { at: '+2m', devices: ['Đèn'], power: 'on' },
    { at: '+3m', devices: ['Bơm'], power: 'off' },
  ]
  await runNow(inWait, { steps: [pumpOn, ...laterSteps] })
  await inFor.call(first, 'save_routine', { name: 'Cạn', when: { ...isOpen, for: '3m' }, steps: [pumpOn] })
  inFor.user.device('Phao').set([51, 1])
  await runNow(inUntil, { steps: [pumpOn], until: isOpen })
  await runNow(inLongUntil, { steps: [{ ...pumpOn, duration: '3m' }], until: isOpen })

  // Neither "off" reaches its pump, and the gateway dies before it can tell.
  inOff.user.device('Bơm').set(ON)
  await inEnd.control(first, { ...pumpOn, duration: '5s' })
  cloud.fail('hang', { path: '/control', times: 2 })
  await inOff.control(first, { devices: ['Bơm'], power: 'off', at: '+1s' })
  await eventually('both to be on their way', () => cloud.held === 2)
  await first.stop('SIGKILL')

  const next = await spawnGateway(t, env, clockAhead(MINUTE))
  const auditOf = (home) => home.audited([first, next].flatMap(logOf))
  const untilAudited = (home, count) => eventually(`${count} audit lines`, () => auditOf(home).length >= count)
  const pumps = () => homes.map(({ user }) => user.device('Bơm').get(1)[0])
  await Promise.all([untilAudited(inEnd, 2), untilAudited(inOff, 1)])
  t.same(pumps(), [1, 0, 1, 1, 0, 0], 'after a minute, only the two that were being switched off have changed')

  inUntil.user.device('Phao').set([51, 1])
  await untilAudited(inUntil, 2)
  next.child.kill('SIGUSR2')
  await untilAudited(inWait, 2)
  t.same(pumps(), [1, 0, 0, 1, 0, 0], 'after two minutes')
  next.child.kill('SIGUSR2')
  await Promise.all([untilAudited(inWait, 4), untilAudited(inFor, 1), untilAudited(inLongUntil, 2)])
  t.same(pumps(), [0, 1, 0, 0, 0, 0], 'after three minutes')

  t.same(
    [inWait, inFor, inUntil, inLongUntil].map((home) => home.sentTo('Bơm')),
    [[ON, OFF], [ON], [ON, OFF], [ON, OFF]],
  )
  t.same(inWait.sentTo('Đèn'), [ON])
  t.same(
    homes.map((home) => auditOf(home).toSorted()),
    [
      ['end ok', 'start ok', 'start ok', 'start ok'],
      ['start ok'],
      ['end ok', 'start ok'],
      ['end ok', 'start ok'],
      ['end interrupted', 'end ok'],
      ['start ok'],
    ],
    'each step and each try of an end has one audit line',
  )
})
