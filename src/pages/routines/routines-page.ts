import { now } from '../../base/clock.js'
import { homeTimeOf, isoDate } from '../../base/home-time.js'
import { zoneOf } from '../../schedules/answers/schedule-row.js'
import type { Routine } from '../../schedules/model/routine.js'
import { isOrphaned } from '../../schedules/model/routine-queries.js'
import { schedulesIn } from '../../schedules/model/schedule.js'
import { pausesWithAll } from '../../schedules/requests/in-person.js'
import type { AccountFrame } from '../account-frame.js'
import type { ConnectionRow } from '../connection-rows.js'
import type { Language } from '../language.js'
import { pageOf, type Paged } from '../paging.js'
import type { Routines } from './read-routines.js'
import { routineCard, type RoutineCard } from './routine-cards.js'
import { timelinesOf, type Timeline } from './timeline.js'
import { timerCard, type TimerCard } from './timer-cards.js'

const PAGE_SIZE = 20
const LONGEST_PAUSE_DAYS = 365

interface RoutineList {
  timers: TimerCard[]
  routines: Paged<RoutineCard>
  /** Absent while the cloud cannot be read. */
  timelines?: Timeline[]
  /** The first and the last day until which all can be paused. Absent if there is nothing to pause. */
  pauseDays?: PauseDays
  /** The routines that one button resumes. */
  resumable: { ids: string[]; haveDate: boolean }
}

export type PauseDays = Record<'min' | 'max', string>

export interface RoutinesPage extends AccountFrame, RoutineList {
  /** The connections that a routine can be handed to. */
  heirs: ConnectionRow[]
  typed?: Record<string, string>
  urlOf: (page: number, path?: string) => string
}

export function routineList(stored: Routines, page: string, language: Language): RoutineList {
  const { record, devices } = stored
  // A card must stay where it is when it is paused or run, so the order is not that of the next runs.
  const rank = (routine: Routine): number => (isOrphaned(routine) ? 0 : routine.finishedAt === undefined ? 1 : 2)
  const ordered = record.routines.toSorted((one, other) => rank(one) - rank(other))
  const paged = pageOf(ordered, page, PAGE_SIZE)
  const running = schedulesIn(record).filter(({ holds }) => holds.length > 0)
  return {
    timers: running.map((schedule) => timerCard(schedule, stored, language)),
    routines: { ...paged, items: paged.items.map((routine) => routineCard(routine, stored, language)) },
    timelines: devices && timelinesOf(record, devices, language),
    pauseDays: pauseDaysOf(record.routines),
    resumable: resumableOf(record.routines),
  }
}

/** From tomorrow in every home, for a year. */
export function pauseDaysOf(routines: readonly Routine[]): PauseDays | undefined {
  const dates = routines.filter(pausesWithAll).map((routine) => homeTimeOf(now(), zoneOf(routine)).date)
  const today = Math.max(...dates)
  return dates.length > 0 ? { min: isoDate(today + 1), max: isoDate(today + LONGEST_PAUSE_DAYS) } : undefined
}

/** Coming home early must not start a routine that was paused for good before the journey. */
function resumableOf(routines: readonly Routine[]): RoutineList['resumable'] {
  const paused = routines.filter(({ pause }) => pause?.cause === 'requested')
  const dated = paused.filter(({ pause }) => pause?.until !== undefined)
  const meant = dated.length > 0 ? dated : paused.length > 1 ? paused : []
  return { ids: meant.map(({ id }) => id), haveDate: dated.length > 0 }
}
