import { now } from '../../base/clock.js'
import { dateInWords, homeTimeOf, timeInWords } from '../../base/home-time.js'
import { daysInWords, durationInWords, timeOfDayInWords } from '../../base/time-words.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import type { Days } from './days.js'
import type { Duration, StepTime } from './ends-and-steps.js'
import type { TimeOfDay } from './time-of-day.js'
import { clockFor, type Starts, type Timetable } from './timetable.js'

const list = (words: (string | number)[]): string => words.join(', ').replace(/, (?=[^,]*$)/, ' and ')

/** `At 05:30 and sunset every day, from Friday 1 January 2027`. For a trigger, only its limits, in lower case. */
export function timetableInWords(timetable: Timetable, homeClock: HomeClock): string {
  const { starts, days, between, firstDate, lastDate, random } = timetable
  const clock = clockFor(timetable, homeClock)
  const beginsLater = firstDate !== undefined && firstDate > homeTimeOf(now(), clock.zone).date
  const when = [
    starts && startsInWords(starts, clock),
    between && `between ${timeOfDay(between.from)} and ${timeOfDay(between.to)}`,
    days && repeatInWords(days),
  ]
  const parts = [
    when.filter(Boolean).join(' '),
    beginsLater && `from ${dateInWords(firstDate)}`,
    lastDate !== undefined && `for the last time on ${dateInWords(lastDate)}`,
    random && `up to ${durationInWords(random.ms)} earlier or later at random`,
  ]
  return parts.filter(Boolean).join(', ')
}

export function repeatInWords(days: Days | undefined): string {
  if (!days) return 'every day'
  if (days.kind === 'every') return `every ${days.count} days`
  if (days.kind === 'weekly') return daysInWords(days.days)
  const numbers = `on day${days.days.length > 1 ? 's' : ''} ${list(days.days)}`
  if (days.kind !== 'lunar') return `${numbers} of every month`
  return `${numbers} of ${days.month === undefined ? 'every lunar month' : `lunar month ${days.month} every year`}`
}

/** `for 15 minutes`, or `until sunrise`. */
export function lastingInWords(duration: Duration): string {
  if ('ms' in duration) return `for ${durationInWords(duration.ms)}`
  return `until ${duration.date === undefined ? '' : `${dateInWords(duration.date)}, `}${timeOfDay(duration.until)}`
}

/** `after 10 minutes`, or `at 01:00`. */
export function stepTimeInWords(step: StepTime): string {
  return 'delayMs' in step ? `after ${durationInWords(step.delayMs)}` : `at ${timeOfDay(step.time)}`
}

function startsInWords(starts: Starts, { zone }: HomeClock): string {
  switch (starts.kind) {
    case 'instant':
      return `On ${timeInWords(starts.at, zone)}`
    case 'once':
      return `On ${starts.moments.map(({ date, time }) => `${dateInWords(date)}, ${timeOfDay(time)}`).join(' and on ')}`
    case 'times':
      return `At ${list(starts.times.map(timeOfDay))}`
    case 'interval':
      return `Every ${durationInWords(starts.everyMs).replace(/^1 (?=\w+$)/, '')}`
  }
}

function timeOfDay(time: TimeOfDay): string {
  if ('clock' in time) return timeOfDayInWords(time.clock)
  const { sun, offsetMs } = time
  return offsetMs === 0 ? sun : `${durationInWords(Math.abs(offsetMs))} ${offsetMs < 0 ? 'before' : 'after'} ${sun}`
}
