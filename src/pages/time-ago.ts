import { now } from '../base/clock.js'
import type { Language } from './language.js'

const units = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const

/**
 * Words such as "5 minutes ago". A page without scripts does not know the reader's time zone, so it gives no clock
 * time.
 */
export function timeAgo(time: number, language: Language): string {
  const elapsed = now() - time
  const [unit, length] = units.find(([, length]) => elapsed >= length) ?? []
  if (!unit || !length) return { en: 'just now', vi: 'vừa xong' }[language]
  return new Intl.RelativeTimeFormat(language).format(-Math.floor(elapsed / length), unit)
}
