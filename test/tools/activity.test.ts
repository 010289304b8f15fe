import t from 'tap'
import { DAY, HOUR, MINUTE } from '../../src/base/time-words.js'
import * as make from '../../src/demo/device-templates.js'
import { ActivityLog } from '../../src/home/activity/activity-log.js'
import { chooser } from './chooser.js'
import { names, startHomes } from './household.js'

const { gateway, moveIn } = await startHomes(t)
const [ON, OPEN, CLOSE] = [
  [1, 1],
  [2, 1],
  [2, 0],
]

async function household() {
  const lamps = Array.from({ length: 14 }, (_, index) => make.lamp(`Đèn ${index + 1}`))
  const home = await moveIn(
    { 'Phòng khách': lamps, Sân: [make.gate('Cổng'), make.plug('Bơm')] },
    { allow_unlock: true },
  )
  const { user } = home
  /** Records an entry as if it had been made some time ago. */
  const record = (ago, label, fields = {}) => {
    const targets = [{ uuid: user.device(label).uuid, name: label, status: 'confirmed' }]
    const entry = { at: Date.now() - ago, by: 'assistant', action: { kind: 'change', changes: { power: 'on' } } }
    const owner = { projectId: 'demo', userId: user.userId }
    return new ActivityLog(gateway.app).add(owner, { ...entry, outcome: 'ok', targets, ...fields })
  }
  return { ...home, record, activity: (args = {}) => home.call('get_activity', args) }
}

t.test(
  'a scene’s entry says whether it opened the gate or shut it, also when the gate is its last device',
  async (t) => {
    const { house, user, call, activity } = await household()
    const lamps = house.devices.slice(0, 14).map((lamp) => [lamp, ON])
    house.addScene('Về nhà', [...lamps, [user.device('Cổng'), OPEN]])
    house.addScene('Ra ngoài', [...lamps, [user.device('Cổng'), CLOSE]])
    await call('activate_scene', { scene: 'Về nhà' })
    await call('activate_scene', { scene: 'Ra ngoài' })

    const [shut, opened] = (await activity()).activity
    t.match(opened.targets.slice(0, 2), [
      { name: 'Về nhà' },
      { name: 'Cổng', did: 'cover open', room: 'Sân', location: 'Nhà' },
    ])
    t.match(shut.targets[1], { name: 'Cổng', did: 'cover close' })
    t.equal(opened.more, 2)
    t.same(names((await activity({ device: 'Đèn 14' })).activity[0].targets), ['Ra ngoài', 'Đèn 14'])
  },
)

t.test('device takes a name, the householder’s name, a kind or a room, and refuses what is none of them', async (t) => {
  const { control, activity, error, user } = await household()
  await control({ devices: ['Bơm'], power: 'on' })
  await control({ devices: ['Cổng'], cover: 'open' })
  await control({ devices: ['Đèn 1'], power: 'on' })
  await chooser(gateway, user)(user.device('Bơm').uuid, { names: ['Máy của bố'] })
  const cases = {
    bom: ['Bơm'],
    pump: ['Bơm'],
    'máy của bố': ['Bơm'],
    doors: ['Cổng'],
    lights: ['Đèn 1'],
    Sân: ['Cổng', 'Bơm'],
    'Đèn 10': [],
    [user.device('Cổng').uuid]: ['Cổng'],
  }
  for (const [device, expected] of Object.entries(cases))
    t.same(names((await activity({ device })).activity.flatMap(({ targets }) => targets)), expected, device)
  t.same((await activity({ device: 'Bơm' })).activity[0].targets[0].otherNames, ['Máy của bố'])
  t.match(await error('get_activity', { device: 'máy giặt' }), 'was not found')
  t.equal((await activity({ device: '', since: ' ' })).total, 3, 'blanks are padding')
})

t.test('a device is found by the name that it had, and both filters work together', async (t) => {
  const { control, call, activity } = await household()
  await control({ devices: ['Cổng'], cover: 'open' })
  await control({ devices: ['Bơm'], power: 'on' })
  await call('update_device', { device: 'Bơm', label: 'Ổ sân' })
  t.match((await activity({ device: 'Bơm' })).activity, [{ action: 'update label' }, { action: 'power on' }])
  t.match(await activity({ device: 'gate', since: 'Monday' }), { total: 1, activity: [{ action: 'cover open' }] })
})

t.test('a hidden device is not in the activity, and cannot be asked for', async (t) => {
  const { control, activity, error, user } = await household()
  await control({ devices: ['Bơm'], power: 'on' })
  await chooser(gateway, user)(user.device('Bơm').uuid, { access: 'hidden' })
  t.equal((await activity()).total, 0)
  t.match(await error('get_activity', { device: 'Bơm' }), 'was not found')
})

t.test('since takes a length of time or a day, and the answer says how it was read', async (t) => {
  const { record, activity, error } = await household()
  for (const ago of [31 * DAY, 10 * DAY, 3 * DAY, 2 * HOUR, MINUTE]) await record(ago, 'Bơm')
  const cases = { '30d': 4, '7d': 3, 'hôm qua': 2, yesterday: 2, '1 tiếng': 1, '2020-01-01': 4 }
  for (const [since, total] of Object.entries(cases)) t.equal((await activity({ since })).total, total, since)
  t.match((await activity({ since: 'yesterday' })).since, /T00:00:00\+07:00$/)
  t.match(await error('get_activity', { since: 'whenever' }), /since "whenever".*Examples/)
  t.match(await error('get_activity', { since: '2999-01-01' }), 'since "2999-01-01"')
})

t.test('lamp commands never push out a gate, and the answer says from when the record is whole', async (t) => {
  const { control, record, activity, house } = await household()
  await control({ devices: ['Cổng'], cover: 'open' })
  t.notOk((await activity()).note)
  const targets = house.devices
    .slice(0, 14)
    .map(({ uuid, record }) => ({ uuid, name: record.label, status: 'confirmed' }))
  for (let count = 0; count < 400; count++) await record(0, 'Đèn 1', { targets })

  const { total, note } = await activity()
  t.ok(total < 400)
  t.match(note, /whole after \d{4}-.*No entry about a door or gate is missing/)
  t.match((await activity({ device: 'Cổng' })).activity, [{ action: 'cover open' }])
})

t.test('the equal runs of a busy routine are one entry, and a run that failed stands apart', async (t) => {
  const { record, activity } = await household()
  const run = { by: 'routine', routine: { id: 'r1', name: 'Tưới' } }
  for (let count = 50; count > 0; count--) await record(count, 'Bơm', run)
  await record(0, 'Bơm', { ...run, outcome: 'failed' })
  t.match((await activity()).activity, [
    { outcome: 'failed', runs: undefined },
    { scheduleName: 'Tưới', runs: 50 },
  ])
})
