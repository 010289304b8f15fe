import fc from 'fast-check'
import t from 'tap'
import { clockTime, isoAt, timeInWords } from '../../src/base/home-time.js'
import { daysInWords, durationInWords } from '../../src/base/time-words.js'
import { nextRun, parseDuration, parseTimetable } from '../../src/schedules/time/index.js'
import { parseRepeat } from '../../src/schedules/time/parse/repeat.js'
import { HANOI, outcome } from './time-support.js'
import * as cases from './time-cases.js'

const now = Date.parse(cases.NOW)
const OFFSET = 420
const instant = (atHome) => Date.parse(`${atHome.replace(' ', 'T')}+07:00`)
const atHome = (ms) => isoAt(ms, OFFSET).slice(0, 19).replace('T', ' ')
const pairs = (table) => Object.entries<string[]>(table).flatMap(([key, texts]) => texts.map((text) => [text, key]))

function firstRun(asked, zone = OFFSET) {
  const clock = { ...HANOI, zone }
  return nextRun(parseTimetable(asked, { now, clock }), now, clock)!.at
}

const refusal = (cause) => new RegExp(`${cause}.*\\. Examples: "`)

const parsers = [
  ['at', (text) => atHome(firstRun({ at: text })), cases.times, cases.refusedTimes],
  [
    'duration',
    (text) => (parseDuration(text, { now, clock: HANOI }) as any).ms / 1000,
    cases.durations,
    cases.refusedDurations,
  ],
  ['repeat', (text) => (parseRepeat(text).days as any).days.join(''), cases.repeats, cases.refusedRepeats],
] as const

for (const [name, parse, understood, refused] of parsers) {
  t.test(`${name} is understood as people and models write it`, async (t) => {
    for (const [text, meaning] of pairs(understood))
      t.equal(
        outcome(() => parse(text)),
        meaning,
        text,
      )
  })

  t.test(`a wrong or unclear ${name} is refused with its cause and examples`, async (t) => {
    for (const [text, cause] of pairs(refused))
      t.match(
        outcome(() => parse(text)),
        refusal(cause),
        text,
      )
  })
}

t.test('a refusal of the past tells the time at home', async (t) => {
  t.throws(() => firstRun({ at: 'today 9:00' }), /it is Wednesday 23 December 2026, 14:10:20/)
})

t.test('the day is the home’s, whatever its offset', async (t) => {
  for (const [text, offset, expected] of [
    ['tomorrow 6:00', -480, '2026-12-23T06:00:00-08:00'],
    ['Tue 23:30', -480, '2026-12-22T23:30:00-08:00'],
    ['6:00', -210, '2026-12-23T06:00:00-03:30'],
    ['13:00', 345, '2026-12-23T13:00:00+05:45'],
    ['21:00', 840, '2026-12-24T21:00:00+14:00'],
    ['7:11', 0, '2026-12-23T07:11:00+00:00'],
  ] as const) {
    t.equal(isoAt(firstRun({ at: text }, offset), offset), expected)
  }
})

t.test('a time that the gateway prints can be sent back to it', async (t) => {
  const seconds = fc.integer({ min: 1, max: 365 * 86_400 })
  const quarterHours = fc.integer({ min: -48, max: 56 })
  const roundTrip = fc.property(seconds, quarterHours, (ahead, quarters) => {
    const [due, offset] = [now + ahead * 1000, quarters * 15]
    return [isoAt, timeInWords].every((print) => firstRun({ at: print(due, offset) }, offset) === due)
  })
  t.doesNotThrow(() => fc.assert(roundTrip, { numRuns: 500 }))
})

t.test('a repeating schedule begins on the first of its days', async (t) => {
  const first = (at, repeat) => outcome(() => atHome(firstRun({ at, repeat })))
  for (const [at, repeat, expected] of cases.firstRuns) t.equal(first(at, repeat), expected, `${at} ${repeat}`)
  for (const [at, repeat, cause] of cases.refusedFirstRuns) t.match(first(at, repeat), refusal(cause))
})

t.test('times, lengths and days are put in words', async (t) => {
  for (const [words, expected] of [
    [timeInWords(instant('2026-12-24 06:00:00'), OFFSET), 'Thursday 24 December 2026, 06:00'],
    [timeInWords(instant('2027-01-01 00:00:05'), OFFSET), 'Friday 1 January 2027, 00:00:05'],
    [clockTime(instant('2026-12-24 06:00:59'), OFFSET), '06:00'],
    [durationInWords(1000), '1 second'],
    [durationInWords(59_999), '1 minute'],
    [durationInWords(9_000_000), '2 hours 30 minutes'],
    [durationInWords(604_800_000), '7 days'],
    [daysInWords([0, 1, 2, 3, 4, 5, 6]), 'every day'],
    [daysInWords([1, 2, 3, 4, 5]), 'every Monday to Friday'],
    [daysInWords([0, 6]), 'every Saturday and Sunday'],
    [daysInWords([1, 3, 5]), 'every Monday, Wednesday and Friday'],
    [daysInWords([2]), 'every Tuesday'],
  ]) {
    t.equal(words, expected)
  }
})
