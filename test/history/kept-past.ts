// One household's history and notices, for the tests that carry a store elsewhere and expect to find them there.
import { DAY, HOUR } from '../../src/base/time-words.js'
import { climateSensor, doorSensor, plug } from '../../src/demo/device-templates.js'
import { routineNotice } from '../notices/rig.js'
import { eventually } from '../support/eventually.js'
import { householdOf, OFF, ON, stopJobs } from './household.js'

export const HOURLY = { HISTORY_INTERVAL: `${HOUR}` }

/** A fixture has these devices' ids, which follow from the email and their order. */
export function moveRecordersIn(t, gateway) {
  const user = gateway.cloud.addUser({ email: 'recorders@example.com' })
  user.addLocation().addRoom('Sân', [plug('Bơm'), climateSensor('Nhiệt kế', 20, 70), doorSensor('Cửa', 12)])
  return householdOf(t, gateway, user)
}

/** Leaves a phone, a warning that is switched off, two notices, and history with thinned days and a gap. */
export async function makePast(gateway, home, service, clock) {
  const { notices, noticeSetup } = gateway.app
  await stopJobs(gateway)
  const start = Math.ceil(Date.now() / DAY) * DAY
  clock.set(start)
  await home.switchOn()
  for (let hour = 1; hour <= 75; hour++) {
    if (hour > 30 && hour < 36) continue
    clock.set(start + hour * HOUR)
    home.user.device('Bơm').set(hour % 24 === 2 ? ON : OFF)
    home.user.device('Nhiệt kế').set([50, 200 + hour, 70])
    await home.handOver(start + hour * HOUR)
  }

  const { subscription } = service.newPhone()
  await noticeSetup.phones.add(home.owner, subscription, { label: 'iPhone', language: 'vi' })
  await noticeSetup.recipients.update(home.owner, () => ({ switchedOff: ['assistants'] }))
  await notices.send(home.owner, routineNotice())
  await eventually('the push', async () => (await notices.list(home.owner))[0].delivery === 'sent')
  return { writtenAt: Date.now(), start, subscription, publicKey: (await noticeSetup.vapidKeys.read()).publicKey }
}

/** The clock must stand within an hour of `makePast`, whose result is `held`. */
export async function expectPastToBeKept(t, { app }, home, { ask }, held) {
  const [since, until] = [1, 75].map((hour) => new Date(held.start + hour * HOUR).toISOString())
  const { history, gaps } = await ask({ room: 'Sân', since, until })
  const row = (reading) => history.find((one) => one.reading === reading)
  t.match(row('power'), { time: { on: '4 hours', unknown: '6 hours' }, changeCount: 7 })
  t.match(row('temperatureC'), { lowest: 20.1, highest: 27.4, byDay: { length: 4 } })
  t.match(gaps, { length: 1, 0: { why: 'not_watched' } })

  t.match(await app.noticeSetup.recipients.read(home.owner), {
    phones: [{ ...held.subscription, label: 'iPhone', language: 'vi' }],
    switchedOff: ['assistants'],
  })
  t.equal((await app.noticeSetup.vapidKeys.read()).publicKey, held.publicKey)

  await home.handOver(held.start + 76 * HOUR)
  t.ok((await home.recording()).lastReading.at > held.writtenAt, 'the recording goes on')
  t.match(
    await app.notices.list(home.owner),
    { length: 2, 0: { text: 'Cửa chưa đóng', delivery: 'sent' }, 1: { kind: 'low_battery', delivery: 'no_phone' } },
    'the notices are there, and the low battery is not told of again',
  )
}
