import { now } from '../../base/clock.js'
import { isoAt, isoDate } from '../../base/home-time.js'
import { durationInWords, timeOfDayInWords, WEEKDAYS } from '../../base/time-words.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import { isEveryDay, type Days } from './days.js'
import type { Duration, StepTime } from './ends-and-steps.js'
import { nextRun } from './next-run.js'
import type { AskedTimes } from './parse/timetable.js'
import type { TimeOfDay } from './time-of-day.js'
import type { Timetable } from './timetable.js'

/** The arguments that give the same runs when they are sent back. */
export function timetableArguments(timetable: Timetable, clock: HomeClock): AskedTimes {
  const { starts, days, between, firstDate, lastDate, random, once } = timetable
  const startDate = days?.kind === 'every' ? days.from : firstDate
  const repeat = [starts?.kind === 'interval' && `every ${lengthArgument(starts.everyMs)}`, days && daysArgument(days)]
  return {
    at: atArgument(timetable, clock),
    repeat: once ? 'once' : repeat.filter(Boolean).join(' ') || undefined,
    between: between && `${timeArgument(between.from)}-${timeArgument(between.to)}`,
    startDate: startDate === undefined ? undefined : isoDate(startDate),
    endDate: lastDate === undefined ? undefined : isoDate(lastDate),
    random: random && lengthArgument(random.ms),
  }
}

export function durationArgument(duration: Duration): string {
  if ('ms' in duration) return lengthArgument(duration.ms)
  return `until ${duration.date === undefined ? '' : `${isoDate(duration.date)} `}${timeArgument(duration.until)}`
}

export function stepTimeArgument(step: StepTime): string {
  return 'delayMs' in step ? `+${lengthArgument(step.delayMs)}` : timeArgument(step.time)
}

/** `2h30m` */
export function lengthArgument(ms: number): string {
  return durationInWords(ms).replace(/ ([dhms])[a-z]+ ?/g, '$1')
}

function atArgument({ starts }: Timetable, clock: HomeClock): string | undefined {
  switch (starts?.kind) {
    case undefined:
      return undefined
    case 'instant':
      return isoAt(starts.at, clock.zone)
    case 'interval':
      return starts.from === undefined ? undefined : isoAt(starts.from, clock.zone)
    case 'times':
      return starts.times.map(timeArgument).join(', ')
    case 'once': {
      const left = starts.moments.filter((one) => nextRun({ starts: { ...starts, moments: [one] } }, now(), clock))
      const moments = left.length > 0 ? left : starts.moments
      const dateOf = (index: number): string =>
        moments[index]!.date === moments[index - 1]?.date ? '' : `${isoDate(moments[index]!.date)} `
      return moments.map(({ time }, index) => dateOf(index) + timeArgument(time)).join(', ')
    }
  }
}

function daysArgument(days: Days): string {
  if (isEveryDay(days)) return 'daily'
  if (days.kind === 'every') return `every ${days.count} days`
  if (days.kind === 'weekly') return days.days.map((day) => WEEKDAYS[day]!.slice(0, 3).toLowerCase()).join(',')
  const month = days.kind === 'lunar' && days.month !== undefined ? `/${days.month}` : ''
  return `${days.kind} ${days.days.join(',')}${month}`
}

function timeArgument(time: TimeOfDay): string {
  if ('clock' in time) return timeOfDayInWords(time.clock)
  const { sun, offsetMs } = time
  return offsetMs === 0 ? sun : `${sun}${offsetMs < 0 ? '-' : '+'}${lengthArgument(Math.abs(offsetMs))}`
}
