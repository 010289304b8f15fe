import t from 'tap'
import {
  bulb,
  curtain,
  doorSensor,
  gate,
  infraredAc,
  infraredTv,
  lamp,
  lock,
  plug,
  wallSwitch,
} from '../../src/demo/device-templates.js'
import { startTimedHomes } from './household.js'

const { cloud, moveIn, connectTo } = await startTimedHomes(t)
const on = (name, more) => ({ devices: [name], power: 'on', ...more })

t.test('the home tells its time, and a time of day is the home’s', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  const { now } = await home.call('get_home')
  t.ok(now.endsWith('+07:00') && Math.abs(Date.parse(now) - Date.now()) < 60_000, now)
  const { schedule, note } = await home.control(on('Đèn', { at: '6:00 AM', repeat: 'mon,thu', duration: '30m' }))
  t.match(schedule, { runsAt: /T06:00:00\+07:00$/, endsAt: /T06:30:00\+07:00$/ })
  t.match(note, /^At 06:00 every Monday and Thursday, next on (Mon|Thurs)day .* after 30 minutes/)
})

t.test('without a time zone, only a time that needs none is taken', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  const { utc, ...record } = home.user.record
  Object.defineProperty(home.user, 'record', { value: record })
  for (const timing of [{ at: '21:30' }, { at: 'tomorrow 6:00' }, { at: '06:00', repeat: 'daily' }])
    t.match(await home.refused(on('Đèn', timing)), 'no time zone', JSON.stringify(timing))
  for (const at of ['+20m', new Date(Date.now() + 86_400_000).toISOString()])
    t.ok((await home.control(on('Đèn', { at }))).schedule.id, at)
  t.equal((await home.call('get_home')).now, undefined)
})

t.test('a request that makes no sense is refused with the cure, and stores and sends nothing', async (t) => {
  const home = await moveIn({
    Sảnh: [
      lamp('Đèn'),
      doorSensor('Cảm biến', 50),
      infraredAc('Máy lạnh'),
      infraredTv('Tivi'),
      wallSwitch('Công tắc', ['A', 'B']),
    ],
  })
  const cases: [object, RegExp][] = [
    [{ at: '3h' }, /could be a delay.*Examples/],
    [{ at: '2020-01-01 06:00' }, /in the past/],
    [{ at: 'soon' }, /\+20m/],
    [{ at: '+400d' }, /a year/],
    [{ duration: '8d' }, /7 days/],
    [{ duration: '15' }, /15m/],
    [{ repeat: 'daily' }, /repeat needs at/],
    [{ at: '06:00', repeat: 'always' }, /daily, weekdays/],
    [{ when: 'contact=open' }, /go together/],
    [{ whenDevice: 'Cảm biến' }, /go together/],
    [{ at: '+1h', whenDevice: 'Cảm biến', when: 'contact=open' }, /not both/],
    [{ whenDevice: 'Cảm biến', when: 'contact=open', repeat: 'every 1h' }, /save_routine with repeat and if/],
    [{ whenDevice: 'Cảm biến', when: 'motion=true' }, /no reading "motion". It has: contact, batteryPercent/],
    [{ whenDevice: 'Cảm biến', when: 'contact=ajar' }, /contact=open, contact=closed/],
    [{ whenDevice: 'Cảm biến', when: 'contact > open' }, /contact=open/],
    [{ whenDevice: 'Cảm biến', when: 'batteryPercent < low' }, /is a number/],
    [{ whenDevice: 'Cảm biến', when: 'the door opens' }, /such as "contact=open"/],
    [{ whenDevice: 'Tivi', when: 'power=on' }, /infrared/],
    [{ whenDevice: 'Công tắc', when: 'power=on' }, /one device or gang/],
    [{ whenDevice: 'Không có', when: 'power=on' }, /not found/],
    [{ devices: ['Không có'], at: '+1h' }, /not found/],
    [{ devices: ['Máy lạnh'], temperature: 72, at: '+1h' }, /16–30/],
    [{ devices: ['Máy lạnh'], temperature: 20, duration: '1h' }, /power only/],
    [{ devices: ['Máy lạnh'], temperature: 20, at: '+1h', duration: '1h' }, /power only/],
    [{ devices: ['Tivi'], power: undefined, irKey: 'mute', duration: '1m' }, /cannot be taken back/],
  ]
  for (const [timing, text] of cases) t.match(await home.refused(on('Đèn', timing)), text, JSON.stringify(timing))
  t.same([await home.pending(), ['Đèn', 'Máy lạnh', 'Tivi'].flatMap(home.sentTo)], [[], []])
})

t.test('blank times and "once" change nothing, and a condition may be written loosely', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), doorSensor('Cảm biến', 50)] })
  const padding = { at: '', duration: '', repeat: 'once', whenDevice: '', when: '' }
  t.match(await home.control(on('Đèn', padding)), { results: [{ status: 'confirmed' }], schedule: undefined })
  const conditions = {
    'Contact == "Open"': 'contact = open',
    'contact: close': 'contact = closed',
    'batteryPercent<=20%': 'batteryPercent <= 20',
  }
  for (const [when, words] of Object.entries(conditions))
    t.match((await home.control(on('Đèn', { whenDevice: 'Cảm biến', when, dryRun: true }))).note, words, when)
})

t.test('the present state refuses nothing for later', async (t) => {
  const home = await moveIn({ Sảnh: [lamp('Đèn'), curtain('Rèm', { connection: 'offline' })] })
  for (const args of [
    { devices: ['Rèm'], cover: 'open' },
    { room: 'Sảnh', brightnessChange: -10 },
  ])
    t.match((await home.control({ ...args, at: '+1h' })).results, [{ status: 'scheduled' }], JSON.stringify(args))
})

t.test('no door opens later, even with allow_unlock', async (t) => {
  const home = await moveIn(
    { Sân: [lock('Khoá', { open: true }), gate('Cổng', { open: true }), plug('Gara'), doorSensor('Cảm biến', 50)] },
    { allow_unlock: true },
  )
  home.house.addScene('Về nhà', [[home.user.device('Cổng'), [2, 1]]])
  home.house.addScene('Đi ngủ', [[home.user.device('Khoá'), [3, 0]]])
  const openings = [
    { devices: ['Khoá'], lock: 'unlock' },
    { devices: ['Cổng'], cover: 'open' },
    { devices: ['Cổng'], coverPercent: 0 },
    on('Gara', {}),
  ]
  for (const later of [
    { at: '+1h' },
    { at: '06:00', repeat: 'daily' },
    { whenDevice: 'Cảm biến', when: 'contact=open' },
  ])
    for (const opening of openings)
      t.match(await home.refused({ ...opening, ...later }), 'no door opens later', JSON.stringify([opening, later]))
  for (const args of [
    { devices: ['Khoá'], lock: 'lock' },
    { devices: ['Cổng'], cover: 'close' },
    { all: true, lock: 'lock', at: '+1h' },
    on('Gara', {}),
  ])
    t.match(await home.refused({ ...args, duration: '5m' }), /takes no duration/, JSON.stringify(args))
  t.match(await home.error('activate_scene', { scene: 'Về nhà', at: '+1h' }), 'no door opens later')
  t.match(await home.error('activate_scene', { scene: 'Đi ngủ', duration: '1h' }), 'takes no duration')
  t.same([await home.pending(), ['Khoá', 'Cổng', 'Gara'].flatMap(home.sentTo)], [[], []])

  await home.control({ devices: ['Khoá'], lock: 'lock' })
  t.match(await home.error('undo'), /denied.*through undo/)
  t.same(home.sentTo('Khoá'), [[3, 0]])
})

t.test('a dry run stores nothing, and an identical request makes no second schedule', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), plug('Bơm'), doorSensor('Cảm biến', 50)] })
  const requests = [
    on('Đèn', { at: '+20m' }),
    on('Đèn', { at: '06:00', repeat: 'daily' }),
    on('Bơm', { duration: '15m' }),
    on('Đèn', { whenDevice: 'Cảm biến', when: 'contact=open' }),
  ]
  for (const request of requests)
    t.match(await home.control({ ...request, dryRun: true }), {
      results: [{ status: 'planned' }],
      schedule: { id: undefined },
      note: /dry run/,
    })
  t.same([await home.pending(), home.sentTo('Bơm'), (await home.call('get_activity')).total], [[], [], 0])
  for (const request of requests) {
    const [first, second] = await Promise.all([home.control(request), home.control(request)])
    t.equal(first.schedule.id, second.schedule.id, JSON.stringify(request))
  }
  t.equal((await home.pending()).length, requests.length)
})

t.test('a duration whose start the cloud turns down leaves the earlier end as it was', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm')] })
  await home.control(on('Bơm', { duration: '15m' }))
  const before = await home.pending()
  for (const duration of ['2h', '15m']) {
    cloud.fail('429', { path: '/control', times: 1 })
    await home.refused(on('Bơm', { duration }))
    t.same(await home.pending(), before, duration)
  }
})

t.test('a duration that changes nothing says so, and a room’s "off" restarts no heater', async (t) => {
  const home = await moveIn({ Tắm: [bulb('Đèn'), plug('Đèn sưởi', { on: true })] })
  t.match(await home.control({ devices: ['Đèn'], power: 'off', duration: '1m' }), {
    schedule: undefined,
    note: /no end is scheduled/,
  })
  await home.control({ room: 'Tắm', power: 'off' })
  t.match(await home.error('undo'), /Đèn sưởi.*heats/)
})

t.test('a user has at most 100 schedules and 50 triggers', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), plug('Bơm'), doorSensor('Cảm biến', 50)] })
  const trigger = (level) => on('Đèn', { whenDevice: 'Cảm biến', when: `batteryPercent < ${level}` })
  for (let level = 1; level <= 50; level++) await home.control(trigger(level))
  t.match(await home.refused(trigger(51)), '50 triggers')
  await home.control(on('Bơm', { duration: '1h' }))
  for (let hours = 1; hours <= 49; hours++) await home.control(on('Đèn', { at: `+${hours}h` }))
  t.match(await home.refused(on('Đèn', { at: '+100h' })), '100 pending schedules')
  t.match(await home.refused(on('Đèn', { duration: '1h' })), '100 pending schedules')
  t.same(home.sentTo('Đèn'), [], 'no start without its end')
  t.ok((await home.control(on('Bơm', { duration: '5m' }))).schedule.id, 'a running duration can still be shortened')
  t.match((await home.pending())[0], { says: /switch off "Bơm"/, next: 'off', devices: [home.user.device('Bơm').uuid] })
})

t.test('a view-only connection lists, and another household sees and cancels nothing', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  const { schedule } = await home.control(on('Đèn', { at: '+1h' }))
  const viewer = await connectTo(home.user, { read_only: true })
  t.match(await viewer.pending(), [{ id: schedule.id }])
  for (const [tool, args] of [
    ['cancel_schedule', { id: schedule.id }],
    ['undo', {}],
    ['control_home', on('Đèn', { at: '+2h' })],
  ])
    t.match(await viewer.error(tool, args), 'read-only', String(tool))
  const stranger = await moveIn({ Sảnh: [bulb('Đèn')] })
  t.match(await stranger.error('cancel_schedule', { id: schedule.id }), 'not found')
  t.match(await stranger.error('cancel_schedule', { device: 'Đèn' }), 'No schedule for "Đèn"')
  t.match(await stranger.error('cancel_schedule', {}), 'Give the id')
  t.same([await stranger.pending(), (await home.pending()).length], [[], 1])
})

t.test('the maker’s own schedules are listed in the home’s time, and are not needed for ours', async (t) => {
  const demo = await connectTo(cloud.users.demo)
  t.same((await demo.call('list_schedules')).fromApp, [
    {
      name: 'Tưới cây buổi sáng',
      kind: 'schedule',
      when: 'Set up for 06:00 every Monday to Friday.',
      does: 'Bơm: power on, reversed after 30 min',
    },
  ])
  const stop = cloud.fail('html', { path: '/smartschedule', status: 404 })
  t.match(await demo.call('list_schedules'), { schedules: [], fromApp: [], note: /could not be read/ })
  stop()
})

t.test('undo puts back the last command or scene, once, and a person wins', async (t) => {
  const home = await moveIn({
    Sảnh: [lamp('Đèn A', { brightness: 20 }), lamp('Đèn B', { on: true, brightness: 30 }), curtain('Rèm')],
  })
  const [a, b, drapes] = home.user.devices
  t.match(await home.error('undo'), 'past 10 minutes')

  await home.control({ room: 'Sảnh', brightness: 90 })
  b.set([28, 500])
  t.match(await home.call('undo'), {
    results: [{ name: 'Đèn A', status: 'confirmed' }],
    skipped: [{ name: 'Đèn B', reason: /changed since/ }],
  })
  t.same([a.get(1), a.get(28), b.get(28)], [[0], [200], [500]])
  t.match(await home.error('undo'), 'past 10 minutes')

  drapes.set([2, 1, 40])
  home.house.addScene('Tối', [
    [b, [1, 0]],
    [drapes, [2, 0]],
  ])
  await home.call('activate_scene', { scene: 'Tối' })
  t.match(
    (await home.call('undo')).results,
    [{ status: /confirmed|already/ }, { status: /confirmed|already/ }],
    'at once, before the scene has shown',
  )
  t.same([b.get(1), drapes.get(2)], [[1], [1, 40]])

  await home.call('control_device', { uuid: a.uuid, elementIds: [1], command: [30, 700, 3000] })
  await home.call('undo')
  t.same([a.get(28), a.get(29)], [[200], [4000]], 'a raw command too')
})

t.test('undo never reaches past the last request', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), plug('Bơm')] })
  await home.control(on('Đèn', {}))
  await home.control(on('Đèn', {}))
  t.match(await home.error('undo'), 'changed nothing')
  await home.control({ devices: ['Đèn'], power: 'off' })
  const { schedule } = await home.control(on('Đèn', { at: '+1h' }))
  t.match(await home.error('undo'), `cancel_schedule with id "${schedule.id}"`)

  await home.control(on('Bơm', { duration: '1h' }))
  await home.control({ devices: ['Bơm'], power: 'off' })
  await home.call('undo')
  t.equal((await home.pending()).length, 2, 'a pump that runs again keeps its end')
  await home.control({ devices: ['Bơm'], power: 'off' })
  await home.control(on('Bơm', { duration: '1h' }))
  await home.call('undo')
  t.equal((await home.pending()).length, 1, 'and one that is off again needs none')
})

t.test('the activity tells what was done and refused, the newest first, in pages', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), gate('Cổng')] })
  const { uuid } = home.user.device('Đèn')
  await home.control(on('Đèn', {}))
  await home.refused({ devices: ['Cổng'], cover: 'open' })
  await home.call('update_device', { uuid, label: 'Đèn cũ' })
  await home.call('delete_device', { uuid })
  await home.call('get_home')
  t.match(await home.call('get_activity'), {
    total: 4,
    activity: [
      { at: /\+07:00$/, by: 'assistant', action: 'delete', targets: [{ name: 'Đèn cũ', status: 'deleted' }] },
      { action: 'update label' },
      { action: 'cover open', outcome: 'forbidden', targets: [{ name: 'Cổng', status: 'denied' }] },
      { action: 'power on', outcome: 'ok', targets: [{ name: 'Đèn', status: 'confirmed' }] },
    ],
  })
  t.match(await home.call('get_activity', { limit: 1, offset: 1 }), {
    nextOffset: 2,
    activity: [{ action: 'update label' }],
  })
})

t.test('cancelling by a sensor removes the triggers that watch it', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), doorSensor('Cửa', 90)] })
  const { schedule } = await home.control(on('Đèn', { whenDevice: 'Cửa', when: 'contact=open' }))
  t.match((await home.call('cancel_schedule', { device: 'Cửa' })).cancelled, [{ id: schedule.id }])
  t.same(await home.pending(), [])
})

t.test('asking again for a paused schedule of a scene resumes it, and makes no second one', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  home.house.addScene('Về nhà', [[home.user.device('Đèn'), [1, 1]]])
  const ask = () => home.call('activate_scene', { scene: 'Về nhà', at: '18:00', repeat: 'daily' })
  const { id, runsAt } = (await ask()).schedule
  await home.call('update_schedule', { id, paused: true })
  t.match((await ask()).schedule, { id, runsAt })
  t.same(
    (await home.pending()).map((row) => [row.id, row.paused]),
    [[id, undefined]],
  )
})

t.test('a value that a simple action cannot take is refused with the right ones', async (t) => {
  const home = await moveIn({ Sảnh: [lamp('Đèn')] })
  const simple = (action, value) =>
    home.error('control_device_simple', { uuid: home.user.device('Đèn').uuid, action, value })
  t.match(await simple('set_kelvin', 70_000), '0–65000 kelvin')
  t.match(await simple('set_temperature', 24.5), 'whole °C')
  t.same(home.sentTo('Đèn'), [])
})
