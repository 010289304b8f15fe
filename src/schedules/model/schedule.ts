import { randomBytes } from 'node:crypto'
import type { Hold } from './hold.js'
import type { Routine } from './routine.js'
import type { Run } from './run.js'
import type { ScheduleRecord } from './schedule-record.js'

/** A routine and its holds, listed under one id. A timer, such as "on for 10 minutes", has holds and no routine. */
export interface Schedule {
  id: string
  routine?: Routine
  /** The routine's next run, and those that are under way. */
  runs: Run[]
  holds: Hold[]
}

export function newId(): string {
  return randomBytes(5).toString('hex')
}

/** A record's schedules, the soonest first. */
export function schedulesIn({ routines, runs, holds }: ScheduleRecord): Schedule[] {
  const schedules = new Map<string, Schedule>(
    routines.map((routine) => [routine.id, { id: routine.id, routine, runs: [], holds: [] }]),
  )
  for (const hold of holds) {
    const id = hold.scheduleId
    if (!schedules.has(id)) schedules.set(id, { id, runs: [], holds: [] })
    schedules.get(id)!.holds.push(hold)
  }
  for (const run of runs) schedules.get(run.routineId)?.runs.push(run)
  const nextAt = (schedule: Schedule): number =>
    Math.min(nextStepAt(schedule) ?? Number.MAX_VALUE, ...schedule.holds.map(({ endsAt }) => endsAt))
  return [...schedules.values()].sort((one, other) => nextAt(one) - nextAt(other))
}

export function scheduleIn(record: ScheduleRecord, id: string): Schedule | undefined {
  return schedulesIn(record).find((schedule) => schedule.id === id)
}

/** False for a named routine that is only kept so that its last runs can be read. */
export function isPending({ routine, runs, holds }: Schedule): boolean {
  return runs.length + holds.length > 0 || routine?.finishedAt === undefined
}

export function nextStepAt({ runs }: Schedule): number | undefined {
  const times = runs.flatMap(({ steps }) => steps.filter(({ fade }) => !fade).map(({ dueAt }) => dueAt))
  return times.length > 0 ? Math.min(...times) : undefined
}
