import type { Zone } from '../../base/home-time.js'
import type { Command } from '../../rogo/attributes.js'
import type { TimeOfDay } from '../time/index.js'
import type { Author } from './routine.js'

/** Until when a command holds its settings, and for whom. */
export interface HoldTerms {
  /** The id under which it is listed: its routine's, or one of its own for a timer. */
  scheduleId: string
  runId?: string
  author: Author
  endsAt: number
  /** For showing and moving `endsAt`. */
  zone: Zone
  locationId?: string
  /** It ends at this time of day, and so moves with its home's zone or place. */
  endsBy?: TimeOfDay
  /** The duration that a timer was asked for with. The same request again keeps the timer's id. */
  askedMs?: number
  /** It waits for its run's `until`. If it reaches `endsAt` instead, its end switches nothing on. */
  waitsForUntil?: true
  /** As in its run. */
  chain?: string[]
}

/** Keeps one setting of one device at a value until a time. It outlives its routine and its connection. */
export interface Hold extends HoldTerms {
  uuid: string
  element: number
  /** What the device was called. A notice about its end needs that while the cloud cannot be asked. */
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
  /** Its command is being sent. If that replica dies, this counts as over at that time. */
  sendingUntil?: number
  /** Its end has been tried, and is not confirmed yet. */
  tries?: EndTries
}

interface EndTries {
  firstAt: number
  nextAt: number
  claim?: Claim
  /** The householder has been told that the end is not confirmed. */
  noticed?: true
}

/** A replica is sending a step or an end. It counts as dead at `until`, or once its job is delivered again. */
export interface Claim {
  until: number
  jobAt?: number
}
