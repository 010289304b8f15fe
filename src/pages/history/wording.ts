import { homeTimeOf, clockTime, type Zone } from '../../base/home-time.js'
import { DAY, SECOND } from '../../base/time-words.js'
import type { NumberSummary } from '../../history/timeline/track.js'
import type { Language } from '../language.js'
import { texts } from '../texts/index.js'

const LOCALES = { en: 'en-GB', vi: 'vi' }
export const UNITS = { temperatureC: '°C', humidityPercent: '%' }
export type LineReading = keyof typeof UNITS

/** Numbers, times and dates for one reader. A page has thousands, so the formats are made once. */
export class Wording {
  readonly text: (typeof texts)['en']['history']
  readonly #number: Intl.NumberFormat
  readonly #dates: Record<'weekday' | 'short' | 'long', Intl.DateTimeFormat>

  constructor(
    language: Language,
    private readonly zone: Zone,
  ) {
    const dates = (parts: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
      new Intl.DateTimeFormat(LOCALES[language], { ...parts, timeZone: 'UTC' })
    this.text = texts[language].history
    this.#number = new Intl.NumberFormat(LOCALES[language], { maximumFractionDigits: 1 })
    this.#dates = {
      weekday: dates({ weekday: language === 'vi' ? 'narrow' : 'short' }),
      short: dates({ day: 'numeric', month: language === 'vi' ? 'numeric' : 'short' }),
      long: dates({ weekday: 'short', day: 'numeric', month: 'short' }),
    }
  }

  date(second: number, form: 'weekday' | 'short' | 'long'): string {
    return this.#dates[form].format(homeTimeOf(second * SECOND, this.zone).date * DAY)
  }

  clock(second: number): string {
    return clockTime(second * SECOND, this.zone)
  }

  number(value: number): string {
    return this.#number.format(value)
  }

  measure(value: number, reading: LineReading): string {
    return reading === 'humidityPercent' ? `${Math.round(value)}%` : `${this.number(value)}\u00a0${UNITS[reading]}`
  }

  range({ lowest, highest }: NumberSummary, reading: LineReading): string {
    return lowest === highest
      ? this.measure(lowest, reading)
      : `${this.number(lowest)}–${this.measure(highest, reading)}`
  }

  /** `3 h 20 min`, to the nearest minute. */
  duration(seconds: number): string {
    const { hours, minutes, underAMinute } = this.text.duration
    const total = Math.round(seconds / 60)
    if (total === 0 && seconds > 0) return underAMinute
    const parts = [total >= 60 && hours(Math.floor(total / 60)), (total < 60 || total % 60 > 0) && minutes(total % 60)]
    return parts.filter(Boolean).join(' ')
  }
}
