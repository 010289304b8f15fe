import { isoAt, type Place, type Zone } from '../../base/home-time.js'
import type { Project } from '../../base/project.js'
import { invalid } from '../answers/error-messages.js'

/** The zone and the place by which one home tells the time. */
export interface HomeClock {
  /** UTC if the zone is unknown, so that a time can always be printed. */
  zone: Zone
  /** `utc` is a profile that says 0, which the maker's app may also mean as "not set". */
  source: 'householder' | 'profile' | 'default' | 'utc' | 'unknown'
  place?: Place
  /** The page on which the householder chooses the zone and the place, if this gateway serves one. */
  pageUrl?: string
}

/** The zone and the place that the householder has chosen for one home. */
export interface ClockChoice {
  zone?: string
  place?: Place
}

/** `profileOffset` is in minutes ahead of UTC. */
export function clockFrom(choice: ClockChoice, profileOffset: number | undefined, project: Project): HomeClock {
  const place = choice.place ?? project.place
  if (choice.zone !== undefined) return { zone: choice.zone, source: 'householder', place }
  if (profileOffset) return { zone: profileOffset, source: 'profile', place }
  if (project.timeZone !== undefined) return { zone: project.timeZone, source: 'default', place }
  return { zone: 0, source: profileOffset === 0 ? 'utc' : 'unknown', place }
}

/** `Asia/Ho_Chi_Minh`, or `UTC+07:00`. */
export function zoneName(zone: Zone): string {
  return typeof zone === 'string' ? zone : `UTC${isoAt(0, zone).slice(-6)}`
}

/** A warning for an answer that has set a time of day in UTC, which the household may not mean. */
export function zoneRemark(clock: HomeClock): string | undefined {
  if (clock.source !== 'utc') return undefined
  return `Times are in UTC, because the user's profile says so. If that is wrong, the householder can choose the home's time zone${onPage(clock)}.`
}

export function requireZone(clock: HomeClock): void {
  if (clock.source !== 'unknown') return
  throw invalid(
    `The user's profile has no time zone, so a time of day could be hours off. The householder can choose one${onPage(clock)}. A delay such as "+20m", or ISO 8601 with an offset, needs none.`,
  )
}

export function requirePlace(clock: HomeClock): void {
  if (clock.place) return
  throw invalid(
    `Sunrise and sunset depend on where the home is, which is not known. The householder can choose its place${onPage(clock)}.`,
  )
}

const onPage = ({ pageUrl }: HomeClock): string => (pageUrl ? ` at ${pageUrl}` : ' on the account page')
