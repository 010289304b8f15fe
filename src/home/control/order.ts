import type { Readings } from '../../rogo/attributes-readings.js'
import type { GatewayError } from '../../base/errors.js'
import type { ElementStates } from '../../rogo/records.js'
import type { Appliance, Identity } from '../devices/appliances.js'
import type { ChosenBy } from './select/chosen-by.js'
import type { Setting } from './plan/settings.js'
import type { ElementCommand } from './plan/settings.js'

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
}

export const NOTHING_KNOWN: Known = { reported: undefined, expected: undefined }

/** How a command is to be carried out. */
export interface CommandOptions {
  dryRun?: boolean
  progress?: Progress
  /** Nobody asks for it at this moment, so no door opens. */
  unattended?: boolean
  /** With `dryRun`: the devices' present state refuses nothing. */
  forLater?: boolean
  /** Switching off and shutting go through even where the householder has since allowed only looking. */
  mustStop?: boolean
  /** Sending nothing is an answer, and no error. */
  mayDoNothing?: boolean
  /** Runs before anything is sent, and stops the call by throwing. */
  onPlanned?: (orders: readonly Order[]) => void | Promise<void>
}

export interface Refusal {
  status: Extract<Status, 'unsupported' | 'denied' | 'failed' | 'offline'>
  reason: string
  /** The value is at fault, not the device. */
  badValue?: boolean
  /** It rests on the device's present state. */
  forNow?: true
}

/** What to do with one appliance. `note` tells where that falls short of what was asked. */
export type Plan = { steps: ElementCommand[]; note?: string } | Refusal | { skip: string; forNow?: true }

/** The steps for one appliance, and how far they got. */
export interface Order {
  appliance: Appliance
  chosenBy: ChosenBy
  steps: ElementCommand[]
  settings: Setting[]
  /** A scene does more to it than the steps say: something later, or something that cannot be told. */
  untracked?: boolean
  note?: string
  /** How many of the steps the cloud took. */
  taken: number
  /** Why the others were not. */
  failure?: GatewayError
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
