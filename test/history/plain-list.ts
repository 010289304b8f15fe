// What `get_history` should answer, worked out from a plain list of readings. It shares no code with the gateway.
// All times are in seconds.

export interface Reading {
  at: number
  /** The cloud failed, so the gateway saw nothing. */
  failed?: boolean
  /** A state or a number, or `offline`. */
  value: string | number
}

export interface Stretch {
  from: number
  until: number
  value: string | number
}

const QUARTER_HOUR = 900
const isUnknown = ({ value }: Stretch) => value === 'offline' || value === 'not_watched'

/** A value holds until the next reading if that came in time. Otherwise it is known for its own second alone. */
export function stretchesOf(readings: Reading[], longestWait: number): Stretch[] {
  const stretches: Stretch[] = [{ from: -Infinity, until: readings[0].at, value: 'not_watched' }]
  function extend(until: number, value: Stretch['value']) {
    const last = stretches.at(-1)!
    if (last.value === value) last.until = until
    else stretches.push({ from: last.until, until, value })
  }
  for (const [index, { at, failed, value }] of readings.entries()) {
    const next = readings[index + 1] ?? { at: Infinity, failed: true }
    if (!failed) extend(at + 1, value)
    extend(next.at, failed || next.failed || next.at - at > longestWait ? 'not_watched' : value)
  }
  return stretches
}

export function between(stretches: Stretch[], from: number, until: number): Stretch[] {
  return stretches
    .map((one) => ({ ...one, from: Math.max(from, one.from), until: Math.min(until, one.until) }))
    .filter((one) => one.until > one.from)
}

export const gapsIn = (stretches: Stretch[]) => stretches.filter(isUnknown)

export function secondsIn(stretches: Stretch[]): Record<string, number> {
  const seconds = {}
  for (const one of stretches) {
    const state = isUnknown(one) ? 'unknown' : one.value
    seconds[state] = (seconds[state] ?? 0) + one.until - one.from
  }
  return seconds
}

/** A change needs two known states, of which the first lasted until `from` or later. */
export function changesIn(stretches: Stretch[], from: number, until: number) {
  const known = stretches.filter((one) => !isUnknown(one) && one.until >= from && one.from < until)
  return known.flatMap((one, index) => {
    const before = known[index - 1]
    return before && before.value !== one.value ? [{ at: one.from, to: one.value, inGap: before.until < one.from }] : []
  })
}

export function numbersIn(stretches: Stretch[]) {
  const known = stretches.filter((one) => !isUnknown(one))
  if (known.length === 0) return undefined
  const values = known.map(({ value }) => Number(value))
  const sum = (weight) => known.reduce((total, one) => total + weight(one) * (one.until - one.from), 0)
  return { lowest: Math.min(...values), mean: sum(({ value }) => value) / sum(() => 1), highest: Math.max(...values) }
}

/** `2027-03-28 03:00:00`, by the runtime's own time zone data. */
export function clockIn(timeZone: string) {
  const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' })
  return (second: number) => format.format(second * 1000)
}

/** Cuts a time at each moment when the home's clock shows a whole hour, or midnight. */
export function stepsOf(from: number, until: number, step: 'hour' | 'day', clock: (second: number) => string) {
  const starts = [from]
  for (let at = from - (from % QUARTER_HOUR) + QUARTER_HOUR; at < until; at += QUARTER_HOUR)
    if (clock(at).endsWith(step === 'day' ? ' 00:00:00' : ':00:00')) starts.push(at)
  return starts.map((start, index) => ({ from: start, until: starts[index + 1] ?? until }))
}
