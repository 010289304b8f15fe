import { DAY, MINUTE } from '../../base/time-words.js'
import type { PlainSettings } from '../../home/activity/entry.js'
import { plainSettings } from '../../home/activity/targets.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { includesElement, partOf } from '../../home/control/select/stored-targets.js'
import type { Appliance } from '../../home/devices/appliances.js'
import { disagree, settingsFor } from '../../schedules/answers/conflicts.js'
import { upcomingRuns } from '../../schedules/answers/schedule-row.js'
import type { Action, Routine } from '../../schedules/model/routine.js'
import type { Schedule } from '../../schedules/model/schedule.js'
import { endOf, nextRun, stepStarts, type Occurrence } from '../../schedules/time/index.js'

/** A routine that runs each hour fits. A more frequent one is drawn for the start of the week only. */
const MAX_RUNS = (7 * DAY) / (60 * MINUTE) + 1

/** One step of one run. */
interface DueStep {
  index: number
  start: Occurrence
}

/** What a schedule will do before some time. */
export interface Forecast {
  schedule: Schedule
  /** One for each step, with the lights that have joined it. Finding those anew for each device would be slow. */
  actions: Action[]
  /** The steps of each run, the soonest first. */
  runs: DueStep[][]
  /** It runs too often, so the runs from this time on are left out. */
  cutAt?: number
}

/** What one schedule does to one device at one time, or for a while. */
export interface Event {
  scheduleId: string
  from: number
  until?: number
  settings: PlainSettings
}

/** `later` acts against `earlier`, in the same minute or while that lasts. */
export type Clash = Record<'earlier' | 'later', Event>

export function forecastOf(schedule: Schedule, devices: StoredDevices, horizon: number): Forecast {
  const { routine } = schedule
  if (!routine) return { schedule, actions: [], runs: [] }
  const actions = routine.steps.map(({ action }) =>
    action.kind === 'change' ? { ...action, targets: devices.targetsOf(action), joining: undefined } : action,
  )
  const underWay = schedule.runs.filter(({ begun }) => begun)
  const runs: DueStep[][] = underWay.map(({ steps }) =>
    steps.filter(({ index, fade }) => !fade && routine.steps[index]),
  )
  const times = routine.steps.map(({ at }) => at)
  let [next] = upcomingRuns(schedule, routine, 1)
  for (; next && next.at < horizon; next = nextRun(routine.timetable, next.at, routine.clock)) {
    if (runs.length >= MAX_RUNS) return { schedule, actions, runs, cutAt: next.at }
    const steps = stepStarts(times, next, routine.clock).map((start, index) => ({ index, start }))
    runs.push(steps.sort((one, other) => one.start.at - other.start.at))
  }
  return { schedule, actions, runs }
}

/** The running timers and the coming steps of one schedule, for one appliance. */
export function eventsOf(
  { schedule, actions, runs }: Forecast,
  appliance: Appliance,
  devices: StoredDevices,
  time: number,
): Event[] {
  const { id: scheduleId, routine, holds } = schedule
  const part = partOf(appliance)
  const timers = new Map<number, Event>()
  for (const { set, element, endsAt } of holds.filter((hold) => includesElement(part, hold) && hold.endsAt > time)) {
    const held = plainSettings(
      set,
      appliance.elements.find(({ id }) => id === element),
    )
    timers.set(endsAt, {
      scheduleId,
      from: time,
      until: endsAt,
      settings: { ...timers.get(endsAt)?.settings, ...held },
    })
  }
  const settings = actions.map((action) => settingsFor(action, part, devices))
  return [...timers.values(), ...runs.flatMap((steps) => eventsOfRun(routine!, steps, settings))]
}

/** The soonest first. `events` must be in the order of their starts. */
export function clashesIn(events: readonly Event[]): Clash[] {
  const clashes: Clash[] = []
  let lasting: Event[] = []
  for (const later of events) {
    lasting = lasting.filter(({ from, until = from + MINUTE }) => until > later.from)
    const earlier = lasting.find((one) => one.scheduleId !== later.scheduleId && disagree(one.settings, later.settings))
    if (earlier) clashes.push({ earlier, later })
    lasting.push(later)
  }
  return clashes
}

/** An "on" lasts for its step's duration, or until a later step of its run switches the device off. */
function eventsOfRun(routine: Routine, steps: DueStep[], settingsBySteps: PlainSettings[]): Event[] {
  const own = steps.filter(({ index }) => Object.keys(settingsBySteps[index]!).length > 0)
  return own.flatMap(({ index, start }) => {
    const [settings, { duration }] = [settingsBySteps[index]!, routine.steps[index]!]
    const off = own.find((one) => one.start.at > start.at && settingsBySteps[one.index]!.power === 'off')
    const until = duration ? endOf(duration, start, routine.clock) : settings.power === 'on' ? off?.start.at : undefined
    // A start that the sun has moved past its own end is skipped.
    return until !== undefined && until <= start.at ? [] : { scheduleId: routine.id, from: start.at, until, settings }
  })
}
