import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import {
  bulb,
  climateSensor,
  doorSensor,
  fan,
  infraredAc,
  infraredTv,
  lamp,
  lock,
  plug,
} from '../../src/demo/device-templates.js'
import { eventually } from '../support/eventually.js'
import { OFF, ON, onBothStores } from './household.js'

const AT_HOME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\+07:00$/

onBothStores(t, ({ moveIn, connectTo }, t) => {
  t.test('a command for later waits, runs once by id, and leaves its traces', async (t) => {
    const home = await moveIn({ Sảnh: [bulb('Đèn'), bulb('Khác')] })
    const { results, schedule, note } = await home.control({ devices: ['Đèn'], power: 'on', at: '+2s' })
    t.match(
      { results, schedule, note },
      {
        results: [{ status: 'scheduled' }],
        schedule: { id: String, runsAt: AT_HOME, endsAt: undefined },
        note: /^On \w+day .*power on for "Đèn"/,
      },
    )
    t.same(home.sentTo('Đèn'), [])
    const [one, other] = home.user.devices
    ;[one.record.label, other.record.label] = ['Mới', 'Đèn']

    t.match(await home.runs(), [
      { schedule: schedule.id, outcome: 'ok', targets: [{ name: 'Mới', status: 'confirmed' }] },
    ])
    t.same([home.sentTo('Mới'), home.sentTo('Đèn'), await home.pending()], [[ON], [], []])
    t.match(home.audit(), [
      { tool: 'control_home', targets: [{ status: 'scheduled' }] },
      { schedule: schedule.id, step: 'start', outcome: 'ok', targets: [{ uuid: one.uuid, status: 'confirmed' }] },
    ])
  })

  t.test('a duration puts back what it changed, and "on" ends off even if it was on', async (t) => {
    const home = await moveIn({
      Sân: [plug('Bơm', { on: true }), lamp('Đèn', { on: true, brightness: 30 }), fan('Quạt', { on: true })],
    })
    t.match(await home.control({ devices: ['Bơm'], power: 'on', duration: '1s' }), {
      results: [{ status: 'already' }],
      schedule: { endsAt: AT_HOME },
      note: /switch off "Bơm"/,
    })
    await home.control({ devices: ['Đèn'], brightness: 90, duration: '1s' })
    await home.control({ devices: ['Quạt'], power: 'off', duration: '1s' })
    await home.runs(3)
    t.same(['Bơm', 'Đèn', 'Quạt'].map(home.sentTo), [
      [ON, OFF],
      [
        [28, 900],
        [28, 300],
      ],
      [OFF, ON],
    ])
  })

  t.test('a start for later has its end too', async (t) => {
    const home = await moveIn({ Sân: [plug('Bơm')] })
    const { schedule } = await home.control({ devices: ['Bơm'], power: 'on', at: '+1s', duration: '1s' })
    t.equal(Date.parse(schedule.endsAt) - Date.parse(schedule.runsAt), 1000)
    await home.runs(2)
    t.same([home.sentTo('Bơm'), await home.pending()], [[ON, OFF], []])
  })

  t.test('a person wins: only what still has our value is put back', async (t) => {
    const home = await moveIn({ Sảnh: [lamp('Đèn', { on: true, brightness: 30, kelvin: 4000 }), plug('Bơm')] })
    await home.control({ devices: ['Đèn'], brightness: 90, kelvin: 2700, duration: '3s' })
    home.user.device('Đèn').set([28, 500])
    await home.control({ devices: ['Bơm'], power: 'on', duration: '3s' })
    home.user.device('Bơm').set(OFF)
    await home.runs(2)
    t.same([home.sentTo('Đèn').slice(2), home.sentTo('Bơm')], [[[29, 4000]], [ON]])
  })

  t.test('an infrared device is switched off again by its own key or frame', async (t) => {
    const home = await moveIn({ Gác: [infraredTv('Tivi'), infraredAc('Máy lạnh')] })
    await home.control({ devices: ['Tivi', 'Máy lạnh'], power: 'on', duration: '1s' })
    t.match(await home.runs(), [{ outcome: 'ok' }])
    t.same(
      [home.sentTo('Tivi'), home.sentTo('Máy lạnh')],
      [
        [
          [82, 11],
          [82, 12],
        ],
        [ON, OFF],
      ],
    )
  })

  t.test('an end is tried again until the device confirms it', async (t) => {
    const home = await moveIn({ Sân: [plug('Bơm')] })
    await home.control({ devices: ['Bơm'], power: 'on', duration: '2s' })
    home.user.device('Bơm').stuck = true
    t.match(await home.runs(), [{ outcome: 'retrying', targets: [{ status: 'unconfirmed' }] }])
    t.match(await home.pending(), [{ says: /being tried again/ }])
    home.user.device('Bơm').stuck = false
    t.match(await home.runs(2), [{ outcome: 'ok', targets: [{ status: 'confirmed' }] }])
    t.same([home.user.device('Bơm').get(1), await home.pending()], [[0], []])
  })

  t.test('a pump stops although its connection has ended and it is hidden, and all else is paused', async (t) => {
    const home = await moveIn({ Sân: [plug('Bơm'), bulb('Đèn'), doorSensor('Cửa', 50)] })
    await home.control({ devices: ['Đèn'], power: 'on', whenDevice: 'Cửa', when: 'contact=open' })
    await home.control({ devices: ['Bơm'], power: 'on', duration: '4s' })
    await home.control({ devices: ['Đèn'], power: 'on', at: '+3s' })
    await home.disconnect()
    await home.choose('Bơm', { access: 'hidden' })
    home.user.device('Cửa').set([51, 1])
    await eventually('the pump to stop', () => home.user.device('Bơm').get(1)[0] === 0)
    await sleep(500)
    const again = await connectTo(home.user)
    t.same(home.sentTo('Đèn'), [])
    t.match(await again.pending(), { length: 2, 0: { paused: true }, 1: { paused: true } })
    t.notMatch(JSON.stringify(await again.call('get_activity')), 'Bơm')
  })

  t.test('a door locks later, and locks again after a while', async (t) => {
    const home = await moveIn({ Sảnh: [lock('Khoá'), lock('Chốt', { open: true })] }, { allow_unlock: true })
    await home.control({ devices: ['Chốt'], lock: 'lock', at: '+1s' })
    await home.control({ devices: ['Khoá'], lock: 'unlock', duration: '1s' })
    await home.runs(2)
    t.same(['Chốt', 'Khoá'].map(home.sentTo), [
      [[3, 0]],
      [
        [3, 1],
        [3, 0],
      ],
    ])
  })

  t.test('a scene runs later, and is put back after a while', async (t) => {
    const home = await moveIn({ Sảnh: [lamp('Đèn', { on: true, brightness: 80 })] })
    home.house.addScene('Xem phim', [[home.user.device('Đèn'), [28, 200]]])
    t.match(await home.call('activate_scene', { scene: 'xem phim', at: '+1s', duration: '1s' }), {
      status: 'scheduled',
      schedule: { runsAt: AT_HOME, endsAt: AT_HOME },
    })
    t.match(await home.runs(2), [
      { action: /put back/, outcome: 'ok' },
      { targets: [{ name: 'Xem phim' }, { name: 'Đèn' }] },
    ])
    t.same(home.sentTo('Đèn'), [[28, 800]])
  })

  t.test('a trigger fires when its condition becomes true, and once', async (t) => {
    const home = await moveIn({ Gác: [fan('Quạt'), climateSensor('Nhiệt kế', 31, 60)] })
    const sensor = home.user.device('Nhiệt kế')
    const { results, note } = await home.control({
      devices: ['Quạt'],
      power: 'on',
      whenDevice: 'nhiet ke',
      when: 'temperatureC > 30',
    })
    t.match({ results, note }, { results: [{ status: 'scheduled' }], note: /^Once, when .* true already/ })
    await sleep(700)
    t.same(home.sentTo('Quạt'), [], 'not while it merely stays true')

    // The watch must see it false before it can see it turn.
    const swing = async () => {
      sensor.set([50, 250, 60])
      await sleep(700)
      sensor.set([50, 320, 60])
      await sleep(700)
    }
    await eventually('the fan', async () => (await swing(), home.sentTo('Quạt').length > 0))
    await home.runs()
    await swing()
    t.same([home.sentTo('Quạt'), await home.pending()], [[ON], []])
  })

  t.test('what is cancelled does not run, and a running device stays as it is', async (t) => {
    const home = await moveIn({ Sân: [plug('Bơm'), bulb('Đèn A'), bulb('Đèn B'), bulb('Đèn C')] })
    const { schedule } = await home.control({ devices: ['Đèn C'], power: 'on', at: '+3s' })
    t.match(await home.call('cancel_schedule', { id: schedule.id }), {
      cancelled: [{ id: schedule.id }],
      note: undefined,
    })
    await home.control({ devices: ['Bơm'], power: 'on', duration: '3s' })
    t.match(await home.call('cancel_schedule', { device: 'bom' }), { note: /"Bơm" stays as it is/ })
    await home.control({ devices: ['Đèn A', 'Đèn B'], power: 'on', at: '+3s' })
    t.match(await home.call('cancel_schedule', { device: 'Đèn A' }), { cancelled: [{ says: /for "Đèn A"\.$/ }] })
    await home.runs()
    t.same(['Bơm', 'Đèn A', 'Đèn B', 'Đèn C'].map(home.sentTo), [[ON], [], [ON], []])
  })
})
