import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import t from 'tap'
import { changes, changesBehindScenes, groups, homes, ROOMS } from './generated-homes.js'
import { startHomes } from './household.js'

// Most of the rules are about what is sent, and need no wait for a report.
const hasty = await startHomes(t, { CONTROL_CONFIRM_TIMEOUT: '0' })
const watchful = await startHomes(t, { CONTROL_CONFIRM_TIMEOUT: '110' })
const SEED = 2026

/** Calls are random, so many are refused. The connection may open doors, so that nothing else stands in the way. */
async function furnish(fittings, { cloud, moveIn } = hasty) {
  const rooms = ROOMS.map((room, index) => [room, fittings[index].map(({ blueprint }) => blueprint)])
  const { user, house, client } = await moveIn(Object.fromEntries(rooms), { allow_unlock: true })
  const truths = new Map<any, string[]>(user.devices.map(({ uuid }, index) => [uuid, fittings.flat()[index].truths]))
  const call = (name, args) => client.callTool({ name, arguments: args })
  async function control(args) {
    cloud.clearLog()
    const { structuredContent } = await call('control_home', args)
    const arrivals = cloud.commands.flatMap(({ uuid, elementIds, command }: any) =>
      elementIds.map((element) => ({
        at: user.devices.findIndex((one) => one.uuid === uuid),
        element,
        command,
        truth: truths.get(uuid)![element - 1],
      })),
    )
    return { arrivals, results: structuredContent?.results ?? [] }
  }
  // A timer of the cloud's lag that starts now ends after all that was sent so far has arrived.
  const arrival = () => sleep(cloud.timing.applyDelayMs)
  return { devices: user.devices, house, call, control, arrival }
}

/** `check` gives what went wrong, and counts the cases that put the rule to the test: there must be enough of them. */
async function holdsFor(t, calls, atLeast, check) {
  let tried = 0
  const property = fc.asyncProperty(homes, calls, async (home, some) => {
    const faults = await check(home, some, (count) => (tried += count))
    if (faults.length > 0) throw new Error(JSON.stringify(faults[0]))
  })
  const { errorInstance } = await fc.check(property, { seed: SEED, numRuns: 8, endOnFailure: true })
  t.error(errorInstance)
  t.ok(tried >= atLeast, `${tried} cases put it to the test`)
}

const times = (length, call) => fc.array(call, { minLength: length, maxLength: length })

t.beforeEach(() => (hasty.cloud.timing.applyDelayMs = 0))

t.test('a command for a room or the whole home never opens a door or starts a heater', async (t) => {
  const allowed = { door: ['2,0', '2,2', '3,0'], heater: ['1,0'] }
  await holdsFor(t, times(24, fc.tuple(groups, changes)), 150, async (fittings, calls, count) => {
    const home = await furnish(fittings)
    const faults: any[] = []
    for (const [targets, asked] of calls) {
      const { arrivals } = await home.control({ ...targets, ...asked })
      const forbidden = arrivals.filter(({ truth, command }) => allowed[truth]?.includes(`${command}`) === false)
      faults.push(...forbidden.map((one) => ({ targets, asked, ...one, label: home.devices[one.at].record.label })))
      count(arrivals.length)
    }
    return faults
  })
})

const plainWords = (text) =>
  text
    .normalize('NFD')
    .toLowerCase()
    .replaceAll('đ', 'd')
    .replace(/\p{M}/gu, '')
    .match(/[a-z]+|[1-9]\d*/g) ?? []

t.test('what except fits gets nothing', async (t) => {
  const calls = fc.tuple(fc.constantFrom('on', 'off'), fc.nat(), fc.integer({ min: 1, max: 4 }))
  await holdsFor(t, times(12, calls), 60, async (fittings, some, count) => {
    const home = await furnish(fittings)
    const elements = fittings
      .flatMap((inRoom, room) => inRoom.map((one) => [one.blueprint, ROOMS[room]]))
      .flatMap(([{ label, elements }, room], at) =>
        elements.map((own, index) => ({
          at,
          element: index + 1,
          names: [label, own.label ?? '', room].map(plainWords),
        })),
      )
    const names = elements.flatMap((one) => one.names).filter((words) => words.length > 0)
    const faults: any[] = []
    for (const [power, pick, length] of some) {
      const words = names[pick % names.length].slice(0, length)
      const fitting = elements.filter((one) =>
        one.names.some((name) => ` ${name.join(' ')} `.includes(` ${words.join(' ')} `)),
      )
      const { arrivals } = await home.control({ all: true, power, except: [words.join(' ')] })
      const reached = fitting.filter((one) =>
        arrivals.some(({ at, element }) => at === one.at && element === one.element),
      )
      faults.push(...reached.map((one) => ({ words, ...one })))
      count(Number(arrivals.length > 0))
    }
    return faults
  })
})

const valueOf = (state, attr) => state?.[attr]?.slice(1)
const levelOf = (state) => (valueOf(state, 28)?.[0] ?? valueOf(state, 31)?.[2]) / 10
const isOn = (state) => valueOf(state, 1)?.[0] === 1
const coded = (attr, names) => (name, state) => valueOf(state, attr)?.[0] === names.indexOf(name)

/** Whether a simulated element is as it was asked to be, by Rogo's table. `before` has what was already on its way. */
const isAsAsked = {
  power: coded(1, ['off', 'on']),
  brightness: (percent, state) => isOn(state) && levelOf(state) === percent,
  brightnessChange: (step, state, before) =>
    isOn(state) && levelOf(state) === Math.min(100, Math.max(1, (isOn(before) ? levelOf(before) : 0) + step)),
  kelvin: (kelvin, state) => isOn(state) && valueOf(state, 29)[0] === kelvin,
  color: (name, state) => isOn(state) && valueOf(state, 31)[0] === (name === 'red' ? 0 : 1200),
  temperature: (degrees, state) => valueOf(state, 20)[0] === degrees,
  mode: (name, state) => isOn(state) && coded(17, ['auto', 'cool', 'dry', 'heat'])(name, state),
  fanSpeed: coded(19, ['auto', 'low', 'normal', 'high']),
  cover: (name, state) => (name === 'open' ? ['1', '1,100'] : ['0', '0,0']).includes(`${valueOf(state, 2)}`),
  coverPercent: (percent, state) => valueOf(state, 2)[1] === percent,
  lock: coded(3, ['lock', 'unlock']),
}

t.test('confirmed and already mean that the device ends up so, also behind a scene and a lagging cloud', async (t) => {
  const calls = fc.tuple(changesBehindScenes, times(7, fc.constantFrom(0, 80, 80, 80, 150)))
  await holdsFor(t, calls, 40, async (fittings, [some, lags], count) => {
    const home = await furnish(fittings, watchful)
    home.devices.forEach((one, index) => Object.assign(one, [{ stuck: true }, { connection: 'offline' }][index % 7]))
    const faults: any[] = []
    for (const [index, [asked, command]] of some.entries()) {
      const lagMs = (watchful.cloud.timing.applyDelayMs = lags[index])
      if (command) {
        const { record } = home.house.addScene(
          `Cảnh ${index}`,
          home.devices.slice(2).map((one) => [one, command]),
        )
        await home.call('activate_scene', { scene: record.uuid })
      }
      const earlier = home.arrival().then(() => home.devices.map(({ state }) => structuredClone(state)))
      const { results } = await home.control({ all: true, ...asked })
      const [before] = await Promise.all([earlier, home.arrival()])
      const [[change, value]] = Object.entries(asked)
      for (const row of results.filter(({ status }) => status === 'confirmed' || status === 'already')) {
        const at = home.devices.findIndex(({ uuid }) => uuid === row.uuid)
        const { state, elementIds, stuck } = home.devices[at]
        // A step counts from what was last sent, which a stuck lamp never took.
        const oracle = stuck && change === 'brightnessChange' ? (_, now) => isOn(now) : isAsAsked[change]
        const isSo = (element) => oracle(value, state![element], before[at]![element])
        if (!(row.element ? [row.element] : elementIds).every(isSo))
          faults.push({ asked, command, lagMs, row, state, before: before[at] })
        count(1)
      }
    }
    return faults
  })
})

t.test('padding changes no command', async (t) => {
  const senseless = fc.subarray(['kelvin', 'temperature', 'temperatureChange', 'brightnessChange'], { minLength: 3 })
  const fillers = { brightness: 0, coverPercent: 0, color: '', irKey: '', room: '', location: '', all: false }
  const others = fc.subarray(
    Object.entries({ ...fillers, devices: [], except: [], dryRun: false, wait_for_previous: true }),
  )
  const paddings = fc
    .tuple(senseless, others)
    .map(([zeros, rest]) => Object.fromEntries([...zeros.map((name) => [name, 0]), ...rest]))
  await holdsFor(t, times(10, fc.tuple(groups, changes, paddings)), 20, async (fittings, calls, count) => {
    const [home, twin] = [await furnish(fittings), await furnish(fittings)]
    const commandsIn = async ({ control, arrival }, args) => {
      const { arrivals } = await control(args)
      await arrival()
      return JSON.stringify(arrivals.sort((one, other) => one.at - other.at))
    }
    const faults: any[] = []
    for (const [targets, asked, padding] of calls) {
      const plain = await commandsIn(home, { ...targets, ...asked })
      const padded = await commandsIn(twin, { ...padding, ...targets, ...asked })
      if (plain !== padded) faults.push({ targets, asked, padding, plain, padded })
      count(Number(plain !== '[]'))
    }
    return faults
  })
})
