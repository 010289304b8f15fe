import { CloudError } from '../../rogo/cloud-error.js'

/** One write of a call, for the audit log. It is entered before the write leaves, and its status follows the facts. */
export interface CallResult {
  uuid: string
  element?: number
  /** For the householder. The audit log has ids alone. */
  name: string
  status: string
}

/** Makes a single write, and keeps the journal true whenever it is read: before, during or after. */
export async function withCallResults(
  callResults: CallResult[],
  targets: readonly Omit<CallResult, 'status'>[],
  statusWhenDone: string,
  write: () => Promise<void>,
): Promise<void> {
  const entries = targets.map((target) => ({ ...target, status: 'unconfirmed' }))
  const settle = (status: string): void => entries.forEach((entry) => (entry.status = status))
  callResults.push(...entries)
  try {
    await write()
    settle(statusWhenDone)
  } catch (error) {
    if (!(error instanceof CloudError && error.mayHaveHappened)) settle('failed')
    throw error
  }
}
