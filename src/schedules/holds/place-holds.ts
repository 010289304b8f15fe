import type { Order } from '../../home/control/order.js'
import { hasValue, needsPower, switchesOn, type Setting } from '../../home/control/plan/settings.js'
import { isChange, putBackCommandOf } from '../../home/control/undo/restore.js'
import { Attr, coverCodes, lockCodes, powerCodes, type Command } from '../../rogo/attributes.js'
import { limits } from '../limits.js'
import type { Hold, HoldTerms } from '../model/hold.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { keepForUndo } from './holds-for-undo.js'
import { askedSettings, impliesPower } from './asked-settings.js'
import { dropHolds, endsInAStop, holdsOn, isBeingSent, isChangedByHand, lastSeenAt } from './setting-holds.js'
import { type HeldCommand, type PlacedHolds, voidsHolds } from './held-command.js'

const ON = [Attr.power, powerCodes.on]

/** Adds a command's holds before it is sent. The earlier holds stay, so a crash leaves two ends and never none. */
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

/** A setting's holds. If a person has changed the setting by hand, they are dropped and none is given. */
function holdsStillInForce(record: ScheduleRecord, order: Order, setting: Setting, time: number): Hold[] {
  const holds = holdsOn(record.holds, setting)
  const isChanging = holds.some((hold) => isBeingSent(hold, time) || hold.tries)
  if (holds.length === 0 || isChanging || !isChangedByHand(holds, order.known)) return holds
  dropHolds(record, holds)
  return []
}

/** If a lamp is on only for "30% for 10 minutes", then "60% for an hour" must keep it on for the hour too. */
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

/** A setting's new hold. Undefined if the setting has no value to return to, or has that value already. */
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

/** Drops the holds whose ends would restart the device. Its pending "off" stays until the device confirms. */
function dropRestarts(record: ScheduleRecord, holds: Hold[], stop: Command): Hold[] {
  const restarts = holds.filter(({ set }) => hasValue(set, stop))
  for (const hold of holds) Object.assign(hold, { returnsTo: stop, unseen: true })
  dropHolds(record, restarts)
  return restarts
}
