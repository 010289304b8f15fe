import t from 'tap'
import { HOUR } from '../../src/base/time-words.js'
import { needsOpenssl } from '../notices/push-service.js'
import { startNotices } from '../notices/rig.js'
import { controlClock } from '../support/clock.js'
import { householdOf } from './household.js'

t.test("warnings from history reach the householder's phone", needsOpenssl, async (t) => {
  const clock = controlClock(t)
  const { gateway, newHousehold } = await startNotices(t, { HISTORY_INTERVAL: '200' })
  const [home, unrecorded] = [await newHousehold(), await newHousehold()]
  const { house, read } = householdOf(t, gateway, home.user)
  const phone = await home.addPhone()
  await gateway.app.choices.write(home.owner, home.user.device('Khoá cửa').uuid, { access: 'hidden' })
  await home.account.post('history', { location: house.uuid, record: 'on' })

  for (const { user } of [home, unrecorded]) {
    for (const label of ['Cảm biến cửa', 'Khoá cửa']) user.device(label).set([9, 12])
    for (const label of ['Bơm', 'Đèn', 'Khoá cửa']) user.device(label).connection = 'offline'
  }
  t.equal((await phone.receives('A battery is low')).body, 'Cảm biến cửa: battery 12%')

  await read()
  home.user.device('Đèn').connection = 'online'
  await read()
  t.equal(phone.messages.length, 1, 'a short time offline is not told of')
  clock.advance(HOUR)
  t.equal((await phone.receives('A device is offline')).body, 'Bơm went offline an hour ago.')

  await read()
  t.equal((await home.list()).length, 2, 'each is told once, and the hidden lock not at all')
  t.same(await unrecorded.list(), [], 'a home without history gets neither')
})
