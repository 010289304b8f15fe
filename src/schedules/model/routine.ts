import type { Reason } from '../../home/activity/entry.js'
import type { AskedChanges } from '../../home/control/plan/changes.js'
import type { JoiningLights } from '../../home/control/select/joining-lights.js'
import type { Part, StoredTarget } from '../../home/control/select/stored-targets.js'
import type { ApplianceType } from '../../home/devices/classification.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import type { Duration, StepTime, Timetable } from '../time/index.js'

/** Changes some devices, as `control_home` does. */
export interface ChangeAction {
  kind: 'change'
  targets: StoredTarget[]
  changes: AskedChanges
  /** Where a lamp that is added later joins the targets. */
  joining?: JoiningLights
}

export interface SceneAction {
  kind: 'scene'
  scene: string
  name: string
  /** What the scene reached when the step was saved. The scene itself is read again at each run. */
  targets: (Part & { type: ApplianceType; power?: 'on' | 'off' })[]
}

export interface NotifyAction {
  kind: 'notify'
  text: string
  /** The notice gives the state of these. */
  targets: Part[]
}

export type Action = ChangeAction | SceneAction | NotifyAction

export interface Step {
  action: Action
  /** Absent for a step that starts with its run. */
  at?: StepTime
  duration?: Duration
  /** Brightness and colour temperature fade to their values over this time. */
  transitionMs?: number
}

export type ReadingValue = string | number | boolean

/** A reading as `get_home` prints it, and what it must be. */
export interface Comparison {
  reading: string
  operator: '=' | '!=' | '>' | '>=' | '<' | '<='
  value: ReadingValue
}

export interface Condition extends Comparison {
  source: Part
  /** How long the comparison must have been true. */
  forMs?: number
}

/** What a routine is to do, and when. Only saving it again or moving its time changes this. */
export interface RoutineDefinition {
  /** A routine from `control_home` or `activate_scene` has none. */
  name?: string
  /** The home whose zone and place its times follow. Absent for the user's first home. */
  locationId?: string
  /** That home's clock, as last known. */
  clock: HomeClock
  /** With neither `starts` nor `when`, the routine runs on request. A trigger repeats unless `once` is set. */
  timetable: Timetable
  when?: Condition[]
  if?: Condition[]
  until?: Condition[]
  steps: Step[]
}

/** The connection that a routine acts for. */
export interface Author {
  connectionId: string
  clientId: string
  clientName?: string
}

export interface Pause {
  /** Only the householder can lift `connectionRevoked` and `connectionViewOnly`. */
  cause: 'requested' | 'loop' | 'connectionEnded' | 'connectionRevoked' | 'connectionViewOnly'
  since: number
  /** A requested pause may end by itself. */
  until?: number
}

/** What the watch has seen of one condition. */
export interface ConditionState {
  /** At the last look that could tell. */
  isTrue?: boolean
  /** Since when it has been true without a gap. Absent while it is false or unknown. */
  since?: number
  /** How long it had been true before its state became unknown. */
  countedMs?: number
  /** The `updatedAt` of the report in which it last turned. An older report counts as unknown. */
  reportedAt?: number
  /** How many triggers in a row led to its turning true. Absent if no routine caused that. */
  chain?: number
}

export interface TriggerState {
  /** All of `when` was true at the last look. Absent before the first look, which never fires. */
  wasMet?: boolean
  /** The start of the hours in which `wasMet` and the counts were taken. */
  windowFrom?: number
  firedAt?: number
  /** The runs in the 24 hours from `from`. */
  today?: { from: number; runs: number }
}

export type RunOutcome = 'ok' | 'unconfirmed' | 'failed' | 'missed' | 'interrupted' | 'capped' | 'skipped'

/** How a run went. A run of several steps has the outcome of its worst step so far. */
export interface PastRun {
  id: string
  at: number
  outcome: RunOutcome
  reason?: Reason
  /** The notices that it sent, and what had become of each when it was queued. */
  notices?: { id?: string; delivery: string }[]
}

export interface Routine extends RoutineDefinition {
  id: string
  author: Author
  savedAt: number
  pause?: Pause
  skipNext?: true
  /** The device of a condition is hidden or gone, so the routine does not run until that device is back. */
  lostDevice?: Part
  /** It has no run left. A routine with a name is kept for a while, so that its last runs can be read. */
  finishedAt?: number
  trigger?: TriggerState
  /** One for each condition of `when`, and then of `if`. */
  watched?: ConditionState[]
  /** The newest first. */
  lastRuns: PastRun[]
  /** It came from release 8935d65, whose replicas may still try to start it. */
  upgraded?: true
}
