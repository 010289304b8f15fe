import type { Abort } from '../base/abort.js'
import type { Caller } from '../base/caller.js'
import type { ProjectCloud } from '../rogo/project-cloud.js'
import type { Inventory } from './inventory.js'

/** One write of a call, for the audit log. It is entered before the write leaves, and its status follows the facts. */
export interface JournalEntry {
  uuid: string
  element?: number
  status: string
}

/** What the parts of `Home` share during one call. It holds the raw client, so it never leaves this folder. */
export interface Household {
  caller: Caller
  cloud: ProjectCloud
  inventory: Inventory
  journal: JournalEntry[]
  signal: Abort | undefined
  confirmTimeoutMs: number
  onConfirmation: ((status: string) => void) | undefined
}
