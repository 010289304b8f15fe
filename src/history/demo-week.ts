import { now } from '../base/clock.js'
import { DAY, HOUR, MINUTE } from '../base/time-words.js'
import { demoProjects } from '../demo/accounts.js'
import { simulateWeek } from '../demo/simulated-week.js'
import type { DemoUser } from '../demo/user.js'
import type { Projects } from '../projects/projects.js'
import type { History } from './history.js'
import { seriesKey } from './series.js'
import type { Period } from './timeline/period.js'
import { addPoint, NOT_WATCHED, secondOf, WATCHED, type Track } from './timeline/track.js'

/** Gives the demo home a simulated week, so that a visitor has something to look at and to ask about. */
export async function startDemoHistory(history: History, projects: Projects, user: DemoUser): Promise<void> {
  const project = projects.all.find(({ apiKey }) => apiKey === demoProjects.demo.apiKey)
  if (project) await history.simulatePast({ project, userId: user.userId }, user.locations[0]!.uuid, () => weekOf(user))
}

function weekOf(user: DemoUser): Period {
  const until = now()
  const from = Math.floor((until - 7 * DAY) / HOUR) * HOUR
  const series = simulateWeek(user, from, until).map(({ values, ...one }) => {
    const track: Track = []
    for (const { at, value } of values) addPoint(track, secondOf(at), value)
    return [seriesKey(one), track] as const
  })
  // One outage shows what a gap looks like.
  const outage = from + 3.4 * DAY
  const watched = [
    { at: secondOf(from), value: WATCHED },
    { at: secondOf(outage), value: NOT_WATCHED },
    { at: secondOf(outage + 200 * MINUTE), value: WATCHED },
  ]
  return { from: secondOf(from), until: secondOf(until) + 1, watched, series: new Map(series) }
}
