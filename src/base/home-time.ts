import { LRUCache } from 'lru-cache'
import { Temporal } from 'temporal-polyfill'
import { upTo } from './cache-size.js'
import { DAY, MINUTE, timeOfDayInWords, WEEKDAYS } from './time-words.js'

export const MONTHS = 'January February March April May June July August September October November December'.split(' ')

/** A name such as `Asia/Ho_Chi_Minh`, or a fixed number of minutes ahead of UTC. */
export type Zone = string | number

export interface Place {
  latitude: number
  longitude: number
}

/** What the home's calendar and clock show: days since 1970, and milliseconds since midnight. */
export interface HomeTime {
  date: number
  time: number
}

const COORDINATES = /^(-?\d{1,2}(?:\.\d{1,20})?)\s?[,;\s]\s?(-?\d{1,3}(?:\.\d{1,20})?)$/
/** In Vietnamese, `21,03` is the one number 21.03. It must not be read as 21° N, 3° E. */
const ONE_DECIMAL_NUMBER = /^-?\d+,\d+$/
/** `Etc/GMT+7` is seven hours behind UTC, and people who write it usually mean seven hours ahead. */
const REVERSED_OFFSET = /^Etc\/GMT[+-][1-9]/i

/** Temporal is slow, so it is asked once for each zone and day, and again only on a day when clocks change. */
const midnightOffsets = new LRUCache<string, number>(upTo(5000))

/** The zone's name as the time zone database spells it, or nothing if there is no such zone. */
export function zoneNamed(text: string): string | undefined {
  if (REVERSED_OFFSET.test(text.trim())) return undefined
  try {
    return new Temporal.ZonedDateTime(0n, text.trim()).timeZoneId
  } catch {
    return undefined
  }
}

/** Reads coordinates such as `21.03,105.85`. Returns undefined if the text is not valid coordinates. */
export function placeAt(text: string): Place | undefined {
  if (ONE_DECIMAL_NUMBER.test(text.trim())) return undefined
  const [, latitude = NaN, longitude = NaN] = COORDINATES.exec(text.trim())?.map(Number) ?? []
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? { latitude, longitude } : undefined
}

/** How many minutes the zone is ahead of UTC at that instant. */
export function offsetAt(instant: number, zone: Zone): number {
  if (typeof zone === 'number') return Math.round(zone)
  const day = Math.floor(instant / DAY)
  const offset = offsetAtMidnight(day, zone)
  return offset === offsetAtMidnight(day + 1, zone) ? offset : lookUpOffset(instant, zone)
}

function offsetAtMidnight(utcDay: number, zone: string): number {
  const key = `${zone} ${utcDay}`
  const offset = midnightOffsets.get(key) ?? lookUpOffset(utcDay * DAY, zone)
  midnightOffsets.set(key, offset)
  return offset
}

function lookUpOffset(instant: number, zone: string): number {
  const zoned = Temporal.Instant.fromEpochMilliseconds(Math.floor(instant)).toZonedDateTimeISO(zone)
  return Math.round(zoned.offsetNanoseconds / 1e6 / MINUTE)
}

export function homeTimeOf(instant: number, zone: Zone): HomeTime {
  const shifted = instant + offsetAt(instant, zone) * MINUTE
  const date = Math.floor(shifted / DAY)
  return { date, time: shifted - date * DAY }
}

/**
 * The instant at which a home's clock shows this time. If a change of the clocks skips the time, the result moves
 * forward. If the clock shows the time twice, the result is the first one.
 */
export function instantOf({ date, time }: HomeTime, zone: Zone): number {
  const shown = date * DAY + time
  const offset = offsetAt(shown - DAY, zone)
  if (typeof zone === 'number' || offset === offsetAt(shown + DAY, zone)) return shown - offset * MINUTE
  return Temporal.PlainDateTime.from(new Date(shown).toISOString().slice(0, -1)).toZonedDateTime(zone).epochMilliseconds
}

export function startOfDay(instant: number, zone: Zone, daysLater = 0): number {
  return instantOf({ date: homeTimeOf(instant, zone).date + daysLater, time: 0 }, zone)
}

export function weekdayOf(date: number): number {
  return new Date(date * DAY).getUTCDay()
}

/** `2026-12-24` */
export function isoDate(date: number): string {
  return new Date(date * DAY).toISOString().slice(0, 10)
}

/** `2026-12-24T06:00:00+07:00` */
export function isoAt(instant: number, zone: Zone): string {
  const offset = offsetAt(instant, zone)
  const suffix = (offset < 0 ? '-' : '+') + timeOfDayInWords(Math.abs(offset) * MINUTE)
  return new Date(instant + offset * MINUTE).toISOString().slice(0, 19) + suffix
}

/** `Thursday 24 December 2026` */
export function dateInWords(date: number): string {
  const day = new Date(date * DAY)
  return [WEEKDAYS[day.getUTCDay()], day.getUTCDate(), MONTHS[day.getUTCMonth()], day.getUTCFullYear()].join(' ')
}

/** `Thursday 24 December 2026, 06:00`, with seconds only when there are some. */
export function timeInWords(instant: number, zone: Zone): string {
  const { date, time } = homeTimeOf(instant, zone)
  return `${dateInWords(date)}, ${timeOfDayInWords(time)}`
}

/** `06:00` */
export function clockTime(instant: number, zone: Zone): string {
  return timeOfDayInWords(homeTimeOf(instant, zone).time).slice(0, 5)
}
