import type { Readings } from '../../rogo/attributes-readings.js'
import type { GatewayError } from '../../base/errors.js'
import type { ElementStates } from '../../rogo/records.js'
import type { ActionSummary } from '../activity/action-summary.js'
import type { Appliance, Identity } from '../devices/appliances.js'
import type { ChosenBy } from './select/chosen-by.js'
import { slotOf, type ElementCommand, type Setting } from './plan/settings.js'

export const MAX_TARGETS = 200

export const statuses = [
  'confirmed',
  'already',
  'unconfirmed',
  'sent',
  'offline',
  'unsupported',
  'denied',
  'failed',
  'planned',
  'scheduled',
] as const
export type Status = (typeof statuses)[number]

/** A device's state as the cloud has it, and as it will be once the commands in flight have arrived. */
export interface Known {
  reported: ElementStates | undefined
  expected: ElementStates | undefined
  /** When the device made that report, by the cloud's clock. */
  reportedAt?: number
}

export const NOTHING_KNOWN: Known = { reported: undefined, expected: undefined }

/** How a command is to be planned. */
export interface CommandOptions {
  /** The command will not be sent, so it locks no device. */
  dryRun?: boolean
  /** Nobody asks for the command at the moment when it is sent, so it opens no door. */
  unattended?: boolean
  /** With `dryRun`: the command will run later, so a device's present state is no reason to refuse it. */
  forLater?: boolean
  /** Off, close and lock are sent even to a device that the householder has since made view-only. */
  mustStop?: boolean
  /** A command that sends nothing gives a normal answer, and does not throw. */
  mayDoNothing?: boolean
}

/** A command that is not sent yet, and whose devices are locked and read. The caller must `release` it. */
export interface PlannedCommand<Result = ControlResult> {
  /** The request, as the activity records it. */
  action: ActionSummary
  orders: readonly Order[]
  /** The answer of a dry run. Throws if the command would send nothing. */
  preview(): Result
  /** Sends the orders, and notes on each what became of it. Throws if nothing was sent. */
  send(progress?: Progress): Promise<Result>
  release(): Promise<void>
}

export interface Refusal {
  status: Extract<Status, 'unsupported' | 'denied' | 'failed' | 'offline'>
  reason: string
  /** The value is at fault, not the device. */
  badValue?: boolean
  /** The cause is the device's present state, so the same command may work later. */
  forNow?: true
}

/** The commands for one appliance, or why it gets none. `note` says how they differ from the request. */
export type Plan = { commands: ElementCommand[]; note?: string } | Refusal | { skip: string; forNow?: true }

export type Outcome = Pick<ResultRow, 'status' | 'state' | 'reason'>

/** The commands for one appliance, and how many of them were sent. */
export interface Order {
  appliance: Appliance
  chosenBy: ChosenBy
  commands: ElementCommand[]
  settings: Setting[]
  /** The device's state when the order was planned. */
  known: Known
  /** A scene does more to the appliance than `commands` shows: it has a delayed command, or an unknown effect. */
  untracked?: boolean
  note?: string
  /** For an order that is planned for later: why it could not be sent now. */
  obstacle?: string
  /** The later orders of the same batch that set some of these settings instead, by slot. */
  replaced?: Map<string, Order>
  /** How many of the commands the cloud accepted. */
  taken: number
  /** Why the other commands were not accepted. If this is set before sending, the order is not sent. */
  failure?: GatewayError
  /** Absent until the order has been sent. */
  outcome?: Outcome
  /** The time of the last report that was read after sending. */
  lastReportedAt?: number
}

export interface ResultRow extends Identity {
  status: Status
  state?: Readings
  reason?: string
}

export interface ControlResult {
  results: ResultRow[]
  skipped?: (Identity & { reason: string })[]
  note?: string
}

export type Progress = (done: number, total: number, message: string) => void

/** The order that sends a setting: its own, or the later one that has replaced it. */
export function senderOf(order: Order, setting: Setting): Order {
  const later = order.replaced?.get(slotOf(setting))
  return later ? senderOf(later, setting) : order
}

/** Whether the device has the asked state. For a device that cannot report, "sent" is enough. */
export function isDone({ status }: { status: string }): boolean {
  return status === 'confirmed' || status === 'already' || status === 'sent'
}
