import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import {
  bulb,
  climateSensor,
  doorSensor,
  fan,
  infraredAc,
  lamp,
  motionSensor,
  plug,
} from '../../src/demo/device-templates.js'
import { limits } from '../../src/schedules/limits.js'
import { readRecord } from '../../src/schedules/storage/schedule-store.js'
import { eventually } from '../support/eventually.js'
import { OFF, ON, startTimedHomes } from './household.js'
import { playing, type Story } from './timeline.js'

const [OPEN, SHUT] = [
  [51, 1],
  [51, 0],
]
const door = (values) => (home) => home.set('Cửa', values)
const save = (routine) => (home) => home.save({ name: 'Thói quen', ...routine })
const isOpen = (lasting?) => ({ device: 'Cửa', state: 'contact=open', for: lasting })
const isShut = { device: 'Cửa', state: 'contact=closed' }
const on = (name, more = {}) => ({ devices: [name], power: 'on', ...more })
const connection = (state) => (home) => void (home.user.device('Cửa').connection = state)
const lastRun = async (home) => (await home.call('list_schedules', { id: 'Thói quen' })).runs[0]
const nothingRuns = async (home) => assert.deepEqual(await home.pending(), [])
const HALL = [bulb('Đèn'), plug('Bơm'), doorSensor('Cửa', 90)]

const stories: Record<string, Story> = {
  'the hours of between count as one more condition': {
    devices: HALL,
    day: {
      '08:00': save({ when: isOpen(), between: '08:10-08:30', steps: [on('Đèn')] }),
      '08:05': door(OPEN),
      '08:20': door(SHUT),
      '08:40': door(OPEN),
    },
    sent: ['08:10 Đèn: power on'],
  },
  'days only limit a trigger: what is true at midnight does not fire it': {
    devices: HALL,
    day: {
      '08:00': save({ when: isOpen(), repeat: 'fri', steps: [on('Đèn')] }),
      '08:05': door(OPEN),
      'Fri 08:00': door(SHUT),
      'Fri 08:05': door(OPEN),
    },
    sent: ['Fri 08:05 Đèn: power on'],
  },
  'a condition’s time counts from saving, and inside the hours': {
    devices: HALL,
    day: {
      '08:00': door(OPEN),
      '08:10': async (home) => {
        await home.save({ name: 'A', when: isOpen('10m'), steps: [on('Đèn')] })
        await home.save({ name: 'B', when: isOpen('10m'), between: '08:20-09:00', steps: [on('Bơm')] })
      },
      '08:40': null,
    },
    sent: ['08:20 Đèn: power on', '08:30 Bơm: power on'],
  },
  'time in which a device is offline does not count': {
    devices: HALL,
    day: {
      '08:00': save({ when: isOpen('15m'), steps: [on('Đèn')] }),
      '08:05': door(OPEN),
      '08:10': connection('offline'),
      '08:30': connection('online'),
      '09:00': null,
    },
    sent: ['08:40 Đèn: power on'],
  },
  'an offline sensor is unknown, so its run is skipped': {
    devices: HALL,
    day: {
      '08:00': save({ at: '08:10', if: isShut, steps: [on('Bơm')] }),
      '08:05': connection('offline'),
      '08:20': async (home) => assert.equal((await lastRun(home)).reason, 'The state of "Cửa" was unknown.'),
    },
    sent: [],
  },
  'an if may have to have lasted': {
    devices: HALL,
    day: {
      '08:00': save({ at: '08:10, 08:30', if: isOpen('10m'), steps: [on('Đèn')] }),
      '08:05': door(OPEN),
      '08:40': null,
    },
    sent: ['08:30 Đèn: power on'],
  },
  'an older state fires nothing, and a time in the future blinds nothing': {
    devices: HALL,
    day: {
      '08:00': save({ when: isOpen(), steps: [on('Đèn')] }),
      '08:05': (home) => (home.set('Cửa', OPEN), (home.user.device('Cửa').updatedAt = '2027-01-01T00:00:00Z')),
      '08:10': (home) => (home.set('Cửa', OPEN), (home.user.device('Cửa').updatedAt = '2099-01-01T00:00:00Z')),
      '08:20': door(SHUT),
      '08:30': door(OPEN),
    },
    sent: ['08:10 Đèn: power on', '08:30 Đèn: power on'],
  },
  'a pump whose until never comes stops after an hour, and the answer says so': {
    devices: HALL,
    day: {
      '08:00': async (home) =>
        assert.match(
          (await save({ when: isOpen(), until: isShut, steps: [on('Bơm')] })(home)).note,
          /switched on goes off after 1 hour at the latest/,
        ),
      '08:05': door(OPEN),
      '09:10': null,
    },
    sent: ['08:05 Bơm: power on', '09:05 Bơm: power off'],
  },
  'a light waits twelve hours': {
    devices: HALL,
    day: {
      '08:00': save({ when: isOpen(), until: isShut, steps: [on('Đèn')] }),
      '08:05': door(OPEN),
      'Fri 08:00': null,
    },
    sent: ['08:05 Đèn: power on', '20:05 Đèn: power off'],
  },
  'an until that is never met switches nothing on': {
    devices: [plug('Bơm', { on: true }), doorSensor('Cửa', 90)],
    day: {
      '08:00': save({ when: isOpen(), until: isShut, steps: [{ devices: ['Bơm'], power: 'off', duration: '15m' }] }),
      '08:05': door(OPEN),
      '08:30': door(SHUT),
    },
    sent: ['08:05 Bơm: power off'],
  },
  'losing the sensor stops what the run started, and starts nothing that it stopped': {
    devices: [...HALL, fan('Quạt', { on: true })],
    day: {
      '08:00': save({ when: isOpen(), until: isShut, steps: [on('Bơm'), { devices: ['Quạt'], power: 'off' }] }),
      '08:05': door(OPEN),
      '08:10': (home) => home.choose('Cửa', { access: 'hidden' }),
      '08:20': async (home) => {
        assert.deepEqual(await home.pending(), [])
        assert.equal((await home.notices()).at(-1).reason, 'device_hidden')
      },
    },
    sent: ['08:05 Bơm: power on', '08:05 Quạt: power off', '08:10 Bơm: power off'],
  },
  'an until still ends a run whose routine has been paused': {
    devices: HALL,
    day: {
      '08:00': save({ when: isOpen(), until: isShut, steps: [on('Bơm')] }),
      '08:05': door(OPEN),
      '08:10': (home) => home.disconnect(),
      '08:20': door(SHUT),
    },
    sent: ['08:05 Bơm: power on', '08:20 Bơm: power off'],
  },
  'a run whose until holds already is skipped': {
    devices: HALL,
    day: {
      '08:00': save({ at: '08:10', until: isShut, steps: [on('Bơm')] }),
      '08:20': async (home) => assert.match((await lastRun(home)).reason, /already true/),
    },
    sent: [],
  },
  ...Object.fromEntries(
    Object.entries({
      'a pause': (home) => home.call('update_schedule', { id: 'Thói quen', paused: true }),
      'an edit': save({ steps: [on('Đèn')] }),
      'the end of its connection': (home) => home.disconnect(),
    }).map(([what, act]) => [
      `a later step that switches off is an end, which ${what} does not lose`,
      {
        devices: HALL,
        day: {
          '08:00': save({
            at: '08:05',
            steps: [on('Bơm'), on('Đèn', { at: '+10m' }), { at: '08:20', devices: ['Bơm'], power: 'off' }],
          }),
          '08:10': act,
          '08:30': null,
        },
        sent: ['08:05 Bơm: power on', '08:20 Bơm: power off'],
      },
    ]),
  ),
  'a run that starts after its clock time to end is skipped, and does not last a day': {
    devices: HALL,
    day: {
      '08:00': save({ when: isOpen(), steps: [on('Bơm', { duration: 'until 08:10' })] }),
      '08:20': door(OPEN),
      '08:30': async (home) => assert.match((await lastRun(home)).reason, /after its own end/),
    },
    sent: [],
  },
  'an end after a delay, or after sunset, stays where it is': {
    devices: HALL,
    day: {
      '08:00': save({
        at: '08:05',
        steps: [on('Bơm'), on('Đèn', { duration: 'until sunset+6h' }), { at: '+15m', devices: ['Bơm'], power: 'off' }],
      }),
      '08:10': (home) => home.pending(),
      'Fri 08:00': null,
    },
    sent: ['08:05 Bơm: power on', '08:05 Đèn: power on', '08:20 Bơm: power off', '23:40 Đèn: power off'],
  },
  'a new zone moves a pending step and its end at once, and no delay': {
    devices: HALL,
    day: {
      '08:00': save({
        at: '08:05',
        steps: [on('Bơm'), on('Đèn', { at: '+15m' }), { at: '09:30', devices: ['Bơm'], power: 'off' }],
      }),
      '08:10': (home) => home.chooseZone('Asia/Singapore'),
      '09:00': nothingRuns,
    },
    sent: ['08:05 Bơm: power on', '08:20 Đèn: power on', '08:30 Bơm: power off'],
  },
  'an infrared device that waits for an until still goes off': {
    devices: [infraredAc('Máy lạnh'), doorSensor('Cửa', 90)],
    day: {
      '08:00': save({ at: '08:05', until: isOpen(), steps: [on('Máy lạnh', { temperature: 19 })] }),
      '08:20': door(OPEN),
    },
    sent: ['08:05 Máy lạnh: power on', '08:05 Máy lạnh: temperature 19', '08:20 Máy lạnh: power off'],
  },
  'a run is skipped if its "on" would come after its "off"': {
    devices: HALL,
    day: {
      '08:00': save({
        when: isOpen(),
        steps: [on('Đèn'), on('Bơm', { at: '+20m' }), { at: '08:20', devices: ['Bơm'], power: 'off' }],
      }),
      '08:05': door(OPEN),
      '08:30': async (home) => assert.match((await lastRun(home)).reason, /after its own end/),
    },
    sent: [],
  },
  'a step whose clock time has passed is left out, and is not sent at once': {
    devices: HALL,
    day: {
      '08:00': async (home) => {
        await save({ steps: [on('Đèn'), on('Bơm', { at: '07:00', duration: '5h' })] })(home)
        assert.match((await home.call('activate_scene', { scene: 'Thói quen' })).note, /clock time had passed/)
      },
      '08:05': null,
    },
    sent: ['08:00 Đèn: power on'],
  },
  'a fade to "off" holds back no end': {
    devices: [lamp('Đèn', { on: true, brightness: 2 }), plug('Bơm')],
    day: {
      '08:00': async (home) => {
        await save({ at: '08:05', steps: [{ devices: ['Đèn'], power: 'off', brightness: 0, transition: '1s' }] })(home)
        await home.control(on('Bơm', { duration: 'until 08:05' }))
      },
      '08:10': null,
    },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power off', '08:05 Đèn: brightness 2', '08:05 Đèn: power off'],
  },
  'a device that a scene switches on cannot be taken out of the step that switches it off': {
    devices: HALL,
    day: {
      '08:00': async (home) => {
        home.house.addScene('Tưới', [[home.user.device('Bơm'), ON]])
        await save({ at: '08:05', steps: [{ scene: 'Tưới' }, { at: '+5m', devices: ['Bơm'], power: 'off' }] })(home)
        assert.match(await home.error('cancel_schedule', { device: 'Bơm' }), /cannot be taken out/)
      },
      '08:20': null,
    },
    sent: ['08:10 Bơm: power off'],
  },
  'resuming runs nothing that was passed over': {
    devices: HALL,
    day: {
      '08:00': async (home) => {
        await home.control(on('Bơm', { at: '08:10', repeat: 'daily' }))
        await save({ when: isOpen(), between: '08:05-09:00', steps: [on('Đèn')] })(home)
        await home.call('update_schedule', { all: true, paused: true })
      },
      '08:10': door(OPEN),
      '08:20': (home) => home.call('update_schedule', { all: true, paused: false }),
      '08:30': door(SHUT),
      '08:40': door(OPEN),
    },
    sent: ['08:40 Đèn: power on'],
  },
  'skipNext skips one run, and a new time keeps the days': {
    devices: HALL,
    day: {
      '08:00': async (home) => {
        await save({ at: '08:05', repeat: 'thu,fri', steps: [on('Bơm')] })(home)
        const { updated } = await home.call('update_schedule', { device: 'Bơm', skipNext: true })
        assert.equal(updated[0].runsAt, '2027-01-22T08:05:00+07:00')
      },
      '08:10': async (home) => {
        assert.match((await lastRun(home)).reason, /asked to skip/)
        await home.call('update_schedule', { id: 'thoi quen', at: '08:20' })
      },
      'Fri 08:20': null,
    },
    sent: ['08:20 Bơm: power on', 'Fri 08:20 Bơm: power on'],
  },
  'a trigger is over after its last day': {
    devices: HALL,
    day: {
      '08:00': save({ when: isOpen(), endDate: '2027-01-21', steps: [on('Đèn')] }),
      'Fri 08:00': door(OPEN),
      'Fri 08:05': async (home) => assert.deepEqual(await home.pending(), []),
    },
    sent: [],
  },
}

t.test('conditions, hours and ends', playing(stories))

t.test('quick changes', async (t) => {
  const { gateway, cloud, moveIn } = await startTimedHomes(t, { WATCH_INTERVAL: '100' })
  const recordOf = ({ user }) => readRecord(gateway.app, { projectId: 'demo', userId: user.userId })
  const whenever = (home, name, power, when, whenDevice = 'Cửa') =>
    home.control({ devices: [name], power, whenDevice, when, repeat: 'always' })
  async function swing(home, ...states) {
    for (const values of states) {
      home.user.device('Cửa').set(values)
      await eventually('the watch to see it', async () =>
        (await recordOf(home))!.routines.every(
          ({ when, watched }) => (watched![0]!.isTrue === (when![0]!.value === 'open')) === (values === OPEN),
        ),
      )
    }
    await eventually('the runs to end', async () => (await recordOf(home))!.runs.length === 0)
  }

  await t.test('a light follows every change at once', async (t) => {
    const home = await moveIn({ Sảnh: HALL })
    const { note } = await whenever(home, 'Đèn', 'on', 'contact=open')
    t.match(note, /The home is read every 100 ms, so a shorter event can be missed/)
    await whenever(home, 'Đèn', 'off', 'contact=closed')
    await swing(home, OPEN, SHUT, OPEN, SHUT)
    t.same([home.user.device('Đèn').get(1), home.sentTo('Đèn').at(-1)], [[0], OFF])
    await swing(home, OPEN)
    t.same(home.user.device('Đèn').get(1), [1])
    await home.disconnect()
  })

  await t.test(
    'a pump has a cooldown between starts and never before a stop, and a change in its cooldown is not dropped',
    async (t) => {
      const cooldownMs = limits.cooldownMs
      t.teardown(() => (limits.cooldownMs = cooldownMs))
      const home = await moveIn({ Sảnh: HALL })
      t.match((await whenever(home, 'Bơm', 'on', 'contact=open')).note, 'at most once a minute')
      await whenever(home, 'Bơm', 'off', 'contact=closed')
      for (const values of [OPEN, SHUT, OPEN, SHUT, OPEN]) await swing(home, values)
      t.same(home.sentTo('Bơm'), [ON, OFF, OFF])
      limits.cooldownMs = 1
      await eventually('the cooldown to end', () => home.sentTo('Bơm').length === 4)
      t.same(home.sentTo('Bơm').at(-1), ON)
      await home.disconnect()
    },
  )

  await t.test('a cooldown does not hold back what the same routine switches off', async (t) => {
    const home = await moveIn({ Sảnh: HALL })
    await home.call('save_routine', {
      name: 'Đổi',
      when: isOpen(),
      steps: [{ devices: ['Đèn'], power: 'off' }, on('Bơm')],
    })
    for (const values of [OPEN, SHUT, OPEN]) await swing(home, values)
    t.same(['Đèn', 'Bơm'].map(home.sentTo), [[OFF, OFF], [ON]])
    await home.disconnect()
  })

  await t.test('the daily cap holds back starts, and never an "off"', async (t) => {
    const cap = limits.runsADay
    t.teardown(() => (limits.runsADay = cap))
    limits.runsADay = 1
    const home = await moveIn({ Sảnh: HALL })
    await whenever(home, 'Đèn', 'on', 'contact=open')
    await whenever(home, 'Đèn', 'off', 'contact=closed')
    for (const values of [OPEN, SHUT, OPEN, SHUT]) await swing(home, values)
    t.same(home.sentTo('Đèn'), [ON, OFF, OFF])
    t.ok((await home.runs(3)).some(({ outcome }) => outcome === 'capped'))
    await home.disconnect()
  })

  await t.test('triggers that set each other off are stopped within 20 runs, with the device off', async (t) => {
    const home = await moveIn({ Sảnh: HALL })
    await whenever(home, 'Đèn', 'off', 'power=on', 'Đèn')
    await whenever(home, 'Đèn', 'on', 'power=off', 'Đèn')
    home.user.device('Đèn').set(ON)
    const paused = await eventually(
      'a pause',
      async () => (await recordOf(home))!.routines.find(({ pause }) => pause),
      60_000,
    )
    t.ok(home.sentTo('Đèn').length <= 20)
    t.same(home.user.device('Đèn').get(1), [0])
    t.match(
      (await home.pending()).find(({ id }) => id === paused.id),
      { paused: true, says: /kept setting each other off/ },
    )
    await eventually('the notice', async () =>
      (await home.call('get_activity')).notices?.some((one) => /paused/i.test(JSON.stringify(one))),
    )
    await home.disconnect()
  })

  await t.test('a person who keeps setting a trigger off is no loop', async (t) => {
    const chain = limits.chain
    t.teardown(() => (limits.chain = chain))
    limits.chain = 2
    const home = await moveIn({ Sảnh: [bulb('Đèn'), bulb('Đèn B')] })
    for (const [power, from, to] of [
      ['on', 'Đèn', 'Đèn B'],
      ['on', 'Đèn B', 'Đèn'],
    ])
      await whenever(home, to, power, `power=${power}`, from)
    for (let round = 1; round <= 3; round++) {
      home.user.device('Đèn').set(ON)
      await eventually(
        'both runs',
        async () => home.sentTo('Đèn').length === round && (await recordOf(home))!.runs.length === 0,
      )
      for (const lamp of home.user.devices) lamp.set(OFF)
      await eventually('the watch', async () =>
        (await recordOf(home))!.routines.every(({ trigger }) => !trigger!.wasMet),
      )
    }
    t.notOk((await home.pending()).some(({ paused }) => paused))
    await home.disconnect()
  })

  await t.test('a home whose routines are paused or outside their hours is not read', async (t) => {
    const [paused, closed] = [await moveIn({ Sảnh: HALL }), await moveIn({ Sảnh: HALL })]
    await whenever(paused, 'Đèn', 'on', 'contact=open')
    await paused.call('update_schedule', { all: true, paused: true })
    await closed.call('save_routine', { name: 'Sau', when: isOpen(), startDate: '+3d', steps: [on('Đèn')] })
    await sleep(500)
    cloud.clearLog()
    await sleep(1000)
    t.same(
      cloud.requests.filter(({ path }) => [paused, closed].some(({ house }) => path === `/state/${house.uuid}`)),
      [],
    )
  })
})

t.test('a home that waits for motion is read sooner, within a budget, and not after a 429', async (t) => {
  const env = { WATCH_INTERVAL: '600000', WATCH_READS_PER_SECOND: '1' }
  const { cloud, moveIn } = await startTimedHomes(t, env)
  const readsOf = ({ house }) => cloud.requests.filter(({ path }) => path === `/state/${house.uuid}`).length
  const rooms = { Sảnh: [bulb('Đèn'), motionSensor('Cảm biến'), climateSensor('Nhiệt kế', 25, 60)] }
  const [prompt, slow] = [await moveIn(rooms), await moveIn(rooms)]
  t.match(
    (await prompt.control(on('Đèn', { whenDevice: 'Cảm biến', when: 'motion', repeat: 'always' }))).note,
    'every 10 minutes, and every 2 seconds while',
  )
  await slow.control(on('Đèn', { whenDevice: 'Nhiệt kế', when: 'temperatureC > 30' }))
  cloud.clearLog()
  await eventually('three polls', () => readsOf(prompt) >= 3)
  t.ok(readsOf(slow) <= 2, 'a temperature gets the regular poll alone')

  const others = await Promise.all([1, 2, 3, 4, 5].map(() => moveIn(rooms)))
  for (const home of others) await home.control(on('Đèn', { whenDevice: 'Cảm biến', when: 'motion' }))
  await sleep(2500)
  cloud.clearLog()
  const startedAt = performance.now()
  await sleep(4000)
  const reads = () => [prompt, ...others].map(readsOf).reduce((sum, count) => sum + count)
  t.ok(reads() <= Math.ceil((performance.now() - startedAt) / 1000) + 3, `${reads()} reads for six homes`)

  cloud.fail('429', { path: '/state' })
  await eventually('the extra reads to stop', async () => (cloud.clearLog(), await sleep(2500), reads() === 0))
})
