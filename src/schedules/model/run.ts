import type { StoredTarget } from '../../home/control/select/stored-targets.js'
import type { Occurrence } from '../time/index.js'
import type { Claim } from './hold.js'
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
  /** The step's index among the routine's steps. */
  index: number
  start: Occurrence
  /** `start.at`, or the time of a fade's next change. */
  dueAt: number
  /** The cloud failed before anything was sent, so the step is tried again then. */
  retryAt?: number
  claim?: Claim
  /** The first replica's claim on the step was counted as dead. */
  wasTakenOver?: true
  /** The run was stopped while this step was being sent, so no fade follows it. */
  isLast?: true
  fade?: Fade
}

/** One occurrence of a routine: its next one, or one that is under way. */
export interface Run {
  id: string
  routineId: string
  start: Occurrence
  /** The soonest first. */
  steps: PendingStep[]
  /** The run's time has come, and its conditions have allowed it. */
  begun?: true
  /**
   * An assistant or the householder asked for the run. Until `reservedUntil`, only their call sends its first steps.
   */
  requested?: { reservedUntil: number }
  /** The routine's `until`, kept here so that a pause or an edit cannot lose it. */
  until?: { conditions: Condition[]; watched: ConditionState[] }
  /** The ids of the triggers that led to this run, one after another, with its own routine last. */
  chain?: string[]
}
