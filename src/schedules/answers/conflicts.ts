import { timeInWords, type Zone } from '../../base/home-time.js'
import { HOUR } from '../../base/time-words.js'
import { settingsInWords } from '../../home/activity/action-summary.js'
import type { PlainSettings } from '../../home/activity/entry.js'
import { plainSettings } from '../../home/activity/targets.js'
import { quote } from '../../home/answers/error-messages.js'
import { nextTimeOf, type AppSchedule } from '../../home/app-automations/app-schedule-cache.js'
import type { Order } from '../../home/control/order.js'
import { NEED_POWER, type AskedChanges } from '../../home/control/plan/changes.js'
import { stopsOrShuts } from '../../home/control/plan/doors.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { includesElement, overlap, partOf, type Part } from '../../home/control/select/stored-targets.js'
import type { Appliance } from '../../home/devices/appliances.js'
import { askedSettings } from '../holds/asked-settings.js'
import { holdsOn, valueAt } from '../holds/setting-holds.js'
import { groupBy } from '../../base/group-by.js'
import type { Hold } from '../model/hold.js'
import type { Action, Routine, SceneAction } from '../model/routine.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { nextRunOf } from '../routines/lifecycle.js'
import { nextRuns, stepStarts } from '../time/index.js'
import { isVisible, namesOf, partsOfAction } from './device-words.js'
import { effectInWords, endsOf } from './end-words.js'
import { upcomingRuns, zoneOf } from './schedule-row.js'

/** How far ahead to search for conflicts with a command that has no duration, whether it is for now or for later. */
const HORIZON_MS = { now: 12 * HOUR, later: HOUR }
const NOTES_SHOWN = 4

/** A command of 200 lamps is compared with 100 schedules of 200 lamps each, which needs an index. */
const targetsByDevice = new WeakMap<Part[], Map<string, SceneAction['targets']>>()

/** The changes that a request wants, and from when to when. */
export interface Intent {
  /** The schedule that the request has made. */
  scheduleId?: string
  orders: readonly Order[]
  changes?: AskedChanges
  from: number
  until?: number
  isNow: boolean
  /** The zone in which to show the times of app schedules. */
  zone?: Zone
}

interface Wanted {
  appliance: Appliance
  part: Part
  settings: PlainSettings
  stops: boolean
}

/** Names the pending schedules that will act against a request, so that nothing surprises the user later. */
export function conflictNotes(
  record: ScheduleRecord,
  devices: StoredDevices,
  appSchedules: readonly AppSchedule[],
  intents: Intent[],
): string[] {
  const all = intents.flatMap((intent) => {
    const wanted = intent.orders.map((order) => wantedBy(order, intent.changes))
    const routines = record.routines.filter((one) => one.id !== intent.scheduleId && isVisible(one, devices))
    return [
      ...holdNotes(record, devices, intent, wanted),
      ...routines.flatMap((routine) => routineNote(record, routine, devices, intent, wanted)),
      ...appSchedules.flatMap((schedule) => appNote(schedule, intent, wanted)),
    ]
  })
  const notes = [...new Set(all)]
  const more = notes.length - NOTES_SHOWN
  return more > 1 ? [...notes.slice(0, NOTES_SHOWN), `${more} more schedules do too: see list_schedules.`] : notes
}

function wantedBy(order: Order, changes: AskedChanges | undefined): Wanted {
  const { appliance } = order
  const asked = askedSettings(order, changes)
  const values = asked.map(({ set, element }) =>
    plainSettings(
      set,
      appliance.elements.find(({ id }) => id === element),
    ),
  )
  const stops = asked.length > 0 && asked.every(({ set }) => stopsOrShuts(set))
  return {
    appliance,
    part: partOf(appliance),
    settings: withPower(Object.assign({}, ...values) as PlainSettings),
    stops,
  }
}

function holdNotes({ holds }: ScheduleRecord, devices: StoredDevices, intent: Intent, wanted: Wanted[]): string[] {
  const matters = (hold: Hold): boolean =>
    hold.scheduleId !== intent.scheduleId &&
    wanted.some((one) => includesElement(one.part, hold) && holdMatters(hold, holds, one, intent))
  return groupBy(holds.filter(matters), ({ scheduleId }) => scheduleId).flatMap((some) =>
    endsOf(some, holds).map((end) => {
      const { scheduleId: id, zone } = end.holds[0]!
      const sentence = `Schedule ${id} will ${effectInWords(end, devices)} on ${timeInWords(end.endsAt, zone)}.`
      const isKept = intent.isNow && intent.until === undefined && !wanted.every(({ stops }) => stops)
      return isKept ? `${sentence} To prevent that, call cancel_schedule with id "${id}".` : sentence
    }),
  )
}

function holdMatters(hold: Hold, all: Hold[], { settings, stops }: Wanted, { from, until, isNow }: Intent): boolean {
  const after = plainSettings(valueAt(holdsOn(all, hold), hold.endsAt))
  const isSameSetting = Object.keys(after).some((name) => name in settings)
  // "Off in an hour" on a device whose timer switches it off sooner.
  if (!isNow && hold.endsAt <= from) return isSameSetting && !disagree(after, settings)
  if (until === undefined) return stops ? isNow && isSameSetting : disagree(after, settings)
  return hold.endsAt > until ? isSameSetting : disagree(after, settings)
}

function routineNote(
  record: ScheduleRecord,
  routine: Routine,
  devices: StoredDevices,
  intent: Intent,
  wanted: Wanted[],
): string[] {
  const name = routine.name === undefined ? routine.id : `${routine.id} (${quote(routine.name)})`
  for (const [index, { action }] of routine.steps.entries()) {
    const hit = wanted.filter((one) => disagree(settingsFor(action, one.part, devices), one.settings))
    if (hit.length === 0) continue
    const what = `${settingsInWords(settingsFor(action, hit[0]!.part, devices))} for ${namesOf(hit.map(({ appliance }) => appliance))}`
    const time = stepTimes(record, routine, index, intent.from).find(
      (at) => at >= intent.from && at <= horizonOf(intent),
    )
    if (time !== undefined) return [`Schedule ${name} will set ${what} on ${timeInWords(time, zoneOf(routine))}.`]
    const isWaiting = routine.when && !routine.pause && routine.finishedAt === undefined
    if (isWaiting && intent.until !== undefined)
      return [`Schedule ${name} will set ${what} if its condition comes true meanwhile.`]
  }
  return []
}

/** When a step is due in the runs that are under way, and in the first runs around `from`. */
function stepTimes(record: ScheduleRecord, routine: Routine, index: number, from: number): number[] {
  const runs = record.runs.filter((run) => run.routineId === routine.id && run !== nextRunOf(record, routine))
  const [next] = upcomingRuns(record, routine, 1)
  const starts = next ? [next, ...nextRuns(routine.timetable, Math.max(next.at, from - 1), routine.clock, 1)] : []
  return [
    ...runs.flatMap(({ steps }) => steps.filter((step) => step.index === index).map(({ dueAt }) => dueAt)),
    ...starts.map((start) => stepStarts([routine.steps[index]!.at], start, routine.clock)[0]!.at),
  ]
}

function appNote(schedule: AppSchedule, intent: Intent, wanted: Wanted[]): string[] {
  const hit = wanted.filter(({ part, settings }) =>
    schedule.settings.some((one) => includesElement(part, one) && disagree(plainSettings(one.set), settings)),
  )
  const time = nextTimeOf(schedule, intent.from)
  if (hit.length === 0 || time > horizonOf(intent) || intent.zone === undefined) return []
  const names = namesOf(hit.map(({ appliance }) => appliance))
  return [
    `The maker's app has the schedule ${quote(schedule.name)}, which will change ${names} on ${timeInWords(time, intent.zone)}.`,
  ]
}

function horizonOf({ from, until, isNow }: Intent): number {
  return until ?? from + HORIZON_MS[isNow ? 'now' : 'later']
}

/** The values that a step sets on one part. */
export function settingsFor(action: Action, part: Part, devices: StoredDevices): PlainSettings {
  if (action.kind === 'notify') return {}
  const targets = partsOfAction(action, devices)
  if (!targetsByDevice.has(targets))
    targetsByDevice.set(targets, new Map(groupBy(targets, ({ uuid }) => uuid).map((some) => [some[0]!.uuid, some])))
  const target = targetsByDevice
    .get(targets)!
    .get(part.uuid)
    ?.find((one) => overlap(one, part))
  if (!target) return {}
  return action.kind === 'change' ? withPower({ ...action.changes }) : target.power ? { power: target.power } : {}
}

/** A level or a mode also asks for the device to be on, and a level of 0 for it to be off. */
function withPower(settings: PlainSettings): PlainSettings {
  if (settings.brightness === 0) return { power: 'off' }
  return NEED_POWER.some((name) => settings[name]) ? { power: 'on', ...settings } : settings
}

/** A colour is written in many ways, so two colours are never compared. */
export function disagree(one: PlainSettings, other: PlainSettings): boolean {
  return Object.entries(one).some(([name, value]) => name !== 'color' && name in other && other[name] !== value)
}
