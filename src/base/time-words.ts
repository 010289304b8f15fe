export const SECOND = 1000
export const MINUTE = 60 * SECOND
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

export const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday']

const UNITS = Object.entries({ day: DAY, hour: HOUR, minute: MINUTE, second: SECOND })
const DAY_SETS: Record<string, string> = { '0123456': 'every day', '12345': 'every Monday to Friday' }

/** `06:00` for the milliseconds since midnight, with seconds only when there are some. */
export function timeOfDayInWords(sinceMidnight: number): string {
  return new Date(sinceMidnight).toISOString().slice(11, 19).replace(/:00$/, '')
}

/** `2 hours 30 minutes`, to the nearest second. */
export function durationInWords(ms: number): string {
  let rest = Math.round(ms / SECOND) * SECOND
  const parts = []
  for (const [unit, length] of UNITS) {
    const count = Math.floor(rest / length)
    if (count > 0) parts.push(`${count} ${unit}${count === 1 ? '' : 's'}`)
    rest %= length
  }
  return parts.join(' ') || '0 seconds'
}

/** `every day`, or `every Monday and Thursday`. Day 0 is Sunday, which is named last. */
export function daysInWords(days: readonly number[]): string {
  const names = [1, 2, 3, 4, 5, 6, 0].filter((day) => days.includes(day)).map((day) => WEEKDAYS[day])
  const list = names.join(', ').replace(/, (\w+)$/, ' and $1')
  return DAY_SETS[[...new Set(days)].sort().join('')] ?? `every ${list}`
}
