import { createHash } from 'node:crypto'
import { instantOf } from '../../base/home-time.js'
import { DAY, SECOND } from '../../base/time-words.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import { instantOn, type TimeOfDay } from './time-of-day.js'
import { clockFor, type Occurrence, type Starts, type Timetable } from './timetable.js'
import { activeWindow, datesAround, windowOn, type Window } from './windows.js'

type Planned = Omit<Occurrence, 'at'>

/** The first run that is later than `after`. Every replica gets the same result at any time, even with `random`. */
export function nextRun(timetable: Timetable, after: number, homeClock: HomeClock): Occurrence | undefined {
  const { starts, random } = timetable
  if (!starts) return undefined
  const clock = clockFor(timetable, homeClock)
  const earliest = (planned: Planned[]): Occurrence | undefined =>
    planned
      .filter(({ plannedAt }) => !random || plannedAt > random.since)
      .map((one) => ({ ...one, at: movedAtRandom(one.plannedAt, random) }))
      .filter(({ at }) => at > after)
      .sort((one, other) => one.at - other.at)[0]

  if (starts.kind === 'instant') return earliest([{ plannedAt: starts.at }])
  if (starts.kind === 'once')
    return earliest(starts.moments.flatMap(({ date, time }) => plannedTime(timetable, date, time, clock)))

  const since = after - (random?.ms ?? 0)
  const firstAt = starts.kind === 'interval' ? (starts.from ?? since) : since
  let best: Occurrence | undefined
  for (const date of datesAround(timetable, Math.max(since, firstAt), clock)) {
    // The sun's offset and `random` can move a run into the day before its own.
    if (best && instantOf({ date, time: 0 }, clock.zone) - DAY > best.at) break
    const planned =
      starts.kind === 'times'
        ? starts.times.flatMap((time) => plannedTime(timetable, date, time, clock))
        : plannedIntervals(starts, windowOn(date, timetable.between, clock), since)
    best = earliest(best ? [best, ...planned] : planned)
  }
  return best
}

export function nextRuns(timetable: Timetable, after: number, clock: HomeClock, count: number): Occurrence[] {
  const runs: Occurrence[] = []
  while (runs.length < count) {
    const run = nextRun(timetable, runs.at(-1)?.at ?? after, clock)
    if (!run) break
    runs.push(run)
  }
  return runs
}

function plannedTime({ between }: Timetable, date: number, time: TimeOfDay, clock: HomeClock): Planned[] {
  const plannedAt = instantOn(date, time, clock)
  if (plannedAt === undefined) return []
  const opensAt = activeWindow({ between }, plannedAt, clock)?.from ?? Infinity
  return opensAt <= plannedAt ? [{ plannedAt, time }] : []
}

/** The first few planned times after `since`. `random` is at most half the interval, so the next run is among them. */
function plannedIntervals(
  { everyMs, from }: Extract<Starts, { kind: 'interval' }>,
  window: Window | undefined,
  since: number,
): Planned[] {
  if (!window) return []
  const origin = from ?? window.from
  const passed = Math.max(0, Math.ceil((Math.max(since, window.from) - origin) / everyMs))
  return [0, 1, 2]
    .map((step) => ({ plannedAt: origin + (passed + step) * everyMs }))
    .filter(({ plannedAt }) => plannedAt < window.to)
}

function movedAtRandom(plannedAt: number, random: Timetable['random']): number {
  if (!random) return plannedAt
  const share = createHash('sha256').update(`${random.seed} ${plannedAt}`).digest().readInt32BE() / 2 ** 31
  const shift = Math.trunc((share * random.ms) / SECOND) * SECOND
  return plannedAt + shift > random.since ? plannedAt + shift : plannedAt - shift
}
