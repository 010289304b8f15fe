import { GatewayError } from '../../base/errors.js'
import { homeTimeOf, isoDate, type Zone } from '../../base/home-time.js'
import { within } from '../../base/optional-read.js'
import type { Activity } from '../../home/activity/activity-log.js'
import type { Home } from '../../home/home.js'
import { zoneName } from '../../home/time/home-clock.js'
import { parsePast } from '../../home/time/parse-past.js'
import type { AccountFrame } from '../account-frame.js'
import { searchField } from '../form-fields.js'
import type { Language } from '../language.js'
import { pageOf, type Paged } from '../paging.js'
import { momentInWords } from '../times-in-words.js'
import { activityLine, type ActivityLine } from './activity-lines.js'

const PAGE_SIZE = 20
/** The activity is in the gateway's own store, so the page does not wait long for the cloud's time zone. */
const PATIENCE_MS = 2000

/** The fields of the page's filter form. A field that is not used is empty. */
export type ActivityFilter = Record<'device' | 'since' | 'doors', string>

interface ActivityList {
  filter: ActivityFilter
  /** The field of the filter that could not be used. The page then lists nothing. */
  problem?: 'device' | 'since'
  lines: Paged<ActivityLine>
  /** Absent if the home's time zone is not known. Times are then in UTC. */
  zone?: string
  /** Set if older entries were dropped for lack of space. */
  wholeSince?: string
  doorsAreWhole?: boolean
}

export type ActivityPage = AccountFrame & ActivityList & { urlOf: (page: number) => string }

export function readFilter(query: unknown): ActivityFilter {
  return {
    device: searchField(query, 'device'),
    since: searchField(query, 'since'),
    doors: searchField(query, 'doors'),
  }
}

export async function activityPage(
  home: Home,
  typed: ActivityFilter,
  page: string,
  language: Language,
): Promise<ActivityList> {
  const { zone, source } = (await within(PATIENCE_MS, home.clock('recent'))) ?? { zone: 0, source: 'unknown' }
  const nothing = pageOf([], page, PAGE_SIZE)
  const since = instantOf(typed.since, zone)
  if (since === 'unreadable') return { filter: typed, problem: 'since', lines: nothing }

  // A date field shows nothing but a date, and the address may say `yesterday`.
  const filter = { ...typed, since: since === undefined ? '' : isoDate(homeTimeOf(since, zone).date) }
  const activity = await readFiltered(home, filter, since)
  if (!activity) return { filter, problem: 'device', lines: nothing }

  const reader = { language, zone }
  const { items, ...position } = pageOf(activity.entries, page, PAGE_SIZE)
  const wholeSince = filter.doors ? activity.doorsWholeSince : activity.wholeSince
  return {
    filter,
    lines: { ...position, items: items.map((entry) => activityLine(entry, reader)) },
    zone: source === 'unknown' ? undefined : zoneName(zone),
    wholeSince: wholeSince === undefined ? undefined : momentInWords(wholeSince, reader),
    doorsAreWhole: activity.doorsWholeSince === undefined,
  }
}

function instantOf(since: string, zone: Zone): number | 'unreadable' | undefined {
  try {
    return since ? parsePast('since', since, Date.now(), zone) : undefined
  } catch (error) {
    if (error instanceof GatewayError) return 'unreadable'
    throw error
  }
}

/** Gives nothing if no device, room or scene has the name in the filter. */
async function readFiltered(
  home: Home,
  { device, doors }: ActivityFilter,
  since?: number,
): Promise<Activity | undefined> {
  try {
    return await home.readActivity({ device: device || undefined, since, doorsOnly: doors !== '' })
  } catch (error) {
    if (error instanceof GatewayError && error.code === 'not_found') return undefined
    throw error
  }
}
