import { DAY, MINUTE, SECOND } from '../base/time-words.js'
import type { AskedChanges } from '../home/control/plan/changes.js'
import type { Restorable } from '../home/control/undo/restore.js'
import type { Part, StoredTarget } from '../home/control/select/stored-targets.js'
import type { ActionSummary } from '../home/activity/action-summary.js'
import type { Owner } from '../home/owner.js'
import type { Condition } from './triggers/condition.js'

export const limits = {
  schedules: 100,
  triggers: 10,
  /** A start that is later than this is recorded as missed. */
  latenessMs: 5 * MINUTE,
  /** The longest that an end waits for a start to be sent: past the cloud's usual timeout and the wait for a report. */
  startingMs: 45 * SECOND,
  /** For how long an end is tried, from its first try. */
  tryingMs: DAY,
  /** Between two runs of a trigger, and how many it may have in any 24 hours. */
  restMs: MINUTE,
  runsADay: 50,
}

export type Action = { targets: StoredTarget[]; changes: AskedChanges } | { scene: string; name: string }

export interface Trigger {
  source: Part
  condition: Condition
  repeats: boolean
  /** At the last look. It fires when this turns true. */
  isTrue: boolean
  /** When it fired in the last 24 hours. */
  firedAt: number[]
}

/** What is still to be started. It dies with its connection. */
export interface Start {
  /** A trigger has none until it fires. */
  runsAt?: number
  /** The weekdays on which it repeats, from 0 for Sunday. */
  days?: number[]
  trigger?: Trigger
}

/** What is to be put back. It outlives its connection. */
export interface End {
  endsAt: number
  /** Later than `endsAt` once a try has failed. */
  tryAt: number
  firstTriedAt?: number
  /** Its start is being sent. Should that replica die, it counts as over at this time. */
  startingUntil?: number
  settings: Restorable[]
}

/** One request about time. It is over when it has neither a start nor an end. */
export interface Schedule {
  id: string
  connectionId: string
  clientId: string
  clientName?: string
  /** The home's, when it was last known. */
  offsetMinutes: number
  action: Action
  durationMs?: number
  /** How `at` was written. A delay that is asked for twice gives two slightly different times. */
  askedAt?: string
  start?: Start
  end?: End
}

/** All of one user's schedules. */
export interface Book extends Owner {
  /** Only for a project that is known by its key alone: an end needs it after the connection has gone. */
  apiKey?: string
  schedules: Schedule[]
}

/** What the engine reads of the connections. */
export interface ConnectionCheck {
  findRights(id: string): Promise<{ readOnly: boolean } | undefined>
}

/** Drops the starts whose connections have ended. */
export async function dropOrphans(schedules: Schedule[], connections: ConnectionCheck): Promise<void> {
  const ids = [...new Set(schedules.filter(({ start }) => start).map(({ connectionId }) => connectionId))]
  const alive = new Map(await Promise.all(ids.map(async (id) => [id, await connections.findRights(id)] as const)))
  for (const schedule of schedules) if (!alive.get(schedule.connectionId)) delete schedule.start
}

export function actionSummaryOf(action: Action): ActionSummary {
  return 'scene' in action ? { kind: 'scene' } : { kind: 'change', changes: action.changes }
}

export function isStarting(end: End | undefined): end is End {
  return end !== undefined && end.settings.length > 0 && (end.startingUntil ?? 0) > Date.now()
}

export function scheduleIn({ schedules }: Book, id: string): Schedule | undefined {
  return schedules.find((schedule) => schedule.id === id)
}

export function isPending({ start, end }: Schedule): boolean {
  return start !== undefined || (end !== undefined && end.settings.length > 0)
}
