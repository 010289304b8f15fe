import { LRUCache } from 'lru-cache'
import { getTimes } from 'suncalc'
import { upTo } from '../../base/cache-size.js'
import { homeTimeOf, instantOf } from '../../base/home-time.js'
import { DAY, HOUR, MINUTE } from '../../base/time-words.js'
import type { HomeClock } from '../../home/time/home-clock.js'

export interface SunTime {
  sun: 'sunrise' | 'sunset'
  offsetMs: number
}

/** `clock` is in milliseconds since midnight. */
export type TimeOfDay = { clock: number } | SunTime

const NOON = 12 * HOUR
/** How far outside the sun's yearly range a clock time still counts as near it. */
const NEAR_THE_SUN_MS = 2 * HOUR
const SOLSTICES = [Date.UTC(2027, 5, 21) / DAY, Date.UTC(2027, 11, 21) / DAY]

/** A trigger with `between` asks for the same day's sun at every reading of its home. */
const sunTimes = new LRUCache<string, Partial<Record<SunTime['sun'], number>>>(upTo(5000))

/**
 * The instant of a time on a date. Undefined for a sun time if the home has no place, or the sun does not rise or set.
 */
export function instantOn(date: number, time: TimeOfDay, { zone, place }: HomeClock): number | undefined {
  if ('clock' in time) return instantOf({ date, time: time.clock }, zone)
  if (!place) return undefined
  const noon = instantOf({ date, time: NOON }, zone)
  const key = `${noon} ${place.latitude} ${place.longitude}`
  let day = sunTimes.get(key)
  if (!day) {
    const { sunrise, sunset } = getTimes(new Date(noon), place.latitude, place.longitude)
    day = { sunrise: toTheMinute(sunrise), sunset: toTheMinute(sunset) }
    sunTimes.set(key, day)
  }
  const event = day[time.sun]
  return event === undefined ? undefined : event + time.offsetMs
}

/**
 * The instant of `end` for a run that begins at `instant`, at the time of day `start`. This is usually the next
 * occurrence of `end`. But "from sunset until 18:00" is over before it starts in summer, and must not last a day.
 */
export function instantAfter(instant: number, start: TimeOfDay | undefined, end: TimeOfDay, clock: HomeClock): number {
  const { date } = homeTimeOf(instant, clock.zone)
  const nearby = [-1, 0, 1, 2].flatMap((later) => instantOn(date + later, end, clock) ?? [])
  const earliest = start && canSwap(start, end, clock) ? instant - DAY / 2 : instant
  // Near the poles the sun may not rise or set for weeks.
  return nearby.find((one) => one > earliest) ?? instant + DAY
}

function canSwap(one: TimeOfDay, other: TimeOfDay, clock: HomeClock): boolean {
  if ('clock' in one) return 'sun' in other && isNearTheSun(one.clock, other, clock)
  return 'clock' in other ? isNearTheSun(other.clock, one, clock) : one.sun === other.sun
}

function isNearTheSun(time: number, sun: SunTime, clock: HomeClock): boolean {
  const distances = SOLSTICES.map((date) => {
    const event = instantOn(date, sun, clock)
    return event === undefined ? 0 : event - instantOf({ date, time }, clock.zone)
  })
  return Math.min(...distances) <= NEAR_THE_SUN_MS && Math.max(...distances) >= -NEAR_THE_SUN_MS
}

function toTheMinute(event: Date | null): number | undefined {
  return event ? Math.round(event.getTime() / MINUTE) * MINUTE : undefined
}
