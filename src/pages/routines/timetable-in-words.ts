import { now } from '../../base/clock.js'
import { homeTimeOf } from '../../base/home-time.js'
import { timeOfDayInWords } from '../../base/time-words.js'
import { zoneOf } from '../../schedules/answers/schedule-row.js'
import type { Routine } from '../../schedules/model/routine.js'
import { isEveryDay } from '../../schedules/time/days.js'
import type { Days, Duration, Starts, StepTime, TimeOfDay } from '../../schedules/time/index.js'
import type { Language } from '../language.js'
import { texts } from '../texts/index.js'
import { dayInWords, listInWords, momentInWords, spanInWords, weekdaysInWords, type Reader } from '../times-in-words.js'

/** `at 05:30 and at sunset every day, from Fri 1 Jan 2027`. For a trigger, only its limits. */
export function timetableInWords(routine: Routine, language: Language): string {
  const text = texts[language].routines.times
  const { starts, days, between, firstDate, lastDate, random } = routine.timetable
  const zone = zoneOf(routine)
  const beginsLater = firstDate !== undefined && firstDate > homeTimeOf(now(), zone).date
  const when = [
    starts && startsInWords(starts, { language, zone }),
    between && text.between(timeInWords(between.from, language), timeInWords(between.to, language)),
    isEveryDay(days) ? starts?.kind === 'times' && text.everyDay : daysInWords(days!, language),
  ]
  const parts = [
    when.filter(Boolean).join(' '),
    beginsLater && text.firstDay(dateInWords(firstDate, language)),
    lastDate !== undefined && text.lastDay(dateInWords(lastDate, language)),
    random && text.random(spanInWords(random.ms, language)),
  ]
  return parts.filter(Boolean).join(', ')
}

/** ` for 15 minutes`, or ` until sunrise`. */
export function durationInWords(duration: Duration, language: Language): string {
  const text = texts[language].activity
  if ('ms' in duration) return text.lasting(spanInWords(duration.ms, language))
  const day = duration.date === undefined ? '' : `${dateInWords(duration.date, language)}, `
  return text.until(day + timeInWords(duration.until, language))
}

/** `10 minutes after the start`, or `at 01:00`. */
export function stepTimeInWords(time: StepTime, language: Language): string {
  if ('time' in time) return atInWords(time.time, language)
  return texts[language].routines.times.afterStart(spanInWords(time.delayMs, language))
}

export function dateInWords(date: number, language: Language): string {
  return dayInWords(date, language, { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' })
}

function startsInWords(starts: Starts, reader: Reader): string {
  const { language } = reader
  switch (starts.kind) {
    case 'instant':
      return momentInWords(starts.at, reader)
    case 'once':
      return listInWords(
        starts.moments.map(({ date, time }) => `${dateInWords(date, language)} ${atInWords(time, language)}`),
        language,
      )
    case 'times':
      return listInWords(
        starts.times.map((time) => atInWords(time, language)),
        language,
      )
    case 'interval':
      return texts[language].routines.times.every(spanInWords(starts.everyMs, language))
  }
}

function daysInWords(days: Days, language: Language): string {
  const text = texts[language].routines.times
  if (days.kind === 'every') return text.everyFewDays(days.count)
  if (days.kind === 'weekly') return text.weekly(weekdaysInWords(days.days, language))
  const numbers = listInWords(days.days.map(String), language)
  return days.kind === 'lunar' ? text.lunar(numbers, days.month) : text.monthly(numbers)
}

function atInWords(time: TimeOfDay, language: Language): string {
  const words = timeInWords(time, language)
  return 'sun' in time && time.offsetMs !== 0 ? words : texts[language].routines.times.at(words)
}

function timeInWords(time: TimeOfDay, language: Language): string {
  if ('clock' in time) return timeOfDayInWords(time.clock)
  const text = texts[language].routines.times
  if (time.offsetMs === 0) return text[time.sun]
  return text[time.offsetMs < 0 ? 'before' : 'after'](spanInWords(Math.abs(time.offsetMs), language), text[time.sun])
}
