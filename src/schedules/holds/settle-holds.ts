import { isDone, senderOf, type Order } from '../../home/control/order.js'
import { hasValue, type Setting } from '../../home/control/plan/settings.js'
import { isOutdated } from '../../home/state/report-time.js'
import type { Hold } from '../model/hold.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { askedSettings, impliesPower } from './asked-settings.js'
import { dropHolds, endsInAStop, holdsOn, isBeingSent, lastSeenAt, retireHolds } from './setting-holds.js'
import { type HeldCommand, type HoldChanges, type PlacedHolds, wasSent, voidsHolds } from './held-command.js'

/** Updates the holds after a command was sent, or has failed. */
export function settleHolds(
  record: ScheduleRecord,
  command: HeldCommand,
  { placed, earlierIds }: PlacedHolds,
  time: number,
): HoldChanges {
  const changes: HoldChanges = { replaced: [], voided: [] }
  for (const order of command.orders) {
    for (const hold of placed.filter((one) => belongsTo(order, one)))
      changes.replaced.push(...settleOwnHold(record, command, senderOf(order, hold), hold, time))
    for (const setting of askedSettings(order, command.changes).filter((one) => !command.termsOf(order, one))) {
      const holds = holdsOn(record.holds, setting).filter(
        (hold) => earlierIds.includes(hold.commandId) && !isBeingSent(hold, time),
      )
      changes.voided.push(...settleLasting(record, command, senderOf(order, setting), setting, holds))
    }
  }
  return changes
}

function belongsTo({ appliance }: Order, { uuid, element }: Hold): boolean {
  return appliance.device.uuid === uuid && appliance.elements.some(({ id }) => id === element)
}

/** Gives the earlier holds that this one replaces. */
function settleOwnHold(
  record: ScheduleRecord,
  command: HeldCommand,
  sender: Order,
  placed: Hold,
  time: number,
): Hold[] {
  const holds = holdsOn(record.holds, placed)
  const hold = holds.findLast((one) => one.commandId === placed.commandId && one.sendingUntil === placed.sendingUntil)
  if (!hold) {
    // This replica stalled for so long that the end has run before the start. The start still needs an end.
    if (wasSent(sender) && holds.length === 0 && !isBeingSent(placed, time))
      record.holds.push({ ...placed, sendingUntil: undefined })
    return []
  }
  if (!wasSent(sender)) {
    dropHolds(record, [hold])
    return []
  }
  delete hold.sendingUntil
  if (isReported(sender, holds)) Object.assign(hold, { unseen: undefined, reportedAt: sender.lastReportedAt })
  const replaced = holds.slice(0, holds.indexOf(hold)).filter((earlier) => replaces(command, hold, earlier))
  retireHolds(record, replaced)
  return replaced
}

/** A duration that is asked for now replaces the holds of the same value. A run's duration never shortens a hold. */
function replaces(command: HeldCommand, hold: Hold, earlier: Hold): boolean {
  const isSameFade = earlier.commandId === hold.commandId
  if (isSameFade || !hasValue(earlier.set, hold.set)) return isSameFade
  if (command.dueAt === undefined) return !hold.implied || (Boolean(earlier.implied) && earlier.endsAt <= hold.endsAt)
  return earlier.scheduleId === hold.scheduleId && earlier.endsAt <= hold.endsAt
}

/** Settles a setting that has no duration. Gives the holds that it cancels. */
function settleLasting(
  record: ScheduleRecord,
  command: HeldCommand,
  sender: Order,
  setting: Setting,
  holds: Hold[],
): Hold[] {
  if (!wasSent(sender)) return []
  const hasArrived = sender.appliance.infrared || isReported(sender, holds)
  const endedFirst = ({ endsAt }: Hold): boolean => isDone(sender.outcome!) && endsAt <= (command.dueAt ?? -Infinity)
  const kept = holds.filter((hold) => !endedFirst(hold) && (voidsHolds(setting.set) ? !hasArrived : endsInAStop(hold)))
  if (!voidsHolds(setting.set))
    for (const hold of kept) {
      // The gateway has set this value itself, so the end must not take it for a change by hand.
      const unseen = hasArrived ? undefined : true
      Object.assign(hold, { set: setting.set, unseen, reportedAt: sender.lastReportedAt ?? hold.reportedAt })
      if (!impliesPower(command.changes)) delete hold.implied
    }
  const voided = holds.filter((hold) => !kept.includes(hold))
  dropHolds(record, voided)
  return voided
}

function isReported({ outcome, lastReportedAt }: Order, holds: Hold[]): boolean {
  const isInAskedState = outcome?.status === 'confirmed' || outcome?.status === 'already'
  return isInAskedState && !isOutdated(lastReportedAt, lastSeenAt(holds))
}
