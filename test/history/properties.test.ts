import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { climateSensor, plug } from '../../src/demo/device-templates.js'
import { controlClock } from '../support/clock.js'
import { moveIn, startWithoutJobs } from './household.js'
import { between, changesIn, clockIn, gapsIn, numbersIn, secondsIn, stepsOf, stretchesOf } from './plain-list.js'

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400]
const gateway = await startWithoutJobs(t, { HISTORY_INTERVAL: `${HOUR * 1000}`, LOG_LEVEL: 'error' })
const { app, cloud } = gateway
const clock = controlClock(t)
t.setTimeout(600_000)

/** Two days before the clocks in Berlin change, on the last Sunday of that month next year. */
function beforeClocksChange(month: number) {
  const lastDay = new Date(Date.UTC(new Date().getUTCFullYear() + 1, month, 0))
  return lastDay.getTime() / 1000 - (lastDay.getUTCDay() + 2) * DAY
}

const zone = fc.constantFrom('Asia/Ho_Chi_Minh', 'Europe/Berlin', 'Europe/Berlin', 'Asia/Kathmandu', 'Pacific/Honolulu')
const rarely = <Value>(value: fc.Arbitrary<Value>) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 7 }, { arbitrary: value, weight: 1 })

/** What happens before one reading. Waits of whole quarter hours put many readings right on an hour or on midnight. */
const step = fc.record({
  wait: fc.oneof(
    fc.constantFrom(45, 60, 120).map((minutes) => minutes * MINUTE),
    fc.integer({ min: 2700, max: 7300 }),
  ),
  gatewayDown: rarely(fc.integer({ min: 1, max: 26 }).map((hours) => hours * HOUR)),
  cloudDown: rarely(fc.constant(true)),
  offline: rarely(fc.constant(true)),
  on: fc.boolean(),
  tenths: fc.integer({ min: -50, max: 400 }),
  newZone: rarely(zone),
})

const story = fc.record({
  start: fc.constantFrom(beforeClocksChange(3), beforeClocksChange(10)),
  firstZone: zone,
  steps: fc.array(step, { minLength: 15, maxLength: 45, size: 'max' }),
  /** Where a question starts and ends, in percent of the story. */
  questions: fc.array(fc.tuple(fc.nat(100), fc.nat(100)), { minLength: 3, maxLength: 3 }),
})

/** Lets the simulator do the steps, while the gateway records. Gives a plain list of what the simulator did. */
async function live(t, { start, firstZone, steps }) {
  clock.set(start * 1000)
  const home = moveIn(t, gateway, { Bếp: [plug('Bơm'), climateSensor('Nhiệt kế', 28, 70)] })
  const [pump, thermometer] = [home.user.device('Bơm'), home.user.device('Nhiệt kế')]
  const chooseZone = (zone) => app.homes.inPerson(home.caller).householder.chooseClock(home.house.uuid, { zone })
  await chooseZone(firstZone)
  // The reading that comes with switching on is made at no fixed second, so it is made to fail.
  const endFirstOutage = cloud.fail('html', { path: '/state' })
  await home.switchOn()
  endFirstOutage()

  let [at, zone] = [start, firstZone]
  const did: any[] = []
  for (const { wait, gatewayDown = 0, cloudDown, offline, on, tenths, newZone } of steps) {
    at += wait + gatewayDown
    clock.set(at * 1000)
    if (newZone) await chooseZone((zone = newZone))
    pump.set([1, Number(on)])
    thermometer.set([50, tenths, 70])
    pump.connection = thermometer.connection = offline ? 'offline' : 'online'
    const endOutage = cloudDown && cloud.fail('html', { path: '/device' })
    await home.handOver(at * 1000)
    endOutage?.()
    did.push({ at, failed: cloudDown, offline, power: on ? 'on' : 'off', temperatureC: tenths / 10 })
  }
  clock.advance(3 * HOUR * 1000)

  const stretches = (reading) =>
    stretchesOf(
      did.map((one) => ({ ...one, value: one.offline ? 'offline' : one[reading] })),
      2 * HOUR + 2,
    )
  const { ask } = await home.assistant()
  return { ask, end: at, timeOf: clockIn(zone), power: stretches('power'), temperature: stretches('temperatureC') }
}

const isByHour = ({ from, until }) => until - from <= 49 * HOUR
const seen = { gaps: 0, changesInGaps: 0, byHour: 0, byDay: 0, thinned: 0, unevenDays: 0 }

function checkPump(answer, { power, timeOf }, window) {
  const shownAs = (second) => timeOf(second).slice(0, isByHour(window) ? 19 : 16)
  const stretches = between(power, window.from, window.until)
  const [row] = answer.history
  if (!row) return assert.deepEqual(gapsIn(stretches), stretches, 'only a time of which nothing is known has no row')
  assert.deepEqual(row.seconds, secondsIn(stretches))

  const changes = changesIn(power, window.from, window.until)
  assert.equal(row.changeCount, changes.length)
  assert.ok(row.changes.length === changes.length || answer.note.includes('only their newest'))
  assert.deepEqual(
    row.changes.map(({ at, to, inGap = false }) => ({ at, to, inGap })),
    changes.slice(changes.length - row.changes.length).map((change) => ({ ...change, at: shownAs(change.at) })),
  )

  const gaps = gapsIn(stretches).map(({ from, until, value }) => `${shownAs(from)} ${shownAs(until)} ${value}`)
  assert.equal(answer.gapCount ?? 0, gaps.length)
  assert.ok((answer.gaps?.length ?? 0) >= Math.min(3, gaps.length))
  for (const { from, until, why } of answer.gaps ?? []) assert.ok(gaps.includes(`${from} ${until} ${why}`))
  seen.gaps += gaps.length
  seen.changesInGaps += changes.filter(({ inGap }) => inGap).length
}

/** Older numbers are kept by the hour of UTC. A step that cuts such an hour may show numbers from all of it. */
function checkNumbers(shown, { temperature, end }, { from, until }) {
  const exact = numbersIn(between(temperature, from, until))!
  const mayBeThinned = from < end - (end % DAY) - DAY
  if (mayBeThinned) seen.thinned++
  if (mayBeThinned && (from % HOUR > 0 || until % HOUR > 0)) {
    const wider = numbersIn(between(temperature, from - (from % HOUR), Math.ceil(until / HOUR) * HOUR))!
    assert.ok(wider.lowest <= shown.lowest && shown.lowest <= exact.lowest)
    assert.ok(exact.highest <= shown.highest && shown.highest <= wider.highest)
    return
  }
  assert.deepEqual([shown.lowest, shown.highest], [exact.lowest, exact.highest])
  assert.ok(Math.abs(shown.mean - exact.mean) <= 0.101, `the mean is ${shown.mean}, and should be ${exact.mean}`)
}

function checkThermometer(answer, lived, window) {
  const step = isByHour(window) ? 'hour' : 'day'
  const steps = stepsOf(window.from, window.until, step, lived.timeOf).filter(({ from, until }) =>
    numbersIn(between(lived.temperature, from, until)),
  )
  const row = answer.history.find(({ reading }) => reading === 'temperatureC')
  const shown = row?.byHour ?? row?.byDay ?? []
  assert.deepEqual(
    shown.map(({ at }) => at),
    steps.map(({ from }) => lived.timeOf(from).slice(0, step === 'hour' ? 16 : 10)),
  )
  for (const [index, one] of steps.entries()) checkNumbers(shown[index], lived, one)
  if (steps.length > 0) checkNumbers(row, lived, window)
  seen[step === 'hour' ? 'byHour' : 'byDay'] += steps.length
  seen.unevenDays += steps.slice(1, -1).filter(({ from, until }) => step === 'day' && until - from !== DAY).length
}

t.test('get_history agrees with a plain list of what the simulator did', async (t) => {
  const property = fc.asyncProperty(story, async (story) => {
    const lived = await live(t, story)
    const secondAt = (percent) => story.start + Math.round(((lived.end - story.start) * percent) / 100)
    for (const [one, other] of [[0, 100], ...story.questions]) {
      const window = { from: secondAt(Math.min(one, other)), until: secondAt(Math.max(one, other)) + 1 }
      const [since, until] = [window.from, window.until].map((second) => new Date(second * 1000).toISOString())
      checkPump(await lived.ask({ device: 'Bơm', since, until }), lived, window)
      checkThermometer(await lived.ask({ device: 'Nhiệt kế', since, until }), lived, window)
    }

    // Each whole day, asked by its date, starts and ends at the home's own midnight.
    for (const day of stepsOf(story.start, lived.end, 'day', lived.timeOf).slice(1, -1)) {
      const date = lived.timeOf(day.from).slice(0, 10)
      checkPump(await lived.ask({ device: 'Bơm', since: date, until: date }), lived, day)
    }
  })
  const { FUZZ_RUNS = 10, FUZZ_SEED = 21 } = process.env
  await fc.assert(property, { numRuns: Number(FUZZ_RUNS), seed: Number(FUZZ_SEED), endOnFailure: true })
  for (const [kind, count] of Object.entries(seen)) t.ok(count > 0, `the stories had ${kind}: ${count}`)
})
