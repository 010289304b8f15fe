import t from 'tap'
import { meaningForGangs, meaningOf, type Meaning } from '../../src/home/names/labels.js'
import { labels, labelsOf } from './labels.cases.js'

const KNOWN_OTHERS = ['appliance', 'ac', 'tv', 'curtain']

function verdictOf({ thing, door, heats }: Meaning): string {
  if (door) return thing === 'door' ? 'door' : 'doorAndMore'
  if (heats) return ['heater', 'light', 'fan'].includes(thing!) ? 'heater' : 'heaterThatStaysOn'
  if (thing === undefined || thing === 'machine') return 'unknown'
  return KNOWN_OTHERS.includes(thing) ? 'appliance' : thing
}

function spellingsOf(entry: string): string[] {
  const label = entry.replace(/\*$/, '')
  const plain = label.normalize('NFD').replace(/\p{M}/gu, '').replaceAll('đ', 'd').replaceAll('Đ', 'D')
  const cased = /\p{Ll}\p{Lu}/u.test(label) ? [] : [label.toUpperCase(), label.toLowerCase()]
  const decorated = [`⭐ ${label}`, `${label}🏠`, `${label} 02`, label.replace(/(?<=^.)/u, '\u200b')]
  return [label, label.normalize('NFD'), ...cased, ...decorated, ...(label === entry ? [plain] : [])]
}

for (const verdict of Object.keys(labels) as (keyof typeof labels)[]) {
  t.test(`labels of the kind "${verdict}" are taken so in any spelling`, async (t) => {
    const spellings = labelsOf(verdict).flatMap(spellingsOf)
    const verdicts = spellings.map((label) => [label, verdictOf(meaningOf(label))])
    t.strictSame(
      verdicts.filter(([, given]) => given !== verdict).map((pair) => pair.join(' → ')),
      [],
    )
  })
}

t.test('the label of a switch with several gangs may list them', async (t) => {
  const expected = {
    'Đèn sân': 'light',
    'Đèn sân và vườn': 'light',
    'Gara - Đèn': 'light',
    'Đèn hiên, bơm': 'several',
    'Đèn sân và cổng': 'doorAndMore',
    'Đèn - Cổng': 'doorAndMore',
    'Gate and garden light': 'doorAndMore',
    'Công tắc wifi cửa cuốn': 'door',
  }
  const given = Object.keys(expected).map((label) => [label, verdictOf(meaningForGangs(label))])
  t.strictSame(Object.fromEntries(given), expected)
})
