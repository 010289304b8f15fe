import { CloudError } from '../rogo/cloud-error.js'
import type { JournalEntry } from './household.js'

/** Makes a single write, and keeps the journal true whenever it is read: before, during or after. */
export async function journaled(
  journal: JournalEntry[],
  uuid: string,
  statusWhenDone: string,
  write: () => Promise<void>,
): Promise<void> {
  const entry = { uuid, status: 'unconfirmed' }
  journal.push(entry)
  try {
    await write()
    entry.status = statusWhenDone
  } catch (error) {
    if (!(error instanceof CloudError && error.mayHaveHappened)) entry.status = 'failed'
    throw error
  }
}
