import t from 'tap'
import { homeTimeOf, isoAt, isoDate, startOfDay } from '../../src/base/home-time.js'
import { DAY, HOUR, MINUTE } from '../../src/base/time-words.js'
import { lunarDateOf } from '../../src/home/time/lunar.js'
import { parsePast } from '../../src/home/time/parse-past.js'
import * as time from '../../src/schedules/time/index.js'
import { HANOI, outcome } from './time-support.js'

const NEW_YORK = { ...HANOI, zone: 'America/New_York', place: { latitude: 40.71, longitude: -74.01 } }
const inHanoi = (text) => Date.parse(`${text.replace(' ', 'T')}+07:00`)
const shown = (instant, clock = HANOI) => isoAt(instant, clock.zone).slice(5, 16).replace('T', ' ')
/** A Wednesday. */
const NOW = inHanoi('2026-12-23 14:10:20')

function runs(asked, { now = NOW, clock = HANOI, count = 3 } = {}) {
  const timetable = time.parseTimetable(asked, { now, clock })
  return time.nextRuns(timetable, now, clock, count).map(({ at }) => shown(at, clock))
}

const timetables: [time.AskedTimes, string][] = [
  [{ at: '05:30, 17:30', repeat: 'daily' }, '12-23 17:30, 12-24 05:30, 12-24 17:30'],
  [{ at: '5h30 và 17h30' }, '12-23 17:30, 12-24 05:30'],
  [{ at: 'tomorrow 6:00 and 18:00' }, '12-24 06:00, 12-24 18:00'],
  [{ at: 'Sat, 7:30 and Sun 9am' }, '12-26 07:30, 12-27 09:00'],
  [{ at: '6h', repeat: 'hằng ngày' }, '12-24 06:00, 12-25 06:00, 12-26 06:00'],
  [{ at: 'sunrise, sunset', repeat: 'weekends' }, '12-26 06:31, 12-26 17:23, 12-27 06:32'],
  [{ at: '06:00', repeat: 'every 2 days' }, '12-24 06:00, 12-26 06:00, 12-28 06:00'],
  [{ at: '18:00', repeat: 'cách ngày' }, '12-23 18:00, 12-25 18:00, 12-27 18:00'],
  [{ at: '06:00', repeat: '3 ngày một lần', startDate: '2027-01-01' }, '01-01 06:00, 01-04 06:00, 01-07 06:00'],
  [{ at: 'Sat 07:00', repeat: 'weekly' }, '12-26 07:00, 01-02 07:00, 01-09 07:00'],
  [{ at: 'Sat 07:00', repeat: 'every 2 weeks' }, '12-26 07:00, 01-09 07:00, 01-23 07:00'],
  [{ repeat: 'every 1h' }, '12-23 15:10, 12-23 16:10, 12-23 17:10'],
  [{ at: '23:00', repeat: 'mỗi 5 tiếng' }, '12-23 23:00, 12-24 04:00, 12-24 09:00'],
  [{ repeat: 'every 2h', between: '06:00-18:00' }, '12-23 16:00, 12-24 06:00, 12-24 08:00'],
  [{ repeat: 'every 3h', between: 'từ 22h tới 5h' }, '12-23 22:00, 12-24 01:00, 12-24 04:00'],
  [{ repeat: 'hourly on weekends', between: '08:00-10:00' }, '12-26 08:00, 12-26 09:00, 12-27 08:00'],
  [{ at: '08:00', repeat: 'monthly 1,15' }, '01-01 08:00, 01-15 08:00, 02-01 08:00'],
  [{ at: '08:00', repeat: 'ngày 1 và 15 hàng tháng' }, '01-01 08:00, 01-15 08:00, 02-01 08:00'],
  [{ at: '08:00', repeat: 'monthly 31' }, '12-31 08:00, 01-31 08:00, 02-28 08:00'],
  [{ at: '08:00', repeat: 'last day of the month' }, '12-31 08:00, 01-31 08:00, 02-28 08:00'],
  [{ at: '06:00', repeat: 'lunar 1,15' }, '01-08 06:00, 01-22 06:00, 02-06 06:00'],
  [{ at: '06:00', repeat: 'mùng 1, rằm' }, '01-08 06:00, 01-22 06:00, 02-06 06:00'],
  [{ at: '06:00', repeat: 'mùng một và ngày rằm hàng tháng' }, '01-08 06:00, 01-22 06:00, 02-06 06:00'],
  [{ at: '06:00', repeat: 'lunar 30' }, '01-07 06:00, 02-05 06:00, 03-07 06:00'],
  [{ at: '06:00', repeat: 'Tết' }, '02-06 06:00, 01-26 06:00, 02-13 06:00'],
  [{ at: '18:00', repeat: 'daily', startDate: '24/12', endDate: '2026-12-25' }, '12-24 18:00, 12-25 18:00'],
  [{ at: '18:00', startDate: '2027-01-05' }, '01-05 18:00'],
]

t.test('a timetable gives its runs in order', async (t) => {
  for (const [asked, expected] of timetables)
    t.equal(
      outcome(() => runs(asked).join(', ')),
      expected,
      JSON.stringify(asked),
    )
})

t.test('a timetable that is listed as arguments gives the same runs when it is sent back', async (t) => {
  t.teardown(t.capture(Date, 'now', () => NOW).restore)
  for (const [asked] of timetables) {
    const again = time.timetableArguments(time.parseTimetable(asked, { now: NOW, clock: HANOI }), HANOI)
    t.equal(
      outcome(() => runs(again)),
      outcome(() => runs(asked)),
      JSON.stringify(again),
    )
  }
})

t.test('times that do not go together are refused with the cause', async (t) => {
  for (const [asked, cause] of [
    [{ repeat: 'daily' }, /repeat needs at/],
    [{ repeat: 'every 10s' }, /more often than once a minute/],
    [{ at: '06:00', repeat: 'monthly 32' }, /not from 1 to 31/],
    [{ at: '06:00', repeat: 'lunar 31' }, /not from 1 to 30/],
    [{ at: '06:00', repeat: 'daily', between: '08:00-09:00' }, /would never run/],
    [{ at: '06:00', repeat: 'daily', endDate: 'yesterday' }, /is in the past/],
    [{ at: '06:00', repeat: 'daily', startDate: '2027-02-01', endDate: '2027-01-01' }, /is before startDate/],
    [{ at: '06:00', endDate: '2027-01-01' }, /Add repeat/],
    [{ between: '22:00-06:00' }, /Add at, repeat or when/],
    [{ repeat: 'every 1h', between: '22:00' }, /is not two times/],
    [{ repeat: 'every 1h', random: '45m' }, /half of the interval/],
  ] as const)
    t.match(
      outcome(() => runs(asked)),
      cause,
    )
})

t.test('without a zone only delays and offsets are taken, and without a place no sun', async (t) => {
  const clock = { zone: 0, source: 'unknown', pageUrl: 'https://gateway.test/account/homes' } as const
  t.same(runs({ at: '+1h' }, { clock }), ['12-23 08:10'])
  t.same(runs({ at: '2026-12-24T06:00+07:00' }, { clock }), ['12-23 23:00'])
  t.equal(runs({ repeat: 'every 1h' }, { clock }).length, 3)
  for (const asked of [{ at: '06:00' }, { at: '2026-12-24T06:00Z', repeat: 'daily' }, { repeat: 'hourly weekdays' }])
    t.throws(() => runs(asked, { clock }), /no time zone.*account\/homes/)
  t.throws(() => runs({ at: 'sunset' }, { clock: { ...clock, source: 'utc' } }), /where the home is.*account\/homes/)
})

t.test('the sun in Hanoi at midsummer', async (t) => {
  t.same(runs({ at: 'sunrise, sunset' }, { now: inHanoi('2027-06-21 00:30') }), ['06-21 05:16', '06-21 18:41'])
})

t.test('a day without a sunset has no run', async (t) => {
  const clock = { ...HANOI, zone: 'Europe/Oslo', place: { latitude: 69.65, longitude: 18.96 } }
  t.match(runs({ at: 'sunset', repeat: 'daily' }, { clock, now: inHanoi('2027-06-21 00:30') })[0], /^07-2\d/)
})

t.test('a daily time runs once on the days when clocks change', async (t) => {
  const around = (at, day) => runs({ at, repeat: 'daily' }, { clock: NEW_YORK, now: Date.parse(day) })
  t.same(around('02:30', '2027-03-13'), ['03-13 02:30', '03-14 03:30', '03-15 02:30'])
  t.same(around('01:30', '2027-11-06'), ['11-06 01:30', '11-07 01:30', '11-08 01:30'])
  t.same(around('02:30, 03:30', '2027-03-14'), ['03-14 03:30', '03-15 02:30', '03-15 03:30'])
  const noon = Date.parse('2027-03-14T16:00Z')
  t.equal(startOfDay(noon, NEW_YORK.zone, 1) - startOfDay(noon, NEW_YORK.zone), 23 * HOUR)
  t.equal(isoAt(noon, NEW_YORK.zone), '2027-03-14T12:00:00-04:00')
})

t.test('the lunar calendar is the Vietnamese one', async (t) => {
  const dateOf = (iso) => Date.parse(iso) / DAY
  // In 1985, 2007 and 2030 China's new year is on another day.
  for (const tet of ['1985-01-21', '2007-02-17', '2024-02-10', '2026-02-17', '2027-02-06', '2030-02-02'])
    t.match(lunarDateOf(dateOf(tet)), { day: 1, month: 1, isLeapMonth: false }, tet)
  t.match(lunarDateOf(dateOf('2023-03-22')), { day: 1, month: 2, isLeapMonth: true })
  t.match(lunarDateOf(dateOf('2025-07-25')), { day: 1, month: 6, isLeapMonth: true })
  t.match(lunarDateOf(dateOf('2033-12-22')), { day: 1, month: 11, isLeapMonth: true })
})

t.test('random moves each run by up to that much, the same way for whoever asks', async (t) => {
  const timetable = time.parseTimetable({ at: '19:00', repeat: 'daily', random: '30m' }, { now: NOW, clock: HANOI })
  const all = time.nextRuns(timetable, NOW, HANOI, 200)
  const shifts = all.map(({ at, plannedAt }) => (at - plannedAt) / MINUTE)
  t.ok(shifts.every((shift) => Math.abs(shift) <= 30))
  t.ok(Math.min(...shifts) < -15 && Math.max(...shifts) > 15)
  t.ok(all.every(({ plannedAt }, index) => plannedAt === all[0]!.plannedAt + index * DAY))
  t.same(time.nextRun(JSON.parse(JSON.stringify(timetable)), all[7]!.at - 1, HANOI), all[7])
  for (let tries = 0; tries < 50; tries++) t.equal(runs({ at: '+1m', random: '30m' }).length, 1)
})

t.test('a start that has moved past its end does not last a day', async (t) => {
  function end(at, duration, day, triggered = false) {
    const present = { now: inHanoi(`${day} 00:01`), clock: HANOI }
    const { time: timeOfDay, ...start } = time.nextRun(time.parseTimetable({ at }, present), present.now, HANOI)!
    const run = triggered ? { ...start, triggered } : { ...start, time: timeOfDay }
    const instant = time.endOf(time.parseDuration(duration, present), run, HANOI)
    return instant > start.at ? shown(instant) : 'skipped'
  }
  t.equal(end('sunset', 'until 18:00', '2026-12-23'), '12-23 18:00')
  t.equal(end('sunset', 'until 18:00', '2027-06-21'), 'skipped')
  t.equal(end('05:30', 'until sunrise', '2027-06-21'), 'skipped')
  t.equal(end('22:00', 'cho đến khi mặt trời mọc', '2027-06-20'), '06-21 05:16')
  t.equal(end('sunset', 'until sunrise', '2027-06-20'), '06-21 05:16')
  t.equal(end('sunset', 'đến 1h sáng', '2027-06-20'), '06-21 01:00')
  t.equal(end('23:00', 'until 22:00', '2027-06-20'), '06-21 22:00')
  t.equal(end('20:00', 'till 24:00', '2027-06-20'), '06-21 00:00')
  t.equal(end('07:00', 'until tomorrow 8am', '2027-06-20'), '06-21 08:00')
  t.equal(end('23:00', 'until 22:30', '2027-06-20', true), 'skipped')
  t.equal(end('20:00', 'until sunrise', '2027-06-20', true), '06-21 05:16')
  t.throws(() => end('20:00', 'until the door closes', '2027-06-20'), /use until in save_routine/)
})

t.test('a step starts after a delay, or at the next such time of day', async (t) => {
  const present = { now: NOW, clock: HANOI }
  const run = time.nextRun(time.parseTimetable({ at: '22:00' }, present), NOW, HANOI)!
  const steps = ['22:00', '+10m', '45m', 'sau 1 tiếng', '01:00', '5h30', 'sunrise']
  const starts = time.stepStarts(
    steps.map((text) => time.parseStepTime(text, present)),
    run,
    HANOI,
  )
  t.equal(
    starts.map(({ at }) => shown(at).slice(3)).join(),
    '23 22:00,23 22:10,23 22:45,23 23:00,24 01:00,24 05:30,24 06:30',
  )
  t.throws(() => time.parseStepTime('3h', present), /could be a delay/)
})

t.test("a trigger's window is the present one, or else the next", async (t) => {
  function window(asked, at = NOW) {
    const timetable = time.parseTimetable(asked, { now: NOW, clock: HANOI, triggered: true })
    const found = time.activeWindow(timetable, at, HANOI)
    return found && `${shown(found.from)} to ${shown(found.to)}`
  }
  t.equal(window({ between: '22:00-06:00' }), '12-23 22:00 to 12-24 06:00')
  t.equal(window({ between: 'from 10pm to 6am' }, inHanoi('2026-12-24 05:59')), '12-23 22:00 to 12-24 06:00')
  t.equal(window({ between: 'sunset-30m-sunrise+1h' }), '12-23 16:51 to 12-24 07:30')
  t.equal(window({ between: 'ban đêm' }), '12-23 17:21 to 12-24 06:30')
  t.equal(window({ between: '22:00-06:00', repeat: 'fri' }, inHanoi('2026-12-26 03:00')), '12-25 22:00 to 12-26 06:00')
  t.equal(window({ repeat: 'weekends' }), '12-26 00:00 to 12-28 00:00')
  t.match(window({ between: 'sunset-18:00' }, inHanoi('2027-06-21 19:00')), /^09-1\d 17:59/)
  t.equal(window({ endDate: 'tomorrow' }, inHanoi('2026-12-25 00:00')), undefined)
})

t.test('a schedule of an earlier release keeps its instants until the householder chooses a zone', async (t) => {
  const runsAt = Date.parse('2026-12-24T06:00Z')
  const timetable = time.timetableOfRelease(runsAt, [0, 1, 2, 3, 4, 5, 6], 0)
  t.equal(time.nextRun(timetable, NOW, { ...HANOI, source: 'default' })!.at, runsAt)
  t.equal(time.nextRun(timetable, NOW, HANOI)!.at, inHanoi('2026-12-24 06:00'))
})

t.test('a pause ends at a time, after a length, or as a day begins', async (t) => {
  for (const [text, expected] of Object.entries({
    '2027-02-10': '02-10 00:00',
    'mùng 5 Tết': '02-10 00:00',
    Wednesday: '12-30 00:00',
    'Mon 06:00': '12-28 06:00',
    '+3d': '12-26 14:10',
    '1 tuần': '12-30 14:10',
  }))
    t.equal(shown(time.parsePauseUntil(text, { now: NOW, clock: HANOI })), expected, text)
  t.throws(() => time.parsePauseUntil('today', { now: NOW, clock: HANOI }), /is in the past/)
})

t.test('a reading may say how long it must last', async (t) => {
  t.same(time.splitFor('motion=false for 2m'), { state: 'motion=false', forMs: 2 * MINUTE })
  t.same(time.splitFor('contact=open trong 5 phút'), { state: 'contact=open', forMs: 5 * MINUTE })
  t.same(time.splitFor('contact=open'), { state: 'contact=open' })
})

t.test('since and until name moments and whole days of the past', async (t) => {
  const span = (text) => (['since', 'until'] as const).map((name) => shown(parsePast(name, text, NOW, HANOI.zone)))
  for (const [texts, since, until = since] of [
    [
      ['7d', 'last 7 days', '7 ngày qua', 'a week ago', 'past week', 'tuần qua', 'cách đây 7 ngày', '-7d'],
      '12-16 14:10',
    ],
    [['2 hours ago', '2h', '2 tiếng trước'], '12-23 12:10'],
    [['24h'], '12-22 14:10'],
    [['20h'], '12-22 18:10'],
    [['06:00', '6h sáng', 'this morning at 6', '2026-12-22T23:00:00Z', '6h00'], '12-23 06:00'],
    [['22:00', 'hôm qua 22:00', 'last night at 10', '10h tối qua'], '12-22 22:00'],
    [['last night at 2'], '12-23 02:00'],
    [['yesterday', 'hôm qua', 'Tuesday', '2026-12-22', '22/12', 'Dec 22'], '12-22 00:00', '12-23 00:00'],
    [['today', 'hôm nay', 'Wednesday'], '12-23 00:00', '12-23 14:10'],
    [['last Wednesday'], '12-16 00:00', '12-17 00:00'],
    [['last night', 'đêm qua'], '12-22 18:00', '12-23 06:00'],
    [['this week', 'tuần này'], '12-21 00:00', '12-23 14:10'],
    [['last week', 'tuần trước'], '12-14 00:00', '12-21 00:00'],
    [['last month', 'tháng trước'], '11-01 00:00', '12-01 00:00'],
  ] as [string[], string, string?][])
    for (const text of texts)
      t.equal(
        outcome(() => span(text)),
        `${since},${until}`,
        text,
      )
  t.equal(isoDate(homeTimeOf(parsePast('since', '25/12', NOW, 420), 420).date), '2025-12-25')
  t.throws(() => span('tomorrow'), /since "tomorrow" is in the future/)
  t.throws(() => span('7'), /with a unit/)
})
