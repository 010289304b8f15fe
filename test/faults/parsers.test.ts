// Seeded fuzzing of the parsers of times, conditions and names. Random characters would fail at the first step, so most texts are
// made of the words that the parsers know.
import fc from 'fast-check'
import t from 'tap'
import { MAX_TEXT_LENGTH } from '../../src/catalog/arguments/lengths.js'
import { possibleTargets } from '../../src/home/names/command-targets.js'
import { readKindRequest } from '../../src/home/names/kinds.js'
import { meaningOf } from '../../src/home/names/labels.js'
import { match } from '../../src/home/names/match.js'
import { parseName } from '../../src/home/names/name.js'
import { rank, suggest } from '../../src/home/names/rank.js'
import { matchRooms } from '../../src/home/names/room-names.js'
import { parsePast } from '../../src/home/time/parse-past.js'
import * as time from '../../src/schedules/time/index.js'
import { isMet, parseComparison } from '../../src/schedules/triggers/condition.js'

/** Set FUZZ_RUNS for a longer search. */
const RUNS = { seed: 2026, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) }
const NOW = Date.parse('2026-12-23T07:10:20Z')
const clock = { zone: 'Asia/Ho_Chi_Minh', source: 'householder', place: { latitude: 21, longitude: 105.8 } } as const
const present = { now: NOW, clock }

const ODD_WORDS = [
  '',
  '\0',
  '\u202e',
  '\ud800',
  '\u0301',
  '__proto__',
  'constructor',
  '9'.repeat(400),
  '1e9',
  '٣',
  '🚫',
]
const TIME_WORDS = `0 1 2 6 7 12 15 24 30 31 60 99 2026 2027 9999 1.5 6:00 07:30 23:59 24:00 25:61 6h 6h30 20m 2h 3d 45s 0s
  2026-12-24 2027-02-30 0000-00-00 24/12 29/2 6:00-18:00 T06:00 Z +07:00 + - : , / . ± s m h d am pm minutes hours days weeks in at on
  after before later ago until to from for and half past every other daily weekdays weekends weekly monthly last next today
  tomorrow tonight yesterday noon midnight morning sunrise sunset mon fri sunday december feb 1st lunar always once
  giờ phút giây tiếng rưỡi kém ngày tuần tháng mai mốt nay qua sáng chiều tối đêm thứ hai bảy nữa sau đến mỗi hàng rằm mùng âm lịch`
const NAME_WORDS = `đèn den ĐÈN bàn ngủ trần quạt bơm cửa khoá khóa cổng máy lạnh phòng khách bếp tầng tắt bật mở hết tất cả
  của ở trong đi không lamp lights fan the all in of room kitchen turn off 1 2 10 26 độ % ° & + / - : ( ) " .`

function textsOf(words: string) {
  const word = fc.oneof(
    { arbitrary: fc.constantFrom(...words.split(/\s+/)), weight: 15 },
    { arbitrary: fc.constantFrom(...ODD_WORDS), weight: 1 },
  )
  const phrase = fc
    .array(fc.tuple(word, fc.constantFrom(' ', ' ', ' ', '')), { minLength: 1, maxLength: 5 })
    .map((parts) => parts.flat().join(''))
  return fc
    .oneof(
      { arbitrary: phrase, weight: 30 },
      { arbitrary: fc.string({ unit: 'binary' }), weight: 1 },
      { arbitrary: phrase.map((text) => text.repeat(300)), weight: 1 },
    )
    .map((text) => text.slice(0, MAX_TEXT_LENGTH))
}

/** Checks that `parse` either refuses its input with a cause, or gives a result that `isSound` accepts. */
function fuzz(t, name: string, inputs, parse, isSound = (_result): boolean => true) {
  let accepted = 0
  const property = fc.property(inputs, (input) => {
    try {
      const result = parse(input)
      accepted++
      return hasOnlySafeNumbers(result) && isSound(result)
    } catch (error: any) {
      if (error.code !== 'invalid_arguments') throw error
      return error.message.length < MAX_TEXT_LENGTH
    }
  })
  t.doesNotThrow(() => fc.assert(property, RUNS), name)
  t.ok(accepted > 0, `${name} accepted some of the inputs`)
}

function hasOnlySafeNumbers(value): boolean {
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER
  return typeof value !== 'object' || value === null || Object.values(value).every(hasOnlySafeNumbers)
}

t.test('a text about time is read as a sound value, or refused with a short message', async (t) => {
  const text = textsOf(TIME_WORDS)
  const isLater = (instant) => instant > NOW
  const isPast = (instant) => instant <= NOW
  const duration = (given) => time.endOf(time.parseDuration(given, present), { at: NOW, plannedAt: NOW }, clock)
  fuzz(t, 'duration', text, duration, isLater)
  fuzz(t, 'pauseUntil', text, (given) => time.parsePauseUntil(given, present), isLater)
  fuzz(t, 'since', text, (given) => parsePast('since', given, NOW, clock.zone), isPast)
  fuzz(t, 'until', text, (given) => parsePast('until', given, NOW, clock.zone))
  fuzz(t, 'transition', text, (given) => time.parseLength('transition', given))
  fuzz(t, "a step's at", text, (given) => time.parseStepTime(given, present))
  fuzz(t, 'for', text, (given) => time.splitFor(`motion=false for ${given}`))
})

t.test('a timetable that is accepted can be described, and runs only later and in order', async (t) => {
  const text = textsOf(TIME_WORDS)
  const daily = { at: '6:00', repeat: 'daily' }
  const others = {
    at: [{}, daily],
    repeat: [daily],
    between: [{ repeat: 'every 2h' }],
    startDate: [daily],
    endDate: [daily],
    random: [daily],
  }
  const runsOf = (asked) => {
    const timetable = time.parseTimetable(asked, present)
    time.timetableInWords(timetable, clock)
    return time.nextRuns(timetable, NOW, clock, 3).map(({ at }) => at)
  }
  const isInOrder = (runs) => runs.length > 0 && runs.every((at, index) => at > (runs[index - 1] ?? NOW))
  for (const [argument, rests] of Object.entries(others)) {
    const asked = fc
      .tuple(fc.constantFrom<object>(...rests), text)
      .map(([rest, given]) => ({ ...rest, [argument]: given }))
    fuzz(t, argument, asked, runsOf, isInOrder)
  }
})

t.test('a condition is read as one sound comparison, or refused with a short message', async (t) => {
  const words = `temperatureC contact motion lux power = == != > >= < <= : ≥ ! " ' open closed true no on 0 30 -5 1.5 °C % and for`
  const readings = { temperatureC: 25, contact: 'open', motion: false, lux: 3, power: 'on' }
  const sensor: any = { name: 'Cảm biến', room: '', elements: [] }
  const isSound = (comparison) => isMet(comparison, readings) !== undefined
  fuzz(t, 'state', textsOf(words), (given) => parseComparison(given, sensor, readings), isSound)
})

t.test('any text can be a label, and a query finds only the things that it was given, each once', async (t) => {
  const text = textsOf(NAME_WORDS)
  const named = ([label, room]) => ({ ids: [], names: [parseName(label)], places: [parseName(room)] })
  const search = ([query, labels]) => {
    const things = labels.map(named)
    readKindRequest(query, things)
    const lists = [
      match(query, things).found,
      matchRooms(query, things).found,
      rank(query, things),
      suggest(query, things),
    ]
    return lists.map((list) => list.map((one) => things.indexOf(one)))
  }
  const isEachOnce = (indexes) => new Set(indexes).size === indexes.length && !indexes.includes(-1)
  const queryAndLabels = fc.tuple(text, fc.array(fc.tuple(text, text), { maxLength: 3 }))
  fuzz(t, 'a query', queryAndLabels, search, (lists) => lists.every(isEachOnce))
  fuzz(t, 'a spoken command', text, possibleTargets, (targets) => !targets.includes(''))
  t.doesNotThrow(
    () =>
      fc.assert(
        fc.property(text, (label) => void meaningOf(label)),
        RUNS,
      ),
    'a label is never refused',
  )
})
