import { now } from '../../base/clock.js'
import { isoAt, type Zone } from '../../base/home-time.js'
import { quote } from '../../home/answers/error-messages.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { addressOf, identityOf } from '../../home/devices/appliances.js'
import type { Hold } from '../model/hold.js'
import type { Routine, Step } from '../model/routine.js'
import type { Schedule } from '../model/schedule.js'
import { nextRunOf } from '../routines/lifecycle.js'
import { endOf, nextRuns, stepStarts, type Occurrence } from '../time/index.js'
import { clockFor } from '../time/timetable.js'
import { appliancesOfAction, appliancesOfHolds, isVisible } from './device-words.js'
import { endInWords, endsOf } from './end-words.js'
import { routineInWords } from './routine-words.js'

export interface ScheduleRow {
  id: string
  name?: string
  /** The whole schedule in words. */
  says: string
  runsAt?: string
  endsAt?: string
  paused?: true
  /** The effect of the schedule's next step. */
  next: 'on' | 'off' | 'change'
  /** The ids of the schedule's devices, as `control_home` takes them. */
  devices: string[]
}

/** The id and the times in an answer that has set a schedule. A dry run has no id. */
export type Promised = Partial<Pick<ScheduleRow, 'id' | 'runsAt' | 'endsAt'>>

/** A schedule's row. Undefined if all of it is hidden from assistants. `allHolds` are all the user's holds. */
export function rowOf(schedule: Schedule, allHolds: readonly Hold[], devices: StoredDevices): ScheduleRow | undefined {
  const routine = schedule.routine && isVisible(schedule.routine, devices) ? schedule.routine : undefined
  const ends = endsOf(
    schedule.holds.filter((hold) => appliancesOfHolds([hold], devices).length > 0),
    allHolds,
  )
  if (!routine && ends.length === 0) return undefined

  const [nextRun] = routine ? upcomingRuns(schedule, routine, 1) : []
  const coming = routine && nextStepOf(schedule, routine, nextRun)
  const words = routine && routineInWords(routine, devices, nextRun?.at)
  const says = [
    routine?.name !== undefined && `${quote(routine.name)}.`,
    words,
    ...ends.map((end) => endInWords(end, devices)),
  ]
  const zone = routine ? zoneOf(routine) : ends[0]!.holds[0]!.zone
  const [end] = ends
  const endsAt =
    end?.endsAt ?? (coming?.start && coming.step.duration && endOf(coming.step.duration, coming.start, routine!.clock))
  const action = coming?.step.action
  const appliances = end
    ? appliancesOfHolds(schedule.holds, devices)
    : action?.kind === 'change'
      ? appliancesOfAction(action, devices)
      : []
  const power = end ? end.effect : action?.kind === 'change' && action.changes.power
  return {
    id: schedule.id,
    name: routine?.name,
    says: says.filter(Boolean).join(' '),
    runsAt: coming?.start && isoAt(coming.start.at, zone),
    endsAt: endsAt === undefined ? undefined : isoAt(endsAt, zone),
    paused: routine?.pause && true,
    next: power === 'on' || power === 'off' ? power : 'change',
    devices: [...new Set(appliances.map((one) => addressOf(identityOf(one))))],
  }
}

export function promiseOf({ id, runsAt, endsAt }: ScheduleRow, dryRun: boolean | undefined): Promised {
  return { id: dryRun ? undefined : id, runsAt, endsAt }
}

export function zoneOf({ timetable, clock }: Routine): Zone {
  return clockFor(timetable, clock).zone
}

/** The next runs that will really happen: none in a pause, and not one that is to be skipped. */
export function upcomingRuns(schedule: Pick<Schedule, 'runs'>, routine: Routine, count: number): Occurrence[] {
  const { timetable, clock, pause, skipNext } = routine
  const skipped = skipNext ? 1 : 0
  if (pause?.until !== undefined)
    return nextRuns(timetable, Math.max(pause.until - 1, now()), clock, count + skipped).slice(skipped)
  const first = nextRunOf(schedule, routine)?.start
  return first ? [first, ...nextRuns(timetable, first.at, clock, count + skipped - 1)].slice(skipped) : []
}

/** The next step, of a run that is under way or of the next run. A trigger's step has no start time. */
function nextStepOf(
  { runs }: Schedule,
  routine: Routine,
  nextRun: Occurrence | undefined,
): { step: Step; start?: Occurrence } {
  const underWay = runs
    .filter((run) => run !== nextRunOf({ runs }, routine))
    .flatMap(({ steps }) => steps.filter(({ fade }) => !fade))
  const times = routine.steps.map(({ at }) => at)
  const ofNextRun = nextRun ? stepStarts(times, nextRun, routine.clock).map((start, index) => ({ start, index })) : []
  const [first] = [...underWay, ...ofNextRun]
    .filter(({ index }) => routine.steps[index])
    .sort((one, other) => one.start.at - other.start.at)
  return { step: routine.steps[first?.index ?? 0]!, start: first?.start }
}
