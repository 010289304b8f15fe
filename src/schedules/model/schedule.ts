import type { Part } from '../../home/control/select/stored-targets.js'
import type { Appliance } from '../../home/devices/appliances.js'
import type { Owner } from '../../home/owner.js'
import type { Hold } from './hold.js'
import type { Condition, Routine, RoutineDefinition } from './routine.js'
import type { Run } from './run.js'

/** All that one user's homes are still to do. It is one record, so that one write can check and change any of it. */
export interface Plans extends Owner {
  /** Only for a project that is known by its key alone: an end needs it after the connection has gone. */
  apiKey?: string
  routines: Routine[]
  runs: Run[]
  /** The oldest first. */
  holds: Hold[]
}

/** What is listed under one id. A timer, such as "on for 10 minutes", has holds and no routine. */
export interface Schedule {
  id: string
  routine?: Routine
  /** The routine's next run, and those that are under way. */
  runs: Run[]
  holds: Hold[]
}

/** Gives the appliances of a part, and none for what is hidden or gone. */
export type AppliancesOf = (part: Part) => Appliance[]

/** The soonest first. */
export function schedulesIn({ routines, runs, holds }: Plans): Schedule[] {
  const schedules = new Map<string, Schedule>(
    routines.map((routine) => [routine.id, { id: routine.id, routine, runs: [], holds: [] }]),
  )
  for (const run of runs) schedules.get(run.routineId)?.runs.push(run)
  for (const hold of holds) {
    const id = hold.scheduleId
    if (!schedules.has(id)) schedules.set(id, { id, runs: [], holds: [] })
    schedules.get(id)!.holds.push(hold)
  }
  return [...schedules.values()].sort(soonestFirst)
}

export function soonestFirst(one: Schedule, other: Schedule): number {
  const nextAt = (schedule: Schedule): number =>
    Math.min(nextRunAt(schedule) ?? Number.MAX_VALUE, ...schedule.holds.map(({ endsAt }) => endsAt))
  return nextAt(one) - nextAt(other)
}

/** When its next step is due. */
export function nextRunAt({ runs }: Schedule): number | undefined {
  const times = runs.flatMap(({ steps }) => steps.filter(({ fade }) => !fade).map(({ dueAt }) => dueAt))
  return times.length > 0 ? Math.min(...times) : undefined
}

export function conditionsOf(routine: RoutineDefinition): Condition[] {
  return [...(routine.when ?? []), ...(routine.if ?? []), ...(routine.until ?? [])]
}

/** Every device that a routine names, in its steps and in its conditions. */
export function partsOf(routine: RoutineDefinition): Part[] {
  const targets = routine.steps.flatMap(({ action }): Part[] => action.targets)
  return [...targets, ...conditionsOf(routine).map(({ source }) => source)]
}
