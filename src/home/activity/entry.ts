import type { ActionSummary } from './action-summary.js'

/** Settings in the units of `control_home`, such as `{ power: 'on', brightness: 40 }`. */
export type PlainSettings = Record<string, string | number | boolean>

/** What was sent to one device, or was to be sent. Only a scene has delays and durations of its own. */
export interface DeviceAction {
  settings: PlainSettings
  delayMs?: number
  durationMs?: number
}

/** A device, gang or scene that a write concerned. Its names are those that it had at the time. */
export interface ActivityTarget {
  uuid: string
  element?: number
  name: string
  /** The householder's own names for it. They are not stored, but added when the activity is read. */
  otherNames?: string[]
  status: string
  room?: string
  locationId?: string
  /** The name of its home. It is filled in when the entry is recorded. */
  home?: string
  /** The target is the scene itself, and not one of its devices. */
  scene?: true
  /** `opens` if the command can open it. Otherwise `door` if it is a door, a gate or a lock. */
  door?: 'door' | 'opens'
  did?: DeviceAction[]
}

/** The routine that ran, or that was set, changed or cancelled. */
export interface RoutineMention {
  id: string
  name?: string
  /** What a routine of one step does. This and the next fields tell one unnamed routine from another. */
  does?: ActionSummary
  startsAt?: number
  repeats?: boolean
  /** A device's state starts it, and not the clock. */
  triggered?: boolean
}

export type ReasonCode =
  | 'conditionFalse'
  | 'conditionUnknown'
  | 'untilHolds'
  | 'skipRequested'
  | 'pastItsEnd'
  | 'timePassed'
  | 'changedByHand'
  | 'deviceUnavailable'
  | 'connectionEnded'
  | 'loop'

/** Why a run was skipped, or why the gateway paused or stopped a routine. */
export interface Reason {
  code: ReasonCode
  /** The device of the condition. It is left out of an answer while it is hidden. */
  device?: Pick<ActivityTarget, 'uuid' | 'element' | 'name'>
}

/** Something that was done in a home, or was refused. */
export interface ActivityEntry {
  /** When it began. */
  at: number
  by: 'assistant' | 'routine' | 'householder' | 'gateway'
  /** The assistant that did it, or that set the routine. */
  client?: string
  routine?: RoutineMention
  action: ActionSummary
  /** For how long the change was to last. */
  durationMs?: number
  /** `ok`, an error's code, or how a run went. */
  outcome: string
  reason?: Reason
  targets: ActivityTarget[]
  /** How many further targets there were. */
  more?: number
  /** When the same routine did just the same before, the newest first. These runs are folded into this entry. */
  earlier?: number[]
}

export type NewEntry = Omit<ActivityEntry, 'at' | 'more' | 'earlier'> & { at?: number }

const SENT = ['confirmed', 'already', 'unconfirmed', 'sent']

/** Whether the command left the gateway, or may have. */
export function wasSent({ status }: Pick<ActivityTarget, 'status'>): boolean {
  return SENT.includes(status)
}

export function concernsDoors({ targets }: ActivityEntry): boolean {
  return targets.some(({ door }) => door)
}

/** The doors that were sent a command that can open them. */
export function doorsOpenedBy({ targets }: ActivityEntry): ActivityTarget[] {
  return targets.filter((target) => target.door === 'opens' && wasSent(target))
}

/** The times of all the runs in an entry, the newest first. */
export function timesOf({ at, earlier = [] }: ActivityEntry): number[] {
  return [at, ...earlier]
}
