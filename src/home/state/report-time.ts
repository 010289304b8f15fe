import { now } from '../../base/clock.js'
import type { Report } from './reports.js'

/** The cloud's clock may be a little ahead of ours. */
const CLOCKS_DIFFER_MS = 2000

/** When a device made a report. A time in the future counts as none, or every true report after it would look old. */
export function reportTimeOf(report: Report | undefined): number | undefined {
  const time = Date.parse(report?.updatedAt ?? '')
  return isBelievable(time) ? time : undefined
}

/** The cloud may serve an older state for a moment. `seenAt` lies in the future after a clock has been set back. */
export function isOutdated(reportedAt: number | undefined, seenAt: number | undefined): boolean {
  return reportedAt !== undefined && seenAt !== undefined && reportedAt < seenAt && isBelievable(seenAt)
}

function isBelievable(time: number): boolean {
  return time <= now() + CLOCKS_DIFFER_MS
}
