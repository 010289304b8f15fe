import t from 'tap'
import { DAY, MINUTE } from '../../src/base/time-words.js'
import * as make from '../../src/demo/device-templates.js'
import { ActivityLog } from '../../src/home/activity/activity-log.js'
import { activity as vietnamese } from '../../src/pages/texts/activity/vi.js'
import { irKeyCodes } from '../../src/rogo/attributes.js'
import { chooser } from '../tools/chooser.js'
import { skipAhead, startHomes } from '../tools/household.js'
import { signInToAccount, visitAccount } from './householder.js'

const { gateway, cloud, moveIn } = await startHomes(t)

async function household() {
  const rooms = {
    'Phòng khách': [make.colorLamp('Đèn'), make.infraredTv('Tivi')],
    Sân: [make.plug('Bơm'), make.gate('Cổng')],
  }
  const home = await moveIn(rooms, { allow_unlock: true })
  const { user } = home
  const record = (fields) => {
    const targets = [{ uuid: user.device('Bơm').uuid, name: 'Bơm', status: 'confirmed' }]
    const action = { kind: 'change', changes: { power: 'on' } }
    const entry = { at: Date.now(), by: 'assistant', client: 'Butler', action, outcome: 'ok', targets, ...fields }
    return new ActivityLog(gateway.app).add({ projectId: 'demo', userId: user.userId }, entry)
  }
  return { ...home, record, visitor: await signInToAccount(gateway, user) }
}

t.test('an entry says what each device got, in which room and home, with the householder’s names', async (t) => {
  const { house, user, call, visitor } = await household()
  house.addScene('Về nhà', [
    [user.device('Đèn'), [1, 1]],
    [user.device('Cổng'), [2, 1]],
  ])
  await call('activate_scene', { scene: 'Về nhà' })
  await call('control_device', { uuid: user.device('Đèn').uuid, elementIds: [1], command: [28, 500] })
  await call('control_device_simple', { uuid: user.device('Bơm').uuid, action: 'turn_on' })
  await chooser(gateway, user)(user.device('Bơm').uuid, { names: ['Máy của bố'], access: 'hidden' })

  const text = await visitor.open('/activity')
  t.match(text, 'run a scene “Về nhà” Sent Cổng: open · Sân, Nhà Sent Đèn: turn on · Phòng khách, Nhà')
  t.match(text, 'brightness 50% Done Đèn · Phòng khách, Nhà')
  t.match(text, 'turn on Done Bơm (Máy của bố) · Sân, Nhà', 'what is hidden from assistants is shown')
})

t.test('a routine’s entries say which routine, for how long, how often and why not', async (t) => {
  const { record, visitor } = await household()
  const does = { kind: 'change', changes: { power: 'on' } }
  const routine = { id: 'r1', name: 'Tưới' }
  await record({
    action: { kind: 'schedule' },
    durationMs: 15 * MINUTE,
    routine: { id: 'r2', does, startsAt: Date.now() + DAY },
  })
  await record({ action: { kind: 'cancel' }, by: 'householder', routine })
  for (let count = 0; count < 5; count++) await record({ by: 'routine', routine, durationMs: MINUTE })
  const reason = { code: 'conditionFalse', device: { uuid: 'sensor', name: 'Mưa' } }
  await record({ by: 'routine', routine, action: { kind: 'run' }, outcome: 'skipped', reason, targets: [] })

  const text = await visitor.open('/activity')
  t.match(text, /set a schedule: turn on for 15 minutes, tomorrow, \d\d:\d\d/)
  t.match(text, /cancel a schedule “Tưới” .*? · You,/)
  t.match(text, /“Tưới”: turn on for 1 minute .*? It ran 5 times in the same way/)
  t.match(text, 'run a routine “Tưới” This run was skipped. The condition on Mưa was not met.')
})

t.test('a Vietnamese page shows no English colour or key', async (t) => {
  const { control, visitor } = await household()
  for (const color of ['red', '#0000ff', 'warm white']) await control({ devices: ['Đèn'], color })
  await control({ devices: ['Tivi'], irKey: 'volume_up' })
  const text = await visitor.open('/activity', 'vi')
  for (const words of ['màu đỏ', 'màu xanh dương', 'nhiệt độ màu 2700 K', 'tăng âm lượng']) t.match(text, words)
  t.notMatch(text, /red|0000ff|white|volume/)
  const untranslated = Object.keys(irKeyCodes).filter((key) => /\D/.test(key) && !vietnamese.remoteKeys[key])
  t.same(untranslated, [])
})

t.test('the page filters by device, day and doors, and keeps the filter while paging and signing in', async (t) => {
  const { control, record, visitor, user } = await household()
  await record({ at: Date.now() - 5 * DAY, client: 'Old Butler' })
  await control({ devices: ['Cổng'], cover: 'open' })
  for (let count = 0; count < 20; count++) await record({})

  t.match(await visitor.open('/activity?doors=1'), 'Done Cổng')
  t.notMatch(visitor.text, 'Bơm')
  t.notMatch(await visitor.open('/activity?device=bom'), 'Done Cổng')
  t.match(visitor.page.html, '/account/activity?device=bom&amp;page=2')
  t.match(await visitor.open('/activity?device=bom&page=2'), /Old Butler.*Page 2 of 2/)
  t.notMatch(await visitor.open('/activity?device=bom&since=yesterday&page=2'), /Old Butler|Page \d/)
  t.match(visitor.page.html, /name="since" value="\d{4}-\d\d-\d\d"/)
  t.match(await visitor.open('/activity?device=tivi'), 'Nothing fits this filter.')
  t.match(await visitor.open('/activity?device=nowhere'), 'No device, room or scene has that name.')
  t.match(await visitor.open('/activity?since=2999-01-01'), 'Choose today or an earlier day.')

  const stranger = await visitAccount(gateway.url)
  t.notMatch(await stranger.open('/activity?doors=1'), 'Cổng')
  t.match(stranger.page.html, 'name="next" value="/activity?doors=1"')
  const neighbour = await signInToAccount(gateway, cloud.users.neighbour)
  t.notMatch(await neighbour.open(`/activity?device=${user.device('Cổng').uuid}`), 'Done')
})

t.test('where entries were dropped, the page says from when the record is whole', async (t) => {
  const { record, visitor } = await household()
  for (let count = 0; count < 60; count++) await record({ client: 'x'.repeat(4000) })
  t.match(await visitor.open('/activity'), /whole after this time: today, .*No entry about a door or gate is missing/)
  t.notMatch(await visitor.open('/activity?doors=1'), 'whole after')
})

t.test('the activity can be read while the cloud fails', async (t) => {
  const { control, visitor } = await household()
  await control({ devices: ['Cổng'], cover: 'open' })
  skipAhead(t, 10 * MINUTE)
  t.teardown(cloud.fail('500'))
  t.match(await visitor.open('/activity?device=cong&doors=1'), 'Done Cổng · Sân, Nhà')
})
