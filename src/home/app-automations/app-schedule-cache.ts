import { LRUCache } from 'lru-cache'
import { weekdayOf } from '../../base/home-time.js'
import { DAY, MINUTE } from '../../base/time-words.js'
import type { Setting } from '../control/plan/settings.js'

const KEPT_MS = 10 * MINUTE
const MAX_SETTINGS = 50_000

/** One time of a schedule from the maker's app, and what it sets. The minute and the weekdays are in UTC. */
export interface AppSchedule {
  name: string
  minute: number
  weekdays: number[]
  settings: Setting[]
}

/** Each user's app schedules as they were last listed. A command warns of them, but never waits to read them. */
export class AppScheduleCache extends LRUCache<string, AppSchedule[]> {
  constructor() {
    super({
      ttl: KEPT_MS,
      maxSize: MAX_SETTINGS,
      sizeCalculation: (schedules) => schedules.reduce((sum, { settings }) => sum + settings.length + 1, 1),
    })
  }
}

export function nextTimeOf({ minute, weekdays }: AppSchedule, after: number): number {
  for (let date = Math.floor(after / DAY); ; date++) {
    const time = date * DAY + minute * MINUTE
    if (time > after && weekdays.includes(weekdayOf(date))) return time
  }
}
