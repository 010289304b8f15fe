import type { Order } from '../../home/control/order.js'
import type { AskedChanges } from '../../home/control/plan/changes.js'
import { isSecuring, stopsOrShuts } from '../../home/control/plan/doors.js'
import type { Setting } from '../../home/control/plan/settings.js'
import { coverCodes, type Command } from '../../rogo/attributes.js'
import type { Hold, HoldTerms } from '../model/hold.js'

/** One command or one step of a run, with the data that holds need. */
export interface HeldCommand {
  id: string
  orders: readonly Order[]
  /** The terms of a setting's hold. Undefined for a setting that has no end. */
  termsOf(order: Order, setting: Setting): HoldTerms | undefined
  /** When a run's step was due. Absent for a command that is asked for now. */
  dueAt?: number
  /** The id by which `undo` finds the command. */
  undoId?: string
  /** Absent for a scene and for a raw command. */
  changes?: AskedChanges
}

/** The earlier holds that a command has replaced or cancelled. */
export interface HoldChanges {
  replaced: Hold[]
  voided: Hold[]
}

export interface PlacedHolds extends Pick<HoldChanges, 'voided'> {
  placed: Hold[]
  /** The commands that already had holds on these settings. This command must not cancel a hold that came later. */
  earlierIds: string[]
}

export function wasSent({ outcome }: Order): boolean {
  return outcome !== undefined && outcome.status !== 'failed'
}

/** Off, close and lock cancel a setting's holds. "Stop" leaves a gate half open, so its end must still shut it. */
export function voidsHolds(value: Command): boolean {
  return stopsOrShuts(value) && !(isSecuring(value) && value[1] === coverCodes.stop)
}
