import { text } from './texts.js'

const DAY_MS = 86_400_000
const UNITS = [
  { unit: 'day', ms: DAY_MS, within: Infinity },
  { unit: 'hour', ms: 3_600_000, within: DAY_MS },
  { unit: 'minute', ms: 60_000, within: 3_600_000 },
  { unit: 'second', ms: 1000, within: 60_000 },
]
const DATE_AND_TIME = 'YYYY-MM-DDTHH:MM:SS'.length

export function clockOf(iso: string): string {
  return iso.slice('YYYY-MM-DDT'.length, 'YYYY-MM-DDTHH:MM'.length)
}

/** A moment as the home's clock shows it, wherever the browser is. `iso` carries the home's offset. */
export function inHomeTime(iso: string, now: number): string {
  const wallClock = new Date(`${iso.slice(0, DATE_AND_TIME)}Z`)
  const wallNow = new Date(now + wallClock.getTime() - Date.parse(iso))
  const daysAhead = Math.floor(wallClock.getTime() / DAY_MS) - Math.floor(wallNow.getTime() / DAY_MS)
  const time = clockOf(iso)
  if (daysAhead === 0) return text.timers.today(time)
  if (daysAhead === 1) return text.timers.tomorrow(time)
  const year = wallClock.getUTCFullYear() === wallNow.getUTCFullYear() ? undefined : 'numeric'
  const parts = { timeZone: 'UTC', weekday: 'short', day: 'numeric', month: 'short', year } as const
  return text.timers.onDay(wallClock.toLocaleDateString(document.documentElement.lang, parts), time)
}

export function spanInWords(spanMs: number): string {
  return UNITS.flatMap(({ unit, ms, within }) => {
    const count = Math.floor((spanMs % within) / ms)
    return count ? count.toLocaleString(document.documentElement.lang, { style: 'unit', unit }) : []
  }).join(' ')
}
