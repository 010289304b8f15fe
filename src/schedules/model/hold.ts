import type { Zone } from '../../base/home-time.js'
import type { Command } from '../../rogo/attributes.js'
import type { TimeOfDay } from '../time/index.js'
import type { Author } from './routine.js'

/** Until when a command holds its settings, and for whom. */
export interface HoldTerms {
  /** The id under which the hold is listed: its routine's id, or a timer's own. */
  scheduleId: string
  runId?: string
  author: Author
  endsAt: number
  /** For showing and moving `endsAt`. */
  zone: Zone
  locationId?: string
  /** The hold ends at this time of day, so `endsAt` moves if its home's zone or place changes. */
  endsBy?: TimeOfDay
  /** The duration that a timer was asked for with. The same request again keeps the timer's id. */
  askedMs?: number
  /** The hold waits for its run's `until`. If it reaches `endsAt` first, its end switches nothing on. */
  waitsForUntil?: true
  /** The `chain` of the hold's run. */
  chain?: string[]
}

/** Keeps one setting of one device at a value until a time. A hold stays if its routine or its connection goes. */
export interface Hold extends HoldTerms {
  uuid: string
  element: number
  /** The device's name. A notice about the end needs it while the cloud is down. */
  label: { name: string; element?: number }
  set: Command
  /** The value after this hold and all the older ones on its setting. */
  returnsTo: Command
  /** Shared by the holds that one command or step made. */
  commandId: string
  /** The device was named, and did not only come with its room. */
  named?: boolean
  /** Nobody asked for this power: a level or a mode needed it. */
  implied?: true
  /** The device has not reported `set`, so it may have that value or an earlier one. */
  unseen?: true
  /** The `updatedAt` of the newest report seen. An older report counts as unknown. */
  reportedAt?: number
  /** The hold's command is being sent. If that replica dies, the sending counts as over at this time. */
  sendingUntil?: number
  /** The hold's end has been tried, and is not confirmed yet. */
  tries?: EndTries
}

interface EndTries {
  firstAt: number
  nextAt: number
  claim?: Claim
  /** The householder has been told that the end is not confirmed. */
  noticed?: true
}

/** A replica is sending a step or an end. The claim counts as dead at `until`, or once its job is delivered again. */
export interface Claim {
  until: number
  jobAt?: number
}
