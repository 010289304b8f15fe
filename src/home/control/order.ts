import type { Readings } from '../../rogo/attributes-readings.js'
import type { Command } from '../../rogo/attributes.js'
import type { GatewayError } from '../../base/errors.js'
import type { Appliance, Identity } from '../appliances.js'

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
] as const
export type Status = (typeof statuses)[number]

/** One command for one element. An element's steps are sent in order. */
export interface Step {
  element: number
  command: Command
}

export interface Refusal {
  status: Extract<Status, 'unsupported' | 'denied' | 'failed' | 'offline'>
  reason: string
  /** The value is at fault, not the device. */
  badValue?: boolean
}

/** What to do with one appliance. `note` tells where that falls short of what was asked. */
export type Plan = { steps: Step[]; note?: string } | Refusal | { skip: string }

/** The steps for one appliance, and how far they got. */
export interface Order {
  appliance: Appliance
  steps: Step[]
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
