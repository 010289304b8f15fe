import t from 'tap'
import { zoneNamed } from '../../src/base/home-time.js'
import * as make from '../../src/demo/device-templates.js'
import { cities } from '../../src/pages/homes/cities.js'
import { readRecord } from '../../src/schedules/storage/schedule-store.js'
import { startTimedHomes } from '../schedules/household.js'
import { signInToAccount } from './householder.js'

const { gateway, cloud, moveIn } = await startTimedHomes(t)

/** Read from the store, since listing the schedules would also bring their times up to date. */
async function storedHoursInUtc({ userId }) {
  const { runs } = (await readRecord(gateway.app, { projectId: 'demo', userId }))!
  return runs.map(({ start }) => new Date(start.at).getUTCHours()).sort()
}

async function household() {
  const home = await moveIn({ Sân: [make.lamp('Đèn')] })
  const visitor = await signInToAccount(gateway, home.user)
  const owner = { projectId: 'demo', userId: home.user.userId }
  const blank = { location: home.house.uuid, zone: '', city: '', coordinates: '' }
  return {
    ...home,
    visitor,
    /** Sends the form of a page on which nothing had been chosen, unless `fields` says otherwise. */
    save: (fields) => visitor.post('homes', { ...blank, was_zone: '', was_city: '', was_coordinates: '', ...fields }),
    chosen: async () => (await gateway.app.homes.clocks.choices(owner))[home.house.uuid],
  }
}

t.test('a new zone moves a pending time at once, in that home only', async (t) => {
  const { user, control, save, visitor, audit } = await household()
  user.addLocation('Kho').addRoom('Kho', [make.fan('Quạt')])
  for (const device of ['Đèn', 'Quạt']) await control({ devices: [device], power: 'on', at: '06:00', repeat: 'daily' })
  await save({ zone: 'Asia/Tokyo' })
  t.match(visitor.text, /Saved.*\(Asia\/Tokyo\)\. You chose this time zone.*\(UTC\+07:00\)/)
  t.same(await storedHoursInUtc(user), [21, 23])
  t.match(audit().at(-1), { action: 'choose_clock', args: { zone: 'Asia/Tokyo' } })
  await save({ was_zone: 'Asia/Tokyo' })
  t.same(await storedHoursInUtc(user), [23, 23])
})

t.test('a city or coordinates give the sun its times, and a new place moves them', async (t) => {
  const { control, refused, save, visitor, pending, audit, chosen } = await household()
  const atSunset = { devices: ['Đèn'], power: 'on', at: 'tomorrow sunset' }
  t.match(await refused(atSunset), `${gateway.url}/account/homes`)
  await save({ city: 'Hà Nội' })
  t.match(visitor.text, /At Hà Nội, the sun rises at 0[56]:\d\d and sets at 1[78]:\d\d/)
  const { runsAt } = (await control(atSunset)).schedule

  await save({ was_city: 'Hà Nội', city: 'Hà Nội', coordinates: '21.03, 95.85' })
  const minutesLater = (Date.parse((await pending())[0].runsAt) - Date.parse(runsAt)) / 60_000
  t.ok(Math.abs(minutesLater - 40) <= 1, 'ten degrees west is 40 minutes later')
  t.notMatch(JSON.stringify(audit()), '95.85')
  await save({ was_coordinates: '21.03, 95.85', coordinates: '21.03, 95.85', city: 'Tokyo' })
  t.match(visitor.text, 'If the home is there, choose the time zone Asia/Tokyo')
  await save({ was_city: 'Tokyo' })
  t.equal(await chosen(), undefined)
})

t.test('an older tab changes only what was changed in it', async (t) => {
  const { save, chosen, visitor } = await household()
  await save({ zone: 'Europe/Berlin' })
  await save({ city: 'Berlin' })
  await save({})
  t.match(visitor.text, 'You changed nothing')
  t.same(await chosen(), { zone: 'Europe/Berlin', place: { latitude: 52.52, longitude: 13.4 } })
})

t.test('a bad value saves nothing, says why, and stays in the form', async (t) => {
  const { save, chosen, visitor } = await household()
  const cases = [
    [{ zone: 'Mars/Olympus', city: 'Huế' }, 400, 'time zone from the list'],
    [{ city: 'Atlantis' }, 400, 'city from the list'],
    [{ city: 'Huế', coordinates: '16, 107' }, 400, 'not both'],
    [{ location: cloud.users.neighbour.locations[0].uuid, city: 'Huế' }, 404, 'not in your account'],
    [{ coordinates: '21,03' }, 400, 'decimal points'],
    [{ zone: 'Asia/Tokyo', coordinates: '105.85, 21.03' }, 400, 'latitude'],
  ] as const
  for (const [fields, status, words] of cases) {
    t.equal((await save(fields)).status, status)
    t.match(visitor.text, words)
  }
  t.match(visitor.page.html, /"Asia\/Tokyo" selected.*name="coordinates" value="105.85, 21.03"/s)
  t.equal(await chosen(), undefined)
})

t.test('every city has a real zone', async (t) => {
  t.same(
    cities.filter(({ zone }) => zoneNamed(zone) !== zone),
    [],
  )
})
