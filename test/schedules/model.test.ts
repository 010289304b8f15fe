// Random requests against a reference model. For other seeds and more of them:
// MODEL_SEED=1000 MODEL_HOMES=40 MODEL_TICKS=60 npm test -- test/schedules/model.test.ts
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { now } from '../../src/base/clock.js'
import { HOUR, SECOND } from '../../src/base/time-words.js'
import { limits } from '../../src/schedules/limits.js'
import { readRecord } from '../../src/schedules/storage/schedule-store.js'
import { wakeTimeOf } from '../../src/schedules/storage/wake-time.js'
import { storeUnavailable } from '../../src/store/store.js'
import { controlClock } from '../support/clock.js'
import { startCloud, startGateway } from '../support/gateway.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { modelledHome, REQUESTS_AFTER_MS, seeded, TICK_MS } from './modelled-home.js'
import { closeGateway, meddleWithRecords } from './replicas.js'

const { MODEL_SEED = 1, MODEL_HOMES = 8, MODEL_TICKS = 12 } = process.env
/** Past the longest schedule with its duration. */
const QUIET_TICKS = 6
const TICKS_BETWEEN_LOSSES = 4
const PATIENCE_MS = 60_000
const SETTINGS = { WATCH_INTERVAL: '400', CONTROL_CONFIRM_TIMEOUT: '10000', ACCESS_TOKEN_TTL: '86400' }

/** Gateways on one store, whose writes of schedule records arrive late and out of order. */
async function startWorld(t, seed, replicas, env) {
  const { chance, pick } = seeded(seed)
  const clock = controlClock(t)
  const firstTickAt = Math.ceil(Date.now() / HOUR) * HOUR
  const cloud = await startCloud(t, { applyDelayMs: 0 })
  const gateways: any[] = []

  async function addGateway() {
    const gateway: any = await startGateway(t, { cloud, env: { ...SETTINGS, LOG_LEVEL: 'info', ...env } })
    env = { BASE_URL: gateway.env.BASE_URL, DATA_DIR: gateway.env.DATA_DIR, ...env }
    gateway.writesLeft = Infinity
    meddleWithRecords(gateway, undefined, async (write) => {
      if (chance(0.3)) await sleep(pick([5, 30, 150]))
      if (gateway.writesLeft-- <= 0) throw storeUnavailable('This replica is lost.')
      return write()
    })
    gateways.push(gateway)
  }
  while (gateways.length < replicas) await addGateway()

  async function waitFor(what, isDone) {
    const giveUpAt = performance.now() + PATIENCE_MS
    while (!(await isDone())) {
      if (performance.now() > giveUpAt) throw new Error(`Gave up waiting for ${what}`)
      await sleep(50)
    }
  }

  /** The record is read only to know when to look. With `routineId`, that routine must also have run. */
  async function isIdle(owner, routineId?) {
    const record = await readRecord(gateways[0].app, owner)
    if (!record) return true
    const claims = [...record.runs.flatMap(({ steps }) => steps), ...record.holds.map(({ tries }) => tries)]
    const isBusy = claims.some((one) => one?.claim) || record.routines.some(({ id }) => id === routineId)
    return !isBusy && wakeTimeOf(record) > now()
  }

  const world = {
    cloud,
    tick: 0,
    lostWrites: 0,
    timeOf: (tick) => firstTickAt + tick * TICK_MS,
    anyGateway: () => pick(gateways),
    moveTo: (afterTickMs) => clock.set(Math.max(Date.now(), world.timeOf(world.tick) + afterTickMs)),
    untilIdle: (owner, routineId?) => waitFor('what is due to be done', () => isIdle(owner, routineId)),

    /** From a random write on, a replica stores nothing more. What it has claimed by then is sent, and never settled. */
    async loseReplicaAtTick(owners) {
      const [lost] = gateways
      lost.writesLeft = pick([1, 2, 3, 5])
      world.moveTo(0)
      const areAllIdle = async () => (await Promise.all(owners.map((owner) => isIdle(owner)))).every(Boolean)
      await waitFor('the replica to be lost', async () => lost.writesLeft < 0 || (await areAllIdle()))
      // Otherwise the shutdown would wait for the writes that are still being tried.
      await lost.app.schedules.stop()
      await closeGateway(gateways.shift())
      world.lostWrites += Math.max(0, -lost.writesLeft)
      await addGateway()
    },
  }
  return world
}

async function followsTheModel(t, firstSeed, replicas, env = {}) {
  const world = await startWorld(t, firstSeed, replicas, env)
  const seeds = Array.from({ length: Number(MODEL_HOMES) }, (_, index) => firstSeed + index)
  let homes = await Promise.all(seeds.map((seed) => modelledHome(seed, world)))

  /** A home that has left the model is reported with its story, and takes no further part. */
  const inEachHome = (act) =>
    Promise.all(
      homes.map((home) =>
        act(home).catch((error) => {
          t.fail(`seed ${home.seed}, tick ${world.tick}: ${error.message}`, { story: home.story.slice(-25).join('\n') })
          homes = homes.filter((other) => other !== home)
        }),
      ),
    )

  for (; world.tick < Number(MODEL_TICKS) + QUIET_TICKS; world.tick++) {
    const isQuiet = world.tick >= Number(MODEL_TICKS)
    const losesReplica = !isQuiet && world.tick % TICKS_BETWEEN_LOSSES === TICKS_BETWEEN_LOSSES - 1
    if (losesReplica) await world.loseReplicaAtTick(homes.map(({ owner }) => owner))
    world.moveTo(0)
    await inEachHome((home) => world.untilIdle(home.owner))
    // An end waits for a start that a lost replica may still be sending.
    world.moveTo(Math.max(REQUESTS_AFTER_MS, Date.now() - world.timeOf(world.tick) + limits.sendingMs + SECOND))
    await inEachHome(async (home) => {
      await world.untilIdle(home.owner)
      home.passTick(losesReplica)
      home.checkDevices()
      if (!isQuiet) await home.makeRequests()
      home.checkDevices()
      await home.checkPromises()
    })
  }
  t.same(
    homes.map(({ seed }) => seed),
    seeds,
    'every home has followed the model',
  )
  t.ok(world.lostWrites > 0, 'some replica was lost with work in hand')
}

t.test('on the embedded store, with restarts', (t) => followsTheModel(t, Number(MODEL_SEED), 1))

t.test('on Redis, with two replicas', needsRedis, async (t) => {
  await followsTheModel(t, Number(MODEL_SEED) + Number(MODEL_HOMES), 2, { REDIS_URL: (await startRedis(t)).url })
})
