import type { Known } from '../../home/control/order.js'
import { NOTHING_KNOWN } from '../../home/control/order.js'
import { stopsOrShuts } from '../../home/control/plan/doors.js'
import { hasValue, slotOf, switchesOn, type Setting } from '../../home/control/plan/settings.js'
import { isStillOurs, type Restorable } from '../../home/control/undo/restore.js'
import { isOutdated } from '../../home/state/report-time.js'
import type { Command } from '../../rogo/attributes.js'
import type { Hold } from '../model/hold.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { groupBy } from '../../base/group-by.js'

type Slot = Pick<Setting, 'uuid' | 'element' | 'set'>

/** The holds on one setting, the oldest first. The newest gives the setting its value. */
export function holdsOn(holds: readonly Hold[], { uuid, element, set }: Slot): Hold[] {
  return holds.filter((hold) => hold.uuid === uuid && hold.element === element && hold.set[0] === set[0])
}

export function bySetting(holds: readonly Hold[]): Hold[][] {
  return groupBy(holds, slotOf)
}

/** A setting's value at a time: that of the newest hold that has not ended, or else the value after all holds. */
export function valueAt(holds: readonly Hold[], time: number): Command {
  return holds.findLast(({ endsAt }) => endsAt > time)?.set ?? holds.at(-1)!.returnsTo
}

/** Whether a hold is like "on for a while" or "open for a while". A device must never lose such an end. */
export function endsInAStop({ set, returnsTo }: Hold): boolean {
  return stopsOrShuts(returnsTo) && !hasValue(returnsTo, set)
}

export function isBeingSent({ sendingUntil = 0 }: Hold, time: number): boolean {
  return sendingUntil > time
}

/** Whether an end that switches the device back on is being sent. `holds` are those of one setting. */
export function isBeingRestarted(holds: readonly Hold[], time: number): boolean {
  return holds.some(({ tries }) => (tries?.claim?.until ?? 0) > time) && switchesOn(valueAt(holds, time))
}

export function lastSeenAt(holds: readonly Hold[]): number | undefined {
  const times = holds.flatMap(({ reportedAt }) => reportedAt ?? [])
  return times.length > 0 ? Math.max(...times) : undefined
}

/** One setting's holds, as the command that takes the setting to `value`. */
export function asRestorable(holds: readonly Hold[], value: Command): Restorable {
  const { uuid, element, set, unseen } = holds.at(-1)!
  const named = holds.some((hold) => hold.named)
  return { uuid, element, set, was: value, named, unseen, earlier: holds.map((hold) => hold.set) }
}

/** Whether the setting has a value that none of its holds explains. A report that is out of date proves nothing. */
export function isChangedByHand(holds: readonly Hold[], known: Known): boolean {
  const believed = isOutdated(known.reportedAt, lastSeenAt(holds)) ? NOTHING_KNOWN : known
  return isStillOurs(asRestorable(holds, holds.at(-1)!.returnsTo), believed) === false
}

export function dropHolds(record: ScheduleRecord, holds: readonly Hold[]): void {
  if (holds.length > 0) record.holds = record.holds.filter((hold) => !holds.includes(hold))
}

/** Drops holds that were in force. The remaining holds on each setting take over the value to return to. */
export function retireHolds(record: ScheduleRecord, retired: readonly Hold[]): void {
  for (const some of bySetting(retired)) {
    const holds = holdsOn(record.holds, some[0]!)
    const { returnsTo } = holds.at(-1) ?? some.at(-1)!
    const left = holds.filter((hold) => !some.includes(hold))
    for (const hold of left) hold.returnsTo = returnsTo
    // "Off for an hour, and then off" has nothing left to do.
    const isIdle = left.every(({ set, unseen }) => !unseen && hasValue(returnsTo, set))
    dropHolds(record, isIdle ? holds : some)
  }
}
