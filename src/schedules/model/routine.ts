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
  /** The user's words for a room or a kind of device. They are used only to give the step back as arguments. */
  asked?: Omit<Targets, 'except'>
}

export interface SceneAction {
  kind: 'scene'
  scene: string
  name: string
  /** The devices that the scene reached when the step was saved. Each run reads the scene again. */
  targets: (Part & { power?: 'on' | 'off' })[]
}

export interface NotifyAction {
  kind: 'notify'
  text: string
  /** The devices whose state the notice gives. */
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

/** A reading as `get_home` prints it, and the value that it is compared with. */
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

/** A routine's steps, times and conditions. They change only when it is saved again, or its time is moved. */
export interface RoutineDefinition {
  /** A routine from `control_home` or `activate_scene` has no name. */
  name?: string
  /** The home whose zone and place its times follow. Absent for the user's first home. */
  locationId?: string
  /** That home's clock, as last known. */
  clock: HomeClock
  /** With neither `starts` nor `when`, the routine runs on request. A trigger repeats unless `once` is set. */
  timetable: Timetable
  /** The text of `at`. It shows that a request is repeated, since "+20m" gives a slightly different time each time. */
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

/** The watch's memory of one condition. */
export interface ConditionState {
  /** The result of the last poll that could read the device. */
  isTrue?: boolean
  /** For a condition that must last: when its count began, less the time in which its state was unknown. */
  since?: number
  /** In place of `since` while nothing is counted: the state is unknown, or the condition has lasted long enough. */
  countedMs?: number
  /** The `updatedAt` of the report in which `isTrue` last changed. An older report counts as unknown. */
  reportedAt?: number
  /** The `chain` of a run that has just sent a command that makes the condition true. */
  chain?: string[]
}

interface TriggerState {
  /** All of `when` was true at the last poll. Absent before the first poll, which never fires. */
  wasMet?: boolean
  firedAt?: number
  /** The trigger became true during its cooldown. It runs at this time if it is still true. */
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
  /** The notices that the run sent, and the delivery of each when it was queued. */
  notices?: { id?: string; delivery: string }[]
}

export interface Routine extends RoutineDefinition {
  id: string
  author: Author
  /**
   * The other connections that made the same request. If the author's connection ends, the first live one takes over.
   */
  otherAuthors?: Author[]
  /** When the routine was last saved, or taken over by a connection. */
  savedAt: number
  pause?: Pause
  skipNext?: true
  /** The device of a condition is hidden or gone, so the routine does not run until that device is back. */
  lostDevice?: Part
  /** When the routine had no run left. A named routine is kept for a while, so that its last runs can be read. */
  finishedAt?: number
  trigger?: TriggerState
  /** One for each of `watchedConditions`. */
  watched?: ConditionState[]
  /** The start of the hours in which `watched` was taken. */
  windowFrom?: number
  /** The newest first. */
  lastRuns: PastRun[]
  /** The routine came from release 8935d65, whose replicas may still try to start it. */
  upgraded?: true
}
