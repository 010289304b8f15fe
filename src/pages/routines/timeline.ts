import { now } from '../../base/clock.js'
import { clockTime, homeTimeOf, startOfDay, weekdayOf, type Zone } from '../../base/home-time.js'
import { DAY } from '../../base/time-words.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { addressOf, identityOf, type Appliance } from '../../home/devices/appliances.js'
import { appliancesOfAction, appliancesOfHolds } from '../../schedules/answers/device-words.js'
import { zoneOf } from '../../schedules/answers/schedule-row.js'
import { groupBy } from '../../base/group-by.js'
import { schedulesIn, type Schedule } from '../../schedules/model/schedule.js'
import type { ScheduleRecord } from '../../schedules/model/schedule-record.js'
import { settingsInWords } from '../activity/actions-in-words.js'
import type { Language } from '../language.js'
import { texts } from '../texts/index.js'
import { dayInWords, momentInWords } from '../times-in-words.js'
import { obstaclesTo } from './obstacles.js'
import type { KnownDevices } from './read-routines.js'
import { nameWithRoom, titleOf } from './routine-in-words.js'
import { clashesIn, eventsOf, forecastOf, type Event, type Forecast } from './week-ahead.js'

const DAYS = 7
const MAX_ROWS = 30
const MAX_LANES = 5
const MAX_LINES = 30

/** `x` and `width` are percentages of the week. Each schedule of a device has a lane of its own. */
interface Mark {
  kind: 'on' | 'off' | 'change'
  lane: number
  x: number
  width?: number
}

interface TimelineRow {
  name: string
  lanes: number
  marks: Mark[]
  clashesAt: number[]
  /** One sentence for each pair of schedules that clash. */
  clashes: string[]
  /** The row in words. */
  lines: string[]
  moreLines: number
}

/** Today and the next six days in one home. */
export interface Timeline {
  home?: string
  days: { x: number; weekday: string; day: string }[]
  nowAt: number
  rows: TimelineRow[]
  remarks: string[]
}

interface Subject {
  appliance: Appliance
  forecasts: Forecast[]
}

interface Week {
  language: Language
  devices: StoredDevices
  zone: Zone
  time: number
  until: number
  xOf: (instant: number) => number
}

export function timelinesOf(record: ScheduleRecord, devices: KnownDevices, language: Language): Timeline[] {
  const time = now()
  const subjects = new Map<string, Subject>()
  for (const stored of schedulesIn(record)) {
    const isBlocked = stored.routine && obstaclesTo(stored.routine, devices).isBlocked
    // The margin is for a day on which the clocks go back.
    const forecast = forecastOf(
      isBlocked ? { ...stored, routine: undefined } : stored,
      devices.all,
      time + (DAYS + 0.05) * DAY,
    )
    for (const appliance of changedBy(forecast, devices.all)) {
      const address = addressOf(identityOf(appliance))
      const subject = subjects.get(address) ?? { appliance, forecasts: [] }
      if (subject.forecasts.at(-1) !== forecast) subject.forecasts.push(forecast)
      subjects.set(address, subject)
    }
  }
  return groupBy([...subjects.values()], ({ appliance }) => appliance.device.locationId)
    .map((ofHome) => timelineOf(ofHome, { language, devices: devices.all, time }))
    .filter(({ rows }) => rows.length > 0)
}

function changedBy({ schedule: { holds }, actions, runs }: Forecast, devices: StoredDevices): Appliance[] {
  const due = runs.length > 0 ? actions.filter(({ kind }) => kind !== 'notify') : []
  const changed = due.flatMap((action) => appliancesOfAction(action, devices))
  return [...appliancesOfHolds(holds, devices), ...changed.filter(({ access }) => access !== 'view')]
}

function timelineOf(subjects: Subject[], context: Pick<Week, 'language' | 'devices' | 'time'>): Timeline {
  const { language, devices, time } = context
  const text = texts[language].routines.week
  const forecasts = [...new Set(subjects.flatMap((subject) => subject.forecasts))]
  const routine = forecasts.find(({ schedule }) => schedule.routine)?.schedule.routine
  const zone = routine ? zoneOf(routine) : forecasts[0]!.schedule.holds[0]!.zone
  const [from, until] = [startOfDay(time, zone), startOfDay(time, zone, DAYS)]
  const xOf = (instant: number): number => Math.round((1000 * (Math.min(instant, until) - from)) / (until - from)) / 10
  const week = { ...context, zone, until, xOf }
  // Only a device with several schedules can have a clash, so those come first.
  const drawn = subjects.toSorted((one, other) => other.forecasts.length - one.forecasts.length).slice(0, MAX_ROWS)
  const cut = forecasts.filter(({ cutAt = until }) => cutAt < until)
  return {
    home: devices.layout!.distinguishing(subjects[0]!.appliance.device.locationId).location,
    days: Array.from({ length: DAYS }, (_, later) => {
      const date = homeTimeOf(time, zone).date + later
      const [weekday, day] = [text.weekdays[weekdayOf(date)]!, dayInWords(date, language, { day: 'numeric' })]
      return { x: xOf(startOfDay(time, zone, later)), weekday, day }
    }),
    nowAt: xOf(time),
    rows: drawn.map((subject) => rowOf(subject, week)).filter(({ marks }) => marks.length > 0),
    remarks: [
      ...cut.map(({ schedule, cutAt }) => text.cut(nameOf(schedule, week), momentOf(cutAt!, week))),
      ...(subjects.length > MAX_ROWS ? [text.moreDevices(subjects.length - MAX_ROWS)] : []),
    ],
  }
}

function rowOf({ appliance, forecasts }: Subject, week: Week): TimelineRow {
  const { routines: text, activity } = texts[week.language]
  const events = forecasts
    .flatMap((forecast) => eventsOf(forecast, appliance, week.devices, week.time))
    .filter(({ from }) => from < week.until)
    .sort((one, other) => one.from - other.from)
  const ids = [...new Set(events.map(({ scheduleId }) => scheduleId))]
  const marks = events.map((event) => markOf(event, Math.min(ids.indexOf(event.scheduleId), MAX_LANES - 1), week))
  const clashes = clashesIn(events)
  const pairs = groupBy(clashes, ({ earlier, later }) => `${earlier.scheduleId} ${later.scheduleId}`)
  const inWords = ({ scheduleId, settings, from, until }: Event): string => {
    const { schedule } = forecasts.find((one) => one.schedule.id === scheduleId)!
    const isSameDay = until && homeTimeOf(until, week.zone).date === homeTimeOf(from, week.zone).date
    const end = until ? activity.until(isSameDay ? clockTime(until, week.zone) : momentOf(until, week)) : ''
    return text.week.asks(nameOf(schedule, week), settingsInWords(Object.entries(settings), activity) + end)
  }
  return {
    name: nameWithRoom(appliance),
    lanes: Math.min(ids.length, MAX_LANES),
    marks: [...new Map(marks.map((mark) => [JSON.stringify(mark), mark])).values()],
    clashesAt: [...new Set(clashes.map(({ later }) => week.xOf(later.from)))],
    clashes: pairs.slice(0, MAX_LANES).map((same) => {
      const { earlier, later } = same[0]!
      return text.week.clash(momentOf(later.from, week), inWords(later), inWords(earlier), same.length)
    }),
    lines: events.slice(0, MAX_LINES).map((event) => `${momentOf(event.from, week)}: ${inWords(event)}`),
    moreLines: Math.max(0, events.length - MAX_LINES),
  }
}

function markOf({ settings: { power }, from, until }: Event, lane: number, { xOf }: Week): Mark {
  const kind = power === 'on' || power === 'off' ? power : 'change'
  const width = until === undefined ? undefined : Math.round(10 * (xOf(until) - xOf(from))) / 10
  return { kind, lane, x: xOf(from), width }
}

function nameOf({ routine }: Schedule, week: Week): string {
  return routine ? titleOf(routine, week) : texts[week.language].routines.week.timer
}

function momentOf(instant: number, { language, zone }: Week): string {
  return momentInWords(instant, { language, zone })
}
