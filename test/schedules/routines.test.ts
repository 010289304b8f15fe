import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { readRecord } from '../../src/schedules/storage/schedule-store.js'
import { eventually } from '../support/eventually.js'
import { OFF, ON, startTimedHomes } from './household.js'

const { ac, bulb, climateSensor, device, doorSensor, fan, gate, infraredTv, lamp, lock, motionSensor, plug } = make
const { gateway, cloud, moveIn, connectTo } = await startTimedHomes(t, {
  WATCH_INTERVAL: '200',
  DEFAULT_PLACE: '21.03,105.85',
})
const on = (name, more = {}) => ({ devices: [name], power: 'on', ...more })
const save = (home, routine) => home.call('save_routine', { name: 'Thói quen', ...routine })
const run = (home, scene = 'Thói quen', more = {}) => home.call('activate_scene', { scene, ...more })
const isOpen = { device: 'Cửa', state: 'contact=open' }
const statuses = ({ results }) => Object.fromEntries(results.map(({ name, status }) => [name, status]))

t.test('the answer reads a routine back, with its next three times', async (t) => {
  const home = await moveIn({ Phòng: [ac('Điều hoà')] })
  const steps = [
    on('Điều hoà', { temperature: 25 }),
    { at: '01:00', devices: ['Điều hoà'], temperature: 27 },
    { at: '05:00', devices: ['Điều hoà'], power: 'off' },
  ]
  const { schedule, nextRuns, note } = await save(home, { name: 'Ngủ', at: '22:00', repeat: 'daily', steps })
  t.match(schedule, { id: String, runsAt: nextRuns[0] })
  t.same(
    nextRuns.map((time) => Date.parse(time) - Date.parse(nextRuns[0])),
    [0, 86_400_000, 172_800_000],
  )
  t.match(
    note,
    /^"Ngủ". At 22:00 every day, next on .*: \(1\) power on, temperature 25 for "Điều hoà"; \(2\) at 01:00, temperature 27 for "Điều hoà"; \(3\) at 05:00, power off/,
  )

  t.match(await save(home, { name: 'ngủ', at: '23:00', repeat: 'daily', steps }), {
    schedule: { id: schedule.id },
    note: /replaces the routine/,
  })
  t.match(await save(home, { name: 'Khác', at: '23:00', steps, dryRun: true }), {
    schedule: { id: undefined },
    note: /dry run/,
  })
  t.match(await home.pending(), { length: 1, 0: { name: 'ngủ', runsAt: /T23:00/ } })
})

t.test('a bad routine stores nothing, and the error names the step or the condition', async (t) => {
  const home = await moveIn(
    { Sảnh: [lamp('Đèn'), plug('Bơm'), doorSensor('Cửa', 50), lock('Khoá'), gate('Cổng'), infraredTv('Tivi')] },
    { allow_unlock: true },
  )
  home.house.addScene('Về nhà', [[home.user.device('Cổng'), [2, 1]]])
  const second = (step) => ({ steps: [on('Đèn'), step] })
  const cases: [object, RegExp][] = [
    [second(on('Không có')), /^Nothing was saved. Step 2: .*not found/],
    [second({ devices: ['Bơm'], brightness: 50 }), /Step 2: .*does not take brightness/],
    [second({ devices: ['Đèn', 'Bơm'], kelvin: 3000 }), /Step 2: "Bơm".*does not take kelvin/],
    [second({ devices: ['Khoá'], lock: 'unlock' }), /Step 2: .*no door opens later/],
    [second({ devices: ['Đèn', 'Cổng'], cover: 'open' }), /Step 2: .*no door opens later/s],
    [second({ scene: 'Về nhà' }), /Step 2: .*no door opens later/],
    [second({ devices: ['Khoá'], lock: 'lock', duration: '5m' }), /Step 2: .*takes no duration/],
    [second({ devices: ['Bơm'] }), /Step 2: Give at least one change/],
    [second({ power: 'off' }), /Step 2: Give devices/],
    [second(on('Bơm', { at: 'soon' })), /Step 2: .*"soon"/],
    [second(on('Bơm', { transition: '5m' })), /Step 2: transition fades brightness or kelvin/],
    [second({ devices: ['Đèn'], brightness: 5, transition: '5m', duration: '1m' }), /Step 2: .*longer than transition/],
    [second({ notify: 'Xong', power: 'on' }), /Step 2: A step with notify does not take power/],
    [second({ notify: 'x'.repeat(201) }), /Step 2: notify takes at most 200/],
    [second({ scene: 'Về nhà', devices: ['Đèn'] }), /Step 2: A step with scene does not take devices/],
    [second(on('Bơm', { delay: '5m' })), /delay/],
    [{ when: { device: 'Cửa', state: 'motion=true' } }, /when: "Cửa".*has no reading "motion"/],
    [
      { if: { device: 'Cửa', state: `batteryPercent > ${'9'.repeat(400)}` } },
      /if: batteryPercent is a number of at most 6 digits/,
    ],
    [{ when: { device: 'Cửa', state: 'contact=open and batteryPercent<5' } }, /several conditions/],
    [{ until: { device: 'Tivi', state: 'power=on' } }, /until: .*infrared/],
    [{ when: { ...isOpen, for: 'long' } }, /when: .*"long"/],
    [{ when: isOpen, at: '06:00' }, /not both/],
    [{ steps: [{ devices: ['Khoá'], lock: 'lock' }], until: isOpen }, /nothing that can be put back/],
    [
      { at: '05:30, 17:30', repeat: 'daily', steps: [on('Bơm', { duration: 'until 06:00' })] },
      /past the start of the next/,
    ],
    [{ between: '22:00-06:00' }, /Add at, repeat or when/],
    [{ name: 've nha' }, /The scene "Về nhà" has that name/],
    [{ steps: [] }, /steps/],
    [{ steps: Array(21).fill(on('Đèn')) }, /20/],
  ]
  for (const [routine, text] of cases)
    t.match(
      await home.error('save_routine', { name: 'Thói quen', steps: [on('Đèn')], ...routine }),
      text,
      JSON.stringify(routine).slice(0, 120),
    )
  t.same([await home.pending(), home.user.devices.flatMap(({ record }) => home.sentTo(record.label))], [[], []])
})

t.test('list_schedules gives a routine as arguments that save the same routine again', async (t) => {
  const home = await moveIn({
    Sảnh: [lamp('Đèn'), lamp('Đèn thờ'), fan('Quạt'), doorSensor('Cửa', 50), motionSensor('Cảm biến')],
    Gác: [lamp('Đèn'), fan('Quạt trần')],
  })
  home.house.addScene('Mát', [[home.user.device('Quạt'), ON]])
  const routines = [
    {
      at: 'sunset+30m',
      repeat: 'lunar 1,15',
      random: '10m',
      endDate: '+200d',
      if: isOpen,
      steps: [{ room: 'Gác', devices: ['Đèn'], brightness: 40, transition: '5m', duration: 'until sunrise' }],
    },
    {
      when: [
        { ...isOpen, for: '90s' },
        { device: 'Cảm biến', state: 'lux<=20' },
      ],
      between: 'sunset-06:00',
      repeat: 'weekends',
      until: { device: 'Cảm biến', state: 'motion=false for 2m' },
      steps: [{ scene: 'Mát' }, { at: '+5m', notify: 'Xem', devices: ['Quạt trần'] }],
    },
    {
      repeat: 'every 2h',
      between: '08:00-18:00',
      steps: [{ all: true, type: 'light', except: ['Đèn thờ', 'Gác'], power: 'off' }],
    },
  ]
  for (const asked of routines) {
    const { schedule } = await save(home, asked)
    const first = await home.call('list_schedules', { id: schedule.id })
    await home.call('save_routine', first.routine)
    const again = await home.call('list_schedules', { id: 'Thói quen' })
    const timeless = ({ schedules: [{ says, devices }], routine }) => [
      says.replace(/next on [^:]*:[\d:]*/, ''),
      devices,
      routine,
    ]
    t.same(timeless(again), timeless(first), first.schedules[0].says)
  }
  t.match((await home.call('list_schedules', { device: 'Quạt' })).schedules, { length: 0 })
  t.match((await home.call('list_schedules', { device: 'đèn sảnh' })).schedules, { length: 1 })
  await home.disconnect()
})

t.test('a routine on request is listed with the scenes, and answers with each device’s real status', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), fan('Quạt', { connection: 'offline' }), plug('Loa')] })
  home.house.addScene('Xem phim', [[home.user.device('Loa'), ON]])
  home.house.addScene('Đi ngủ', [[home.user.device('Loa'), OFF]])
  await save(home, { name: 'Phim khuya', steps: [on('Đèn'), on('Quạt')] })
  await save(home, { name: 'Tắt nhạc', steps: [{ devices: ['Loa'], power: 'off' }] })
  t.match(
    await save(home, { name: 'Ngủ', at: '22:00', repeat: 'daily', steps: [{ devices: ['Đèn'], power: 'off' }] }),
    { note: /now means this routine/ },
  )
  t.match((await home.call('list_scenes')).scenes, {
    length: 4,
    2: { name: 'Phim khuya', routine: true, does: /^On request/ },
  })

  const answer = await run(home, 'phim khuya')
  t.same([answer.status, statuses(answer)], ['sent', { Đèn: 'confirmed', Quạt: 'offline' }])
  t.match(await run(home, 'phim'), { name: 'Xem phim', results: undefined }, 'words that reach a scene still do')
  t.same(statuses(await run(home, 'Ngủ')), { Đèn: 'confirmed' }, 'any routine runs by its whole name')
  t.match(await run(home, 'khuya', { dryRun: true }), { name: 'Phim khuya', status: 'planned' })
  t.match(await home.error('activate_scene', { scene: 'nhạc' }), /not found.*The routines are: .*"Tắt nhạc"/s)
  t.match(await home.error('activate_scene', { scene: 'Ngủ', duration: '5m' }), 'save_routine')

  const { schedule } = await run(home, 'Phim khuya', { at: '+1h' })
  await home.call('cancel_schedule', { id: schedule.id })
  t.equal((await home.pending()).length, 3, 'cancelling the run for later leaves the routine')
})

t.test('a routine on request says why it did not run', async (t) => {
  const home = await moveIn({ Sảnh: [plug('Bơm'), doorSensor('Cửa', 50)] })
  await save(home, { if: isOpen, steps: [on('Bơm'), on('Bơm', { at: '+1h' })] })
  t.match(
    await home.error('activate_scene', { scene: 'Thói quen' }),
    /^Nothing was sent.*The condition on "Cửa" was false/,
  )
  home.user.device('Cửa').set([51, 1])
  await home.choose('Bơm', { access: 'view' })
  t.match(await home.error('activate_scene', { scene: 'Thói quen' }), /^Nothing was sent.*only look at it/)
  t.match(await home.pending(), [{ runsAt: undefined }])
  t.same(home.sentTo('Bơm'), [])
})

t.test('undo puts back all steps so far, and drops the rest', async (t) => {
  const home = await moveIn({ Sảnh: [lamp('Đèn', { on: true, brightness: 30 }), plug('Bơm'), fan('Quạt')] })
  const dim = (brightness, at?) => ({ devices: ['Đèn'], brightness, at })
  await save(home, { steps: [dim(60), on('Bơm', { duration: '1h' }), dim(90, '+1s'), on('Quạt', { at: '+1h' })] })
  t.match(await run(home), { schedule: { runsAt: String, endsAt: String } })
  await home.runs(3)
  t.match(await home.call('undo'), { note: /later steps are dropped/ })
  t.same([home.user.device('Đèn').get(28), home.user.device('Bơm').get(1)], [[300], [0]])
  t.match(await home.pending(), [{ runsAt: undefined, endsAt: undefined }])
})

t.test('a fade goes by steps, has one audit line, and leaves a lamp that a person has changed', async (t) => {
  const home = await moveIn({ Sảnh: [lamp('Đèn A'), lamp('Đèn B'), lamp('Đèn C', { on: true, brightness: 60 })] })
  const fade = (devices, brightness) => ({ devices, brightness, transition: '6s' })
  await save(home, { steps: [fade(['Đèn A', 'Đèn B'], 100), fade(['Đèn C'], 0)] })
  await run(home)
  home.user.device('Đèn B').set(OFF)
  const sentToB = home.sentTo('Đèn B').length
  await eventually(
    'the fades to end',
    async () => (await readRecord(gateway.app, { projectId: 'demo', userId: home.user.userId }))!.runs.length === 0,
  )

  const levels = home
    .sentTo('Đèn A')
    .slice(1)
    .map(([, level]) => level)
  t.same([home.sentTo('Đèn A')[0], levels[0], levels.at(-1)], [ON, 10, 1000])
  t.ok(levels.length > 2 && levels.every((level, index) => index === 0 || level > levels[index - 1]), String(levels))
  t.same([home.sentTo('Đèn B').length, home.sentTo('Đèn C').at(-1)], [sentToB, OFF])
  t.equal(home.audit().filter(({ step }) => step).length, 2)
  t.match((await home.call('list_schedules', { id: 'Thói quen' })).runs, [
    { outcome: 'ok', reason: /A person changed/ },
  ])
})

t.test('only lights join a room’s schedule, and what was taken out stays out', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn A'), bulb('Đèn B')], Gác: [bulb('Đèn C')] })
  const [hall, upstairs] = home.house.groups
  await save(home, { steps: [{ devices: ['đèn sảnh'], power: 'off' }] })
  for (const template of [bulb('Đèn mới'), bulb('Đèn thừa'), plug('Tủ lạnh'), fan('Quạt')])
    home.house.addDevice(template, hall)
  home.house.addDevice(bulb('Đèn D'), upstairs)
  for (const device of ['Đèn B', 'Đèn thừa']) await home.call('cancel_schedule', { id: 'Thói quen', device })
  home.user.device('Đèn B').record.label = 'Đèn khác'
  t.same(Object.keys(statuses(await run(home))), ['Đèn A', 'Đèn mới'])
})

t.test('an assistant neither sees a hidden device in a routine, nor edits that routine', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), plug('Két bimat'), doorSensor('Cửa bimat', 50)] })
  await save(home, { name: 'Hai', at: '06:00', repeat: 'daily', steps: [on('Đèn'), on('Két bimat')] })
  await save(home, {
    name: 'Canh bimat',
    at: '+2s',
    if: { device: 'Cửa bimat', state: 'contact=closed' },
    steps: [on('Đèn')],
  })
  for (const label of ['Két bimat', 'Cửa bimat']) await home.choose(label, { access: 'hidden' })
  await eventually('the run', () => home.audit().some(({ outcome }) => outcome === 'skipped'))
  t.same(home.sentTo('Đèn'), [], 'a condition is never dropped')

  const refusals = [
    await home.error('save_routine', { name: 'Hai', steps: [on('Đèn')] }),
    await home.error('update_schedule', { id: 'Hai', at: '07:00' }),
    await home.error('cancel_schedule', { id: 'Hai' }),
    await home.error('cancel_schedule', { id: 'Hai', device: 'Đèn' }),
  ]
  for (const refusal of refusals) t.match(refusal, 'only by the householder')
  const listed = await home.call('list_schedules', { id: 'Hai' })
  t.equal(listed.routine, undefined)
  const all = [
    refusals,
    listed,
    await run(home, 'Hai'),
    await home.call('list_scenes'),
    (await home.call('list_schedules')).schedules,
  ]
  t.notMatch(JSON.stringify(all), 'bimat')
  t.notMatch(JSON.stringify(await home.call('get_activity')), /(Két|Cửa) bimat/)
  t.same(home.sentTo('Két bimat'), [])
})

t.test('a routine waits for a new connection when its own has ended', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  const owner = { projectId: 'demo', userId: home.user.userId }
  await save(home, { at: '06:00', repeat: 'daily', steps: [on('Đèn')] })
  await home.disconnect()
  t.match(await gateway.app.notices.list(owner), [{ kind: 'routine_paused', reason: 'connection_ended' }])

  const again = await connectTo(home.user)
  t.match(await again.pending(), [{ paused: true, runsAt: undefined }])
  for (const timing of [{}, { at: '+2s' }, { dryRun: true }])
    t.match(await again.error('activate_scene', { scene: 'Thói quen', ...timing }), 'lost its connection')
  t.match(await again.error('update_schedule', { all: true, paused: false }), 'Give its id or name')
  t.match(await again.call('update_schedule', { id: 'Thói quen', paused: false }), {
    updated: [{ paused: undefined, runsAt: /T06:00/ }],
  })
  t.same(statuses(await run(again)), { Đèn: 'confirmed' })
})

const takeovers = {
  'the householder disconnected it': (connections, id) => connections.revoke(id),
  'the householder made it view-only, even if only for a moment': async (connections, id) => {
    for (const readOnly of [true, false]) await connections.changeRights(id, { readOnly, allowUnlock: false })
  },
  'it ended, and the householder then disconnected all': async (connections, id, owner) => {
    await connections.end(id)
    await connections.revokeAll(owner)
  },
}
for (const [what, act] of Object.entries(takeovers))
  t.test(`no assistant resumes a routine if ${what}`, async (t) => {
    const home = await moveIn({ Sảnh: [bulb('Đèn')] })
    const routine = { at: '06:00', repeat: 'daily', steps: [on('Đèn')] }
    await save(home, routine)
    const { connections } = gateway.app
    const [{ id }] = (await connections.list('demo', home.user.userId)) as any
    await act(connections, id, { projectId: 'demo', userId: home.user.userId })
    const other = await connectTo(home.user)
    t.match(await other.error('update_schedule', { id: 'Thói quen', paused: false }), 'only by the householder')
    t.match(await save(other, routine), { nextRuns: { length: 0 }, note: /Only the householder can resume/ })
    t.match(await other.error('activate_scene', { scene: 'Thói quen' }), 'Nothing was sent')
  })

t.test('update_schedule says what it needs', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), plug('Bơm')] })
  for (const at of ['06:00', '18:00']) await home.control(on('Đèn', { at, repeat: 'daily' }))
  const { schedule: timer } = await home.control(on('Bơm', { duration: '1h' }))
  const before = await home.pending()
  const cases: [object, RegExp][] = [
    [{ paused: true }, /one of id, device and all/],
    [{ all: true }, /Give paused/],
    [{ all: true, at: '07:00' }, /one schedule/],
    [{ all: true, pauseUntil: 'someday' }, /^Nothing was changed. pauseUntil/],
    [{ device: 'Đèn', at: '07:00' }, /several schedules/],
    [{ id: timer.id, paused: true }, /running timer/],
    [{ device: 'Bơm', at: '+2h' }, /control_home with a new duration/],
    [{ id: 'nothing', paused: true }, /not found/],
  ]
  for (const [request, text] of cases)
    t.match(await home.error('update_schedule', request), text, JSON.stringify(request))
  t.same(await home.pending(), before)
  t.match(await home.error('cancel_schedule', { device: 'Sảnh' }), /Name a device instead/)
})

t.test('a schedule is not moved past its own clock time to end', async (t) => {
  const home = await moveIn({ Sân: [plug('Bơm')] })
  await home.control(on('Bơm', { at: '17:00', duration: 'until 17:30', repeat: 'daily' }))
  await save(home, {
    at: '06:00',
    repeat: 'daily',
    steps: [on('Bơm'), { at: '06:30', devices: ['Bơm'], power: 'off' }],
  })
  const { id } = (await home.pending()).find(({ name }) => !name)
  for (const request of [
    { id, at: '18:00' },
    { id: 'Thói quen', at: '07:00' },
  ])
    t.match(await home.error('update_schedule', request), 'until the next day')
  t.match(await home.call('update_schedule', { id, at: '16:00' }), {
    updated: [{ runsAt: /T16:00/, endsAt: /T17:30/ }],
  })
})

t.test('what was paused stays paused through padding, and through a shorter pause of all', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  await save(home, { at: '06:00', repeat: 'daily', steps: [on('Đèn')] })
  await home.call('update_schedule', { id: 'Thói quen', paused: true })
  const padding = { paused: false, skipNext: false, all: false, device: '' }
  for (const request of [
    { ...padding, id: 'Thói quen', at: '05:00' },
    { all: true, paused: false, pauseUntil: '7d' },
  ])
    t.match(await home.call('update_schedule', request), {
      updated: [{ paused: true, runsAt: undefined, says: /At 05:00/ }],
    })
})

t.test('a routine takes padding, and the short names of readings', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), climateSensor('Nhiệt kế', 25, 60), device('Radar', 38, [[70, 0]])] })
  const states = ['humidity > 75', 'temperature<18', 'battery<20'].map((state) => ({
    device: 'Nhiệt kế',
    state,
    for: '0s',
  }))
  const steps = [{ notify: 'Ẩm', all: false, at: 'now' }, on('Đèn', { transition: 0, at: '0' })]
  const { note } = await save(home, {
    when: [...states, { device: 'Radar', state: 'motion=true' }],
    steps,
    random: '0',
    dryRun: true,
  })
  t.match(
    note,
    /humidityPercent > 75 and .* temperatureC < 18 and .* batteryPercent < 20 and "Radar" reports presence = true: \(1\) send/,
  )
})

t.test('cancelling a device’s timer leaves a saved routine, whose answer names a pending end', async (t) => {
  const home = await moveIn({ Sảnh: [fan('Quạt')] })
  await save(home, { steps: [on('Quạt')] })
  await save(home, { name: 'Lát nữa', steps: [on('Quạt', { at: '+10m' })] })
  const { schedule } = await home.control(on('Quạt', { duration: '10m' }))
  t.match(await run(home), { status: 'sent', note: RegExp(`Schedule ${schedule.id} will switch off`) })
  t.match(await home.call('cancel_schedule', { device: 'Quạt' }), { cancelled: { length: 1, 0: { id: schedule.id } } })
  t.match(await run(home, 'Lát nữa'), { status: 'scheduled', results: { length: 0 } })
})

t.test('an edit shows no hidden device in an earlier run, and keeps a hidden lamp excepted', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn'), bulb('Đèn bé'), doorSensor('Cửa', 50)] })
  const steps = [{ all: true, type: 'light', except: ['Đèn bé'], power: 'on' }]
  await save(home, { if: isOpen, steps })
  await home.error('activate_scene', { scene: 'Thói quen' })
  await save(home, { steps })
  for (const label of ['Cửa', 'Đèn bé']) await home.choose(label, { access: 'hidden' })
  const { routine, runs } = await home.call('list_schedules', { id: 'Thói quen' })
  t.match(runs, [{ reason: 'The condition on a device was false.' }])
  await home.call('save_routine', routine)
  await home.choose('Đèn bé', {})
  t.same(statuses(await run(home)), { Đèn: 'confirmed' })
})

t.test('a notice step tells the saver that no phone is signed up, and a view-only connection saves none', async (t) => {
  const home = await moveIn({ Sảnh: [plug('Bơm')] })
  const routine = { name: 'Nhắc', steps: [{ notify: 'Xem bơm', devices: ['Bơm'] }] }
  t.match((await save(home, routine)).note, '/account/notices')
  t.match(await (await connectTo(home.user, { read_only: true })).error('save_routine', routine), /view/i)
  await run(home, 'Nhắc')
  t.match((await home.call('list_schedules', { id: 'Nhắc' })).runs, [{ outcome: 'ok', notices: ['no_phone'] }])
  t.notMatch(JSON.stringify(home.audit().filter(({ step }) => step)), 'Xem bơm')
})

t.test('a notice with devices gives their state at that time', async (t) => {
  const home = await moveIn({ Sảnh: [plug('Bơm'), bulb('Đèn')] })
  await save(home, { steps: [{ notify: 'Kiểm tra', devices: ['Bơm', 'Đèn'] }] })
  home.user.device('Bơm').set(ON)
  await run(home)
  const { notices } = await home.call('get_activity')
  t.match(JSON.stringify(notices[0]), /Kiểm tra.*Bơm[^Đ]*\bon\b.*Đèn.*\boff\b/)
})

t.test('a profile that says UTC is named as such', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  Object.defineProperty(home.user, 'record', { value: { ...home.user.record, utc: 0 } })
  t.match(await home.control(on('Đèn', { at: '06:00' })), {
    schedule: { runsAt: /T06:00:00\+00:00/ },
    note: /Times are in UTC.*\/account\/homes/,
  })
})

async function requestsOfARun() {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] })
  await home.control(on('Đèn', { at: '+2s' }))
  cloud.clearLog()
  await eventually('the run', () => home.audit().some(({ step }) => step))
  const isOurs = ({ path, body }) =>
    path.includes(home.user.userId) || path.includes(home.house.uuid) || body?.rootUuid === home.user.device('Đèn').uuid
  return cloud.requests.filter(isOurs).map(({ path }) => path.split('/')[1])
}

t.test('a confirmed run makes five requests to the cloud', async (t) => {
  // A busy machine can add reads, such as a second one for a lamp that reports late. It cannot take any away.
  let requests = await requestsOfARun()
  for (let tries = 1; tries < 4 && requests.length > 5; tries++) requests = await requestsOfARun()
  t.same(requests.sort(), ['control', 'device', 'state', 'state', 'user'])
})
