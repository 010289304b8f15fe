import { dueEnds, type DueEnd } from '../holds/due-ends.js'
import type { Routine, Step } from '../model/routine.js'
import { onlyStops } from '../model/routine-queries.js'
import type { PendingStep, Run } from '../model/run.js'
import { routineOf, type ScheduleRecord } from '../model/schedule-record.js'
import { isOurs, type Turn } from './prepare-round.js'

export interface DueStep {
  routine: Routine
  run: Run
  pending: PendingStep
  step: Step
}

/** The work of one round: ends together with steps that change devices, or one scene, or some notices. */
export interface Work {
  kind: Step['action']['kind']
  steps: DueStep[]
  ends: DueEnd[]
}

/** The next piece of work, in the order of time. With `endsOnly`, the steps wait because the cloud has just failed. */
export function nextWork(record: ScheduleRecord, turn: Turn, endsOnly: boolean): Work | undefined {
  const due = dueSteps(record, turn)
  const commands = endsOnly ? [] : due.filter(({ step }) => step.action.kind !== 'notify')
  const [first] = commands
  if (first?.step.action.kind === 'scene') return { kind: 'scene', steps: [first], ends: [] }
  if (first) return withEndsBefore(record, commands, turn)

  const ends = dueEnds(record, turn.time)
  if (ends.length > 0) return { kind: 'change', steps: [], ends }
  const notices = due.filter(({ step }) => step.action.kind === 'notify')
  return notices.length > 0 ? { kind: 'notify', steps: notices, ends: [] } : undefined
}

/** A text that stays the same for as long as the data behind the work has not changed. */
export function fingerprintOf(work: Work | undefined): string {
  const steps = work?.steps.map(({ routine, run, pending, step }) => [
    routine.author,
    run.id,
    run.until?.conditions,
    pending,
    step,
  ])
  return JSON.stringify([steps, work?.ends])
}

/** Of two runs that are due at the same moment, the one that switches off comes last, and so wins. */
function dueSteps(record: ScheduleRecord, turn: Turn): DueStep[] {
  const runs = record.runs.filter((run) => run.begun && isOurs(run, turn) && !run.steps.some(({ claim }) => claim))
  const ofEachRun = runs.map((run) => {
    const routine = routineOf(record, run)
    const due = run.steps.filter(({ dueAt }) => dueAt <= turn.time)
    return due.map((pending) => ({ routine, run, pending, step: routine.steps[pending.index]! }))
  })
  const stops = (steps: DueStep[]): number => Number(steps.some(({ step }) => onlyStops(step)))
  return ofEachRun
    .sort((one, other) => stops(one) - stops(other))
    .flat()
    .sort((one, other) => one.pending.dueAt - other.pending.dueAt)
}

/**
 * The first due steps, with the ends that were due before them. An end that was due later must still be sent later,
 * even after an outage.
 */
function withEndsBefore(record: ScheduleRecord, commands: DueStep[], { time }: Turn): Work {
  const firstAt = commands[0]!.pending.dueAt
  const nextEndAt = Math.min(...record.holds.map(({ endsAt }) => endsAt).filter((endsAt) => endsAt > firstAt))
  const count = commands.findIndex(({ step, pending }) => step.action.kind === 'scene' || pending.dueAt >= nextEndAt)
  return {
    kind: 'change',
    steps: count < 0 ? commands : commands.slice(0, count),
    ends: dueEnds(record, time, firstAt),
  }
}
