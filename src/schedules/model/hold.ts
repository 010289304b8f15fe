import type { Command } from '../../rogo/attributes.js'
import type { Zone } from '../../base/home-time.js'
import type { TimeOfDay } from '../time/index.js'
import type { Author } from './routine.js'

/** Keeps one setting of one device at a value until a time. It outlives its routine and its connection. */
export interface Hold {
  uuid: string
  element: number
  set: Command
  /** The value after the setting's last hold. */
  returnsTo: Command
  endsAt: number
  /** The id under which it is listed: its routine's, or one of its own for a timer. */
  scheduleId: string
  /** Shared by the holds that one command or step made. */
  commandId: string
  runId?: string
  author: Author
  /** For showing and moving `endsAt`. */
  zone: Zone
  locationId?: string
  /** It ends at this time of day, and so moves with its home's zone or place. */
  endsBy?: TimeOfDay
  /** The duration that a timer was asked for with. The same request again keeps the timer's id. */
  askedMs?: number
  /** The device was named, and did not only come with its room. */
  named?: boolean
  /** Nobody asked for this power: a level or a mode needed it. */
  implied?: true
  /** It waits for its run's `until`. If it reaches `endsAt` instead, its end switches nothing on. */
  waitsForUntil?: true
  /** The device has not reported `set`, so it may have that value or the earlier one. */
  unseen?: true
  /** The `updatedAt` of the newest report seen. An older report counts as unknown. */
  reportedAt?: number
  /** Its command is being sent. If that replica dies, this counts as over at that time. */
  sendingUntil?: number
  /** Its end has been tried, and is not confirmed yet. */
  tries?: EndTries
  /** As in its run. */
  chain?: number
}

export interface EndTries {
  firstAt: number
  nextAt: number
  /** A replica is making a try, for the job of this time. */
  running?: { jobAt: number; until: number }
  /** The householder has been told that the end is not confirmed. */
  noticed?: true
}
