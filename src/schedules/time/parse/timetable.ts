import { randomInt } from 'node:crypto'
import { homeTimeOf } from '../../../base/home-time.js'
import { invalid } from '../../../home/answers/error-messages.js'
import { requireZone } from '../../../home/time/home-clock.js'
import { refusing } from '../../../home/time/parse/refusal.js'
import { nextRun } from '../next-run.js'
import { needsZone, type Timetable } from '../timetable.js'
import { activeWindow } from '../windows.js'
import { parseBetween } from './between.js'
import { parseDate } from './dates.js'
import { parseLength } from './lengths.js'
import { timeAtHome } from './moment.js'
import { meansAlways, meansOnce, parseRepeat } from './repeat.js'
import { atAnInterval, daysFrom, onceAt, repeatingAt } from './starts.js'
import type { Present } from './time-of-day.js'

/** The arguments about the calendar, as an assistant wrote them. */
export interface AskedTimes {
  at?: string
  repeat?: string
  between?: string
  startDate?: string
  endDate?: string
  random?: string
}

/** `triggered` is for a routine that has `when`. */
export function parseTimetable(asked: AskedTimes, present: Present & { triggered?: boolean }): Timetable {
  const { now, clock, triggered } = present
  const limits = readLimits(asked, present)
  const timetable = { ...limits, ...(triggered ? ofTrigger(asked, limits, present) : ofClock(asked, limits, present)) }
  if (asked.random !== undefined) timetable.random = readRandom(asked.random, timetable, now)
  if (needsZone(timetable)) requireZone(clock)
  if (!(timetable.starts ? nextRun(timetable, now, clock) : activeWindow(timetable, now, clock)))
    throw invalid(`It would never run: no time that is left fits all of ${Object.keys(given(asked)).join(', ')}.`)
  return given(timetable)
}

function readLimits({ between, startDate, endDate }: AskedTimes, present: Present): Timetable {
  const today = homeTimeOf(present.now, present.clock.zone).date
  const firstDate = startDate === undefined ? undefined : parseDate('startDate', startDate, present)
  const lastDate = endDate === undefined ? undefined : parseDate('endDate', endDate, present)
  if (lastDate !== undefined) {
    const refuse = refusing('endDate', endDate!)
    if (lastDate < today) refuse(`is in the past: ${timeAtHome(present)}`)
    if (lastDate < (firstDate ?? today)) refuse('is before startDate')
  }
  return { between: between === undefined ? undefined : parseBetween(between, present.clock), firstDate, lastDate }
}

function ofTrigger({ at, repeat }: AskedTimes, { firstDate }: Timetable, { now, clock }: Present): Timetable {
  if (at !== undefined)
    throw invalid(
      'Give at or when, not both. save_routine can check a reading at a time of day (at with if), and can wait for a reading during some hours (when with between).',
    )
  if (repeat === undefined || meansAlways(repeat)) return {}
  if (meansOnce(repeat)) return { once: true }
  const said = parseRepeat(repeat)
  if (said.everyMs !== undefined)
    throw invalid(
      'With when, repeat is "always", "once" or days. To check a reading at an interval, use save_routine with repeat and if.',
    )
  return { days: daysFrom(said, firstDate ?? homeTimeOf(now, clock.zone).date) }
}

function ofClock({ at, repeat }: AskedTimes, limits: Timetable, present: Present): Timetable {
  if (repeat === undefined || meansOnce(repeat)) {
    if (at !== undefined) return onceAt(at, limits, present)
    if (Object.keys(given(limits)).length === 0) return {}
    throw invalid('between, startDate and endDate limit a routine that starts by itself. Add at, repeat or when.')
  }
  if (meansAlways(repeat))
    throw invalid('"always" goes with when. With at, repeat is daily, weekdays, weekends or days such as "mon,thu".')
  const said = parseRepeat(repeat)
  if (said.everyMs !== undefined) return atAnInterval(at, { ...said, everyMs: said.everyMs }, limits, present)
  if (at === undefined) throw invalid('repeat needs at, such as "06:00".')
  return repeatingAt(at, said, limits, present)
}

function readRandom(text: string, { starts }: Timetable, now: number): Timetable['random'] {
  const refuse = refusing('random', text)
  const ms = parseLength('random', text)
  if (!starts) refuse('moves a time, so it needs at or an interval')
  if (starts?.kind === 'interval' && ms > starts.everyMs / 2) refuse('is more than half of the interval')
  return { ms, seed: randomInt(2 ** 31), since: now }
}

function given<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields
}
