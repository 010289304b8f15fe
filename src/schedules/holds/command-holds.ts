import { isDone, senderOf, type Order } from '../../home/control/order.js'
import type { AskedChanges } from '../../home/control/plan/changes.js'
import { isSecuring, stopsOrShuts } from '../../home/control/plan/doors.js'
import { hasValue, needsPower, switchesOn, type Setting } from '../../home/control/plan/settings.js'
import { isChange, putBackCommandOf } from '../../home/control/undo/restore.js'
import { isOutdated } from '../../home/state/report-time.js'
import { Attr, coverCodes, lockCodes, powerCodes, type Command } from '../../rogo/attributes.js'
import { limits } from '../limits.js'
import type { Hold, HoldTerms } from '../model/hold.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { keepForUndo } from './holds-for-undo.js'
import { askedSettings, impliesPower } from './asked-settings.js'
import {
  dropHolds,
  endsInAStop,
  holdsOn,
  isBeingSent,
  isChangedByHand,
  lastSeenAt,
  retireHolds,
} from './setting-holds.js'

const ON = [Attr.power, powerCodes.on]

/** One command or one step of a run, as far as holds care. */
export interface HeldCommand {
  id: string
  orders: readonly Order[]
  /** Nothing for a setting that is to last for good. */
  termsOf(order: Order, setting: Setting): HoldTerms | undefined
  /** For a step of a run: when it was due. Absent for a command that is asked for now. */
  dueAt?: number
  /** The id under which `undo` can take it back. */
  undoId?: string
  /** Absent for a scene and for a raw command. */
  changes?: AskedChanges
}

/** What a command did to the earlier holds. */
export interface HoldChanges {
  replaced: Hold[]
  voided: Hold[]
}

export interface PlacedHolds extends Pick<HoldChanges, 'voided'> {
  placed: Hold[]
  /** The commands whose holds were on its settings. A hold that came later is not this command's to void. */
  earlierIds: string[]
}

/** Before a command is sent. Its holds go on top of the earlier ones, so a crash leaves two ends and never none. */
export function placeHolds(record: ScheduleRecord, command: HeldCommand, time: number): PlacedHolds {
  const result: PlacedHolds = { placed: [], voided: [], earlierIds: [] }
  for (const order of command.orders.filter(({ failure }) => !failure)) {
    for (const setting of [...askedSettings(order, command.changes), ...powerToExtend(record, command, order)]) {
      const earlier = holdsStillInForce(record, order, setting, time)
      result.earlierIds.push(...earlier.filter((hold) => !isBeingSent(hold, time)).map(({ commandId }) => commandId))
      if (command.undoId) keepForUndo(record, command.undoId, earlier, time)
      const terms = command.termsOf(order, setting)
      const hold = terms && newHold(command, order, setting, terms, earlier)
      if (hold) result.placed.push({ ...hold, sendingUntil: time + limits.sendingMs })
      else if (!terms && voidsHolds(setting.set)) result.voided.push(...dropRestarts(record, earlier, setting.set))
      // If the command is never settled, an end must not take its value for a change by hand and leave a pump on.
      else if (!terms && earlier.some(endsInAStop)) earlier.at(-1)!.unseen = true
    }
  }
  record.holds.push(...structuredClone(result.placed))
  return result
}

/** After a command was sent, or turned out not to be. */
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

export function wasSent({ outcome }: Order): boolean {
  return outcome !== undefined && outcome.status !== 'failed'
}

/** Off, close and lock. "Stop" leaves a gate half open, so its end must still shut it. */
function voidsHolds(value: Command): boolean {
  return stopsOrShuts(value) && !(isSecuring(value) && value[1] === coverCodes.stop)
}

function belongsTo({ appliance }: Order, { uuid, element }: Hold): boolean {
  return appliance.device.uuid === uuid && appliance.elements.some(({ id }) => id === element)
}

/** A person wins: a change by hand voids a setting's holds. */
function holdsStillInForce(record: ScheduleRecord, order: Order, setting: Setting, time: number): Hold[] {
  const holds = holdsOn(record.holds, setting)
  const isChanging = holds.some((hold) => isBeingSent(hold, time) || hold.tries)
  if (holds.length === 0 || isChanging || !isChangedByHand(holds, order.known)) return holds
  dropHolds(record, holds)
  return []
}

/** A lamp that is on only for one level's duration stays on for the duration of the next level too. */
function powerToExtend(record: ScheduleRecord, command: HeldCommand, order: Order): Setting[] {
  const settings = askedSettings(order, command.changes)
  const levels = settings.filter((one) => needsPower(one.set) && command.termsOf(order, one))
  const powers = [...new Map(levels.map((one) => [one.element, { ...one, set: ON, was: ON }])).values()]
  return powers.filter((power) => {
    const holds = holdsOn(record.holds, power)
    const isSet = settings.some(({ element, set }) => element === power.element && set[0] === Attr.power)
    return !isSet && holds.length > 0 && holds.every(({ implied }) => implied)
  })
}

/** Nothing if the setting has no value to return to, or has that value already. */
function newHold(
  command: HeldCommand,
  order: Order,
  setting: Setting,
  terms: HoldTerms,
  earlier: Hold[],
): Hold | undefined {
  const { uuid, element, set, named } = setting
  const stop = stopAfter(set, order.appliance.door)
  const returnsTo = stop ?? earlier.at(-1)?.returnsTo ?? (isChange(setting) ? putBackCommandOf(setting) : undefined)
  if (!returnsTo) return undefined
  const implied = impliesPower(command.changes) && switchesOn(set) ? true : undefined
  const label = { name: order.appliance.name, element: order.appliance.element }
  const reportedAt = lastSeenAt(earlier) ?? order.known.reportedAt
  return {
    ...terms,
    uuid,
    element,
    label,
    set,
    returnsTo,
    commandId: command.id,
    named,
    implied,
    unseen: true,
    reportedAt,
  }
}

/** "On for 15 minutes" ends off, even if the device was on before. An open door ends shut in the same way. */
function stopAfter(set: Command, isDoor: boolean): Command | undefined {
  if (switchesOn(set)) return [Attr.power, powerCodes.off]
  if (isDoor && set[0] === Attr.lock) return [Attr.lock, lockCodes.lock]
  return isDoor && set[0] === Attr.cover ? [Attr.cover, coverCodes.close] : undefined
}

/** From now on nothing may restart the device. Its pending "off" stays until the device confirms. */
function dropRestarts(record: ScheduleRecord, holds: Hold[], stop: Command): Hold[] {
  const restarts = holds.filter(({ set }) => hasValue(set, stop))
  for (const hold of holds) Object.assign(hold, { returnsTo: stop, unseen: true })
  dropHolds(record, restarts)
  return restarts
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

/** A duration that is asked for now replaces the holds of the same value. That of a run never shortens a hold. */
function replaces(command: HeldCommand, hold: Hold, earlier: Hold): boolean {
  const isSameFade = earlier.commandId === hold.commandId
  if (isSameFade || !hasValue(earlier.set, hold.set)) return isSameFade
  if (command.dueAt === undefined) return !hold.implied || (Boolean(earlier.implied) && earlier.endsAt <= hold.endsAt)
  return earlier.scheduleId === hold.scheduleId && earlier.endsAt <= hold.endsAt
}

/** For a setting without a duration. Gives the holds that it voids. */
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
