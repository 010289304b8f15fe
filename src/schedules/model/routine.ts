import type { Reason } from '../../home/activity/entry.js'
import type { AskedChanges } from '../../home/control/plan/changes.js'
import type { Targets } from '../../home/control/select/select.js'
import type { StoredSelection } from '../../home/control/select/stored-devices.js'
import type { Part } from '../../home/control/select/stored-targets.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import type { Duration, StepTime, Timetable } from '../time/index.js'

/** Changes some devices, as `control_home` does. */
export interface ChangeAction extends StoredSelection {
  kind: 'change'
  changes: AskedChanges
  /** The words for a room or a kind of device. They only serve to give the step back as arguments. */
  asked?: Omit<Targets, 'except'>
}

export interface SceneAction {
  kind: 'scene'
  scene: string
  name: string
  /** What the scene reached when the step was saved. The scene itself is read again at each run. */
  targets: (Part & { power?: 'on' | 'off' })[]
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
  /** How `at` was written. A delay that is asked for twice gives two slightly different times. */
  askedAt?: string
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
  /** For a condition that must last: when its count began, less the time in which its state was unknown. */
  since?: number
  /** In place of `since` while nothing is counted: the state is unknown, or the condition has lasted long enough. */
  countedMs?: number
  /** The `updatedAt` of the report in which it last turned. An older report counts as unknown. */
  reportedAt?: number
  /** A run has just sent what makes it true. This is that run's `chain`. */
  chain?: string[]
}

interface TriggerState {
  /** All of `when` was true at the last look. Absent before the first look, which never fires. */
  wasMet?: boolean
  firedAt?: number
  /** It has become true during its rest, and runs at this time if it is still true. */
  waitsUntil?: number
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
  /** The other connections that asked for just the same. The first that is alive takes over if the author's ends. */
  otherAuthors?: Author[]
  /** When it was last saved, or taken over by a connection. */
  savedAt: number
  pause?: Pause
  skipNext?: true
  /** The device of a condition is hidden or gone, so the routine does not run until that device is back. */
  lostDevice?: Part
  /** It has no run left. One with a name is kept for a while, so that its last runs can be read. */
  finishedAt?: number
  trigger?: TriggerState
  /** One for each of `watchedConditions`. */
  watched?: ConditionState[]
  /** The start of the hours in which `watched` was taken. */
  windowFrom?: number
  /** The newest first. */
  lastRuns: PastRun[]
  /** It came from release 8935d65, whose replicas may still try to start it. */
  upgraded?: true
}
