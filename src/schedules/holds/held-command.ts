import type { Order } from '../../home/control/order.js'
import type { AskedChanges } from '../../home/control/plan/changes.js'
import { isSecuring, stopsOrShuts } from '../../home/control/plan/doors.js'
import type { Setting } from '../../home/control/plan/settings.js'
import { coverCodes, type Command } from '../../rogo/attributes.js'
import type { Hold, HoldTerms } from '../model/hold.js'

/** One command or one step of a run, as far as holds care. */
export interface HeldCommand {
  id: string
  orders: readonly Order[]
  /** Nothing for a setting that is to last for good. */
  termsOf(order: Order, setting: Setting): HoldTerms | undefined
  /** For a step of a run: when it was due. Absent for a command that is asked for now. */
  dueAt?: number
  /** The id under which `undo` can take it back. */
  undoId?: string
  /** Absent for a scene and for a raw command. */
  changes?: AskedChanges
}

/** What a command did to the earlier holds. */
export interface HoldChanges {
  replaced: Hold[]
  voided: Hold[]
}

export interface PlacedHolds extends Pick<HoldChanges, 'voided'> {
  placed: Hold[]
  /** The commands whose holds were on its settings. A hold that came later is not this command's to void. */
  earlierIds: string[]
}

export function wasSent({ outcome }: Order): boolean {
  return outcome !== undefined && outcome.status !== 'failed'
}

/** Off, close and lock. "Stop" leaves a gate half open, so its end must still shut it. */
export function voidsHolds(value: Command): boolean {
  return stopsOrShuts(value) && !(isSecuring(value) && value[1] === coverCodes.stop)
}
