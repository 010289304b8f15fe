import fc from 'fast-check'
import t from 'tap'
import { match, Tier } from '../../src/home/names/match.js'
import { parseName } from '../../src/home/names/name.js'
import { rank, suggest } from '../../src/home/names/rank.js'

const thing = (label, room = '') => ({ label, room, ids: [], names: [parseName(label)], places: [parseName(room)] })
const labelsOf = (things) => things.map(({ label }) => label)
const found = (query, ...labels) =>
  labelsOf(
    match(
      query,
      labels.map((label) => thing(label)),
    ).found,
  )

t.test('a name matches in the best tier that has a match', async (t) => {
  const cases: [string, string[], string[]][] = [
    ['  đèn   BÀN ', ['Đèn bàn', 'Đèn bàn học'], ['Đèn bàn']],
    ['Điều hòa', ['Điều hoà', 'Dieu hoa'], ['Điều hoà']],
    ['thuỷ', ['Thủy', 'Thúy'], ['Thủy']],
    ['Ðèn', ['Đèn'], ['Đèn']],
    ['đèn1', ['Đèn 1', 'Đèn 10'], ['Đèn 1']],
    ['trần 2', ['Đèn trần 2', 'Đèn trần 1'], ['Đèn trần 2']],
    ['den ban', ['Đèn bàn', 'Đèn ban công'], ['Đèn bàn']],
    ['den ban', ['Đèn bàn', 'Đèn bán'], ['Đèn bàn', 'Đèn bán']],
    ['den ban', ['Đèn bàn', 'Den ban'], ['Den ban']],
    ['Đèn bàn', ['Den ban', 'Đèn bán'], ['Den ban']],
    ['living room', ['LivingRoom'], ['LivingRoom']],
    ['trần', ['Đèn trần', 'Quạt trần', 'Trần nhà cao'], ['Đèn trần', 'Quạt trần', 'Trần nhà cao']],
    ['Đèn A+', ['Đèn A+', 'Đèn A-'], ['Đèn A+']],
    ['💡', ['💡', '🔌'], ['💡']],
  ]
  for (const [query, labels, expected] of cases) t.same(found(query, ...labels), expected, query)
})

t.test('a near miss matches nothing', async (t) => {
  const cases = [
    ['Đèn bàn', 'Đèn bán'],
    ['Đèn bàn', 'Đèn ban công'],
    ['Tầng 1', 'Tầng 10'],
    ['Đèn 12', 'Đèn 1 2'],
    ['Tầng 1 phòng 1', 'Tầng 1 phòng 2'],
    ['Tầng 1', 'Tầng 2 phòng 1'],
    ['Tầng 1 phòng 2', 'Tầng 2 phòng 1'],
    ['Đèn 2', 'Đèn 1 tầng 2'],
    ['lamp', 'Lampshade'],
    ['Đèn trân', 'Đèn trần'],
    ['Cổng', 'Công tắc'],
    ['?', 'Đèn?'],
    ['', 'Đèn'],
  ]
  for (const [query, label] of cases) t.same(found(query, label), [], `${query} is not ${label}`)
})

t.test('a room may stand before or after the name, but only as a whole', async (t) => {
  const things = [thing('Đèn trần', 'Phòng ngủ'), thing('Đèn trần', 'Phòng khách'), thing('Đèn 2', 'Tầng 1')]
  for (const query of [
    'Đèn trần phòng ngủ',
    'phong ngu den tran',
    'Đèn trần (Phòng ngủ)',
    'den tran Phòng ngủ',
    'Đèn trần phong ngu',
  ]) {
    t.same(match(query, things), { found: [things[0]], tier: Tier.withPlace }, query)
  }
  t.same(match('đèn phòng khách', things), { found: [things[1]], tier: Tier.words })
  for (const query of ['Đèn ngủ', 'Đèn 1', 'Phòng ngủ']) t.same(match(query, things).found, [], query)
  t.same(match('Đèn sau', [thing('Đèn', 'Sáu')]).found, [], 'one plain word is not a room without its accents')
})

t.test('any label finds itself exactly, in any case and Unicode form', async (t) => {
  const label = fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => parseName(text).exact !== '')
  const property = fc.property(label, (text) =>
    [text.normalize('NFC'), text.normalize('NFD'), text.toUpperCase(), text.toLowerCase(), ` ${text}\t`].every(
      (query) => match(query, [thing(text)]).tier === Tier.exact,
    ),
  )
  t.doesNotThrow(() => fc.assert(property, { seed: 2026, numRuns: 2000 }))
})

t.test('two syllables that differ in tone never match each other', async (t) => {
  const tones = ['', '\u0300', '\u0301', '\u0303', '\u0309', '\u0323']
  const vowel = fc.constantFrom('a', 'ă', 'â', 'e', 'ê', 'o', 'ô', 'ơ', 'u', 'ư', 'y')
  const property = fc.property(vowel, fc.shuffledSubarray(tones, { minLength: 2, maxLength: 2 }), (letter, pair) => {
    const [asked, other] = pair.map((tone) => `Đèn b${letter}${tone}n`.normalize('NFC'))
    return found(asked, other).length === 0
  })
  t.doesNotThrow(() => fc.assert(property, { seed: 2026, numRuns: 500 }))
})

t.test('looking is looser than acting, and a typo only suggests', async (t) => {
  const things = ['Đèn bán', 'Đèn bàn học', 'Đèn bàn', 'Quạt'].map((label) => thing(label))
  t.same(labelsOf(rank('đèn bàn', things)), ['Đèn bàn', 'Đèn bàn học', 'Đèn bán'])
  t.same(labelsOf(rank('qu', things)), ['Quạt'])
  t.same(match('Quatj', things).found, [])
  t.same(labelsOf(suggest('Quatj', things)), ['Quạt'])
})
