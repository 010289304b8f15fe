import { slotOf } from '../../home/control/plan/settings.js'
import { UNDO_MS } from '../../home/control/undo/last-change.js'
import type { Hold } from '../model/hold.js'
import type { ScheduleRecord } from '../model/schedule-record.js'

/** Only the last command can be undone, but commands may overlap, and one that failed is not the last. */
const COMMANDS_KEPT = 20
/** Longer than the time for `undo`, since that time starts only when the command has been sent. */
const KEPT_MS = 2 * UNDO_MS

/** Remembers one setting's holds before a command changes them. A run's later steps keep what its first step saw. */
export function keepForUndo(record: ScheduleRecord, commandId: string, holds: readonly Hold[], time: number): void {
  const others = holds.filter((hold) => !isMadeBy(hold, commandId))
  if (others.length === 0) return
  const known = holdsBefore(record, commandId)
  const isKnown = known.some((hold) => slotOf(hold) === slotOf(others[0]!))
  const copies = isKnown ? [] : structuredClone(others).map(({ sendingUntil, tries, ...hold }) => hold)
  const rest = record.holdsBefore?.filter((entry) => entry.commandId !== commandId) ?? []
  record.holdsBefore = [...rest, { commandId, at: time, holds: [...known, ...copies] }].slice(-COMMANDS_KEPT)
}

export function holdsBefore(record: ScheduleRecord, commandId: string | undefined): Hold[] {
  return record.holdsBefore?.find((entry) => entry.commandId === commandId)?.holds ?? []
}

export function isMadeBy(hold: Hold, commandId: string | undefined): boolean {
  return commandId !== undefined && (hold.commandId === commandId || hold.runId === commandId)
}

export function expiryOfHoldsBefore({ holdsBefore: entries = [] }: ScheduleRecord): number {
  return Math.min(...entries.map(({ at }) => at + KEPT_MS))
}

/** A run's entry stays for as long as the run has steps, since each step can still be undone. */
export function expireHoldsBefore(record: ScheduleRecord, time: number): void {
  const isRunning = (id: string): boolean => record.runs.some((run) => run.id === id)
  for (const entry of record.holdsBefore ?? [])
    if (entry.at + KEPT_MS <= time && isRunning(entry.commandId)) entry.at = time
  const kept = record.holdsBefore?.filter(({ at }) => at + KEPT_MS > time)
  record.holdsBefore = kept?.length ? kept : undefined
}
