import { CloudError } from '../../rogo/cloud-error.js'
import type { JournalEntry } from '../call-context.js'

/** Makes a single write, and keeps the journal true whenever it is read: before, during or after. */
export async function journaled(
  journal: JournalEntry[],
  targets: readonly Omit<JournalEntry, 'status'>[],
  statusWhenDone: string,
  write: () => Promise<void>,
): Promise<void> {
  const entries = targets.map((target) => ({ ...target, status: 'unconfirmed' }))
  const settle = (status: string): void => entries.forEach((entry) => (entry.status = status))
  journal.push(...entries)
  try {
    await write()
    settle(statusWhenDone)
  } catch (error) {
    if (!(error instanceof CloudError && error.mayHaveHappened)) settle('failed')
    throw error
  }
}
