import type { Abort, Signal } from '../base/abort.js'
import type { Caller } from '../base/caller.js'
import type { ProjectCloud } from '../rogo/project-cloud.js'
import type { AppScheduleCache } from './app-automations/app-schedule-cache.js'
import type { HomeClocks } from './time/home-clocks.js'
import type { InFlight } from './control/send/in-flight.js'
import type { Setting } from './control/plan/settings.js'
import type { Inventory } from './inventory/inventory.js'
import type { CallResult } from './activity/call-results.js'
import type { ActivityLog } from './activity/activity-log.js'
import type { LastChanges } from './control/undo/last-change.js'

/** The stores for the activity and for `undo`. */
export interface ActivityRecords {
  activity: ActivityLog
  lastChanges: LastChanges
  clientNameOf: (connectionId: string) => Promise<string | undefined>
  /** Takes the errors of these stores. The command has already been sent, so such an error must not fail the call. */
  onError: (error: unknown) => void
}

/** The data that the parts of `Home` share during one call. Keep it in this folder: it holds the raw cloud client. */
export interface CallContext {
  caller: Caller
  cloud: ProjectCloud
  inventory: Inventory
  inFlight: InFlight
  clocks: HomeClocks
  appSchedules: AppScheduleCache
  records: ActivityRecords
  callResults: CallResult[]
  /** The settings that this call has changed so far. */
  changed: Setting[]
  /** The page on which the householder describes their devices, if this caller's gateway serves one. */
  choicesUrl: string | undefined
  /** Aborts when the call is cancelled on purpose. */
  signal: Abort | undefined
  /** Aborts when nobody waits for the answer any more. A command is still sent whole. */
  departure: Signal | undefined
  /** Tells every replica that the list of devices has changed. */
  announceChange: () => Promise<void>
  confirmTimeoutMs: number
  onConfirmation: ((status: string) => void) | undefined
}
