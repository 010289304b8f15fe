import { DAY, HOUR, MINUTE, SECOND } from '../../../base/time-words.js'

const UNIT_LENGTHS = [7 * DAY, DAY, HOUR, MINUTE, SECOND]

/** Three decimals might be a thousands separator. */
const amount = (unit: string): string => `(?:(\\d+(?:[.,]\\d{1,2})?) ?(?:${unit})(?:,? and |, | )?)?`
const WRITTEN = new RegExp(`^${['w', 'd', 'hours|h', 'm', 's'].map(amount).join('')}$`)
const ISO_8601 = new RegExp(`^p${amount('w')}${amount('d')}(?:t${['h', 'm', 's'].map(amount).join('')})?$`)

/** The milliseconds in `2h30m`, `2h30` or `pt15m`, given in plain spelling. */
export function lengthOf(plain: string): number | undefined {
  const withUnits = plain.replace(/(?<=\d ?(?:hours|h) ?[0-5]?\d)$/, 'm')
  const amounts: (string | undefined)[] = (WRITTEN.exec(withUnits) ?? ISO_8601.exec(plain))?.slice(1) ?? []
  if (!amounts.some(Boolean)) return undefined
  const lengths = UNIT_LENGTHS.map((length, index) => length * Number(amounts[index]?.replace(',', '.') ?? 0))
  return Math.round(lengths.reduce((sum, length) => sum + length))
}
