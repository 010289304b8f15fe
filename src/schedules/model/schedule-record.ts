import type { Caller } from '../../base/caller.js'
import { ownerOf, type Owner } from '../../home/owner.js'
import type { Hold } from './hold.js'
import type { Routine } from './routine.js'
import type { Run } from './run.js'

export interface RecordOwner extends Owner {
  /** Only for a project that is known by its key alone: an end needs it after the connection has gone. */
  apiKey?: string
}

/** The holds as they were before one command or run changed them. */
interface HoldsBefore {
  commandId: string
  at: number
  holds: Hold[]
}

/**
 * All of one user's routines, runs and holds. They are one record, so that one write can check and change any of them.
 */
export interface ScheduleRecord extends RecordOwner {
  routines: Routine[]
  runs: Run[]
  /** The oldest first. */
  holds: Hold[]
  /** For `undo`. */
  holdsBefore?: HoldsBefore[]
  /** The record is being copied to the project's new id. Nothing in it may run any more. */
  moving?: true
}

export function recordOwnerOf(caller: Pick<Caller, 'project' | 'userId'>): RecordOwner {
  return { ...ownerOf(caller), apiKey: caller.project.configured ? undefined : caller.project.apiKey }
}

export function emptyRecord({ projectId, userId, apiKey }: RecordOwner): ScheduleRecord {
  return { projectId, userId, apiKey, routines: [], runs: [], holds: [] }
}

export function isEmpty({ routines, holds, holdsBefore = [] }: ScheduleRecord): boolean {
  return routines.length + holds.length + holdsBefore.length === 0
}

export function routineOf({ routines }: ScheduleRecord, { routineId }: Run): Routine {
  return routines.find(({ id }) => id === routineId)!
}

/** The holds that wait for a run's `until`. They include those that `undo` may restore, or a pump would run past it. */
export function holdsWaitingFor({ holds, holdsBefore = [] }: ScheduleRecord, runId: string): Hold[] {
  const all = [...holds, ...holdsBefore.flatMap((entry) => entry.holds)]
  return all.filter((hold) => hold.runId === runId && hold.waitsForUntil)
}

/** Drops the runs and the unnamed routines that have nothing left to do. Every write ends with this. */
export function dropWhatIsOver(record: ScheduleRecord): void {
  const routineIds = new Set(record.routines.map(({ id }) => id))
  const waitsForUntil = ({ id, until }: Run): boolean => until !== undefined && holdsWaitingFor(record, id).length > 0
  record.runs = record.runs.filter(
    (run) => waitsForUntil(run) || (run.steps.length > 0 && routineIds.has(run.routineId)),
  )
  const hasSteps = ({ id }: Routine): boolean => record.runs.some((run) => run.routineId === id && run.steps.length > 0)
  record.routines = record.routines.filter(
    (routine) => routine.finishedAt === undefined || routine.name !== undefined || hasSteps(routine),
  )
}

/** Adds another record's routines, runs and holds. Doing so a second time adds nothing. */
export function mergeInto(record: ScheduleRecord, other: ScheduleRecord): void {
  const routineIds = new Set(record.routines.map(({ id }) => id))
  const commandIds = new Set(record.holds.map(({ commandId }) => commandId))
  record.routines.push(...other.routines.filter(({ id }) => !routineIds.has(id)))
  record.runs.push(...other.runs.filter(({ routineId }) => !routineIds.has(routineId)))
  record.holds.push(...other.holds.filter(({ commandId }) => !commandIds.has(commandId)))
}
