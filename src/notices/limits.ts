import { DAY } from '../base/time-words.js'
import type { StoredNotice } from './notice-log.js'
import type { NoticeKind } from './notice.js'

export const ROUTINE_NOTICES_A_DAY = 60
const TESTS_A_DAY = 20
/** The gateway's own warnings are always sent. This many of one day are kept, which bounds that day's record. */
const WARNINGS_KEPT_A_DAY = 200

/** How many notices of a kind a user gets in any 24 hours. Unlike a calendar day, that needs no time zone. */
const DAILY_LIMITS: Partial<Record<NoticeKind, number>> = {
  routine: ROUTINE_NOTICES_A_DAY,
  limit_reached: 1,
  test: TESTS_A_DAY,
}

export function within24Hours(notices: StoredNotice[], until: number): StoredNotice[] {
  return notices.filter(({ at }) => at > until - DAY)
}

export function isOverLimit(kind: NoticeKind, recent: StoredNotice[]): boolean {
  return recent.filter((notice) => notice.kind === kind).length >= (DAILY_LIMITS[kind] ?? Infinity)
}

/** Drops the oldest warning of the kind that has most, so that a flood of one kind cannot push out another. */
export function withoutExcessWarnings(notices: StoredNotice[]): StoredNotice[] {
  const warnings = notices.filter(({ kind }) => DAILY_LIMITS[kind] === undefined)
  if (warnings.length <= WARNINGS_KEPT_A_DAY) return notices
  const counts = new Map<NoticeKind, number>()
  for (const { kind } of warnings) counts.set(kind, (counts.get(kind) ?? 0) + 1)
  const most = Math.max(...counts.values())
  const oldest = warnings.find(({ kind }) => counts.get(kind) === most)
  return notices.filter((notice) => notice !== oldest)
}
