import { CloudError } from '../../rogo/cloud-error.js'
import type { ActivityTarget } from './entry.js'

/** One target of a call's writes. It is entered before the write leaves, and its status is updated afterwards. */
export type CallResult = ActivityTarget

/** Makes a single write, and keeps the call's results true at every moment, since the call may be cut off. */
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
