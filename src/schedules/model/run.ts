import type { StoredTarget } from '../../home/control/select/stored-targets.js'
import type { Occurrence } from '../time/index.js'
import type { Condition, ConditionState } from './routine.js'

export type Levels = { brightness?: number; kelvin?: number }

/** A fade that has begun. */
export interface Fade {
  startedAt: number
  /** The lamps that nobody has changed since. `sent` has the last two values, since a lamp may report late. */
  lamps: { target: StoredTarget; from: Levels; sent: Levels[] }[]
}

/** A step that a run has still to send. */
export interface PendingStep {
  /** Its place among the routine's steps. */
  index: number
  start: Occurrence
  /** `start.at`, or the time of a fade's next change. */
  dueAt: number
  fade?: Fade
}

/** One occurrence of a routine: its next one, or one that is under way. */
export interface Run {
  id: string
  routineId: string
  start: Occurrence
  /** The soonest first. */
  steps: PendingStep[]
  /** Its first step has been claimed. */
  begun?: true
  /** An assistant or the householder asked for it. */
  requested?: true
  /** A replica has claimed a step, and is sending it. `jobAt` is the time of that replica's job. */
  sending?: { step: PendingStep; until: number; jobAt?: number }
  /** The routine's `until`, kept here so that a pause or an edit cannot lose it. */
  until?: { conditions: Condition[]; watched: ConditionState[] }
  /** How many triggers in a row led to this run, its own included. */
  chain?: number
}
