import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { isDone, type ControlResult, type Order, type Progress } from '../../home/control/order.js'
import { stopsOrShuts } from '../../home/control/plan/doors.js'
import { slotOf, type Setting } from '../../home/control/plan/settings.js'
import { failAllButStops } from '../../home/control/send/send.js'
import { nothingToUndo } from '../../home/control/undo/last-change.js'
import { isChange } from '../../home/control/undo/restore.js'
import { appliancesOfHolds } from '../answers/device-words.js'
import { endInWords, endsOf } from '../answers/end-words.js'
import { noteOf } from '../answers/notes.js'
import type { Call } from '../dependencies.js'
import { holdsBefore, isMadeBy } from '../holds/holds-for-undo.js'
import { dropHolds, endsInAStop, holdsOn, valueAt } from '../holds/setting-holds.js'
import { limits } from '../limits.js'
import type { Hold } from '../model/hold.js'
import { recordOwnerOf, type ScheduleRecord } from '../model/schedule-record.js'
import { dropSteps } from '../routines/lifecycle.js'

/** The last command, and the data that is needed to undo it. */
interface Undoing {
  commandId: string | undefined
  /** The settings whose values have to change. */
  toSend: Setting[]
  orders: readonly Order[]
  time: number
}

/** Puts back the values of the user's last command, and the holds that it changed. */
export async function undo(call: Call, progress?: Progress): Promise<ControlResult> {
  const { dependencies, caller, home } = call
  const { scheduleStore } = dependencies
  const { settings, commandId } = await home.commands.lastChange()
  const record = await scheduleStore.read(recordOwnerOf(caller))
  const time = now()
  const before = holdsBefore(record, commandId)
  const toSend = settings
    .map((one) => ({ ...one, was: valueToReturnTo(one, holdsOn(before, one), time) }))
    .filter(isChange)
  const hasSteps = record.runs.some(({ id, steps }) => id === commandId && steps.length > 0)
  const hasHolds = before.length > 0 || record.holds.some((hold) => isMadeBy(hold, commandId))
  if (toSend.length === 0 && !hasHolds && !hasSteps)
    throw nothingToUndo('The last command changed nothing that can be put back.')

  const devices = await home.unattended.devices()
  const planned = toSend.length > 0 ? await home.commands.planUndo(toSend) : undefined
  const undoing = { commandId, toSend, orders: planned?.orders ?? [], time }
  try {
    let restored: Hold[] = []
    let holds = record.holds
    if (hasHolds || hasSteps)
      try {
        const updated = await scheduleStore.update(record, (stored) => restoreHolds(stored, undoing))
        ;[restored, holds] = [updated.result, updated.record.holds]
      } catch (error) {
        if (!planned || !(error instanceof GatewayError)) throw error
        failAllButStops(planned.orders, error)
      }
    let result: ControlResult | undefined
    if (planned)
      try {
        result = await home.commands.send(planned, { progress })
      } finally {
        // If this write fails, the end stays stored. That is harmless, since it will find nothing to do.
        const settled =
          hasHolds &&
          (await scheduleStore.update(record, (stored) => settleUndo(stored, undoing)).catch(() => undefined))
        if (settled) holds = settled.record.holds
      }
    if (!planned)
      await home.unattended.noteActivity({ by: 'assistant', action: { kind: 'undo' }, outcome: 'ok', targets: [] })
    // If a device did not obey, the last change stays stored, so that `undo` can be tried again.
    if (!result?.results.some(({ status }) => ['unconfirmed', 'offline', 'failed'].includes(status)))
      await home.commands.noteChange()

    const standing = holds.filter(
      (hold) => restored.some((one) => isSameHold(one, hold)) && appliancesOfHolds([hold], devices).length > 0,
    )
    const ends = endsOf(standing, holds).map(
      (end) => `The end of schedule ${end.holds[0]!.scheduleId} stands again. ${endInWords(end, devices)}`,
    )
    const hasPassed = before.some((hold) => endsInAStop(hold) && hold.endsAt <= time)
    const note = noteOf(
      ...ends,
      hasPassed && 'An earlier timer has run out meanwhile, so its device is not started again.',
      !planned &&
        ends.length === 0 &&
        !hasPassed &&
        hasHolds &&
        'The timer is gone, and the device stays as it was before it.',
      hasSteps && "The routine's later steps are dropped.",
      result?.note,
    )
    return { results: [], ...result, note }
  } finally {
    await planned?.release()
  }
}

/** The value that the earlier holds would give the setting now. `undo` never starts a device whose end has passed. */
function valueToReturnTo({ was }: Setting, before: Hold[], time: number): Setting['was'] {
  return before.length === 0 || (was && stopsOrShuts(was)) ? was : valueAt(before, time)
}

/**
 * Restores the earlier holds and gives them. Call this before sending, so that a pump has its end before it restarts.
 */
function restoreHolds(record: ScheduleRecord, { commandId, toSend, orders, time }: Undoing): Hold[] {
  for (const run of record.runs) if (run.id === commandId) dropSteps(run)
  const isToBeSent = (hold: Hold): boolean => toSend.some((one) => slotOf(one) === slotOf(hold))
  // A setting that needs a command and gets none has been changed by a person, or is a door that must not open.
  const goesBack = (hold: Hold): boolean => !isToBeSent(hold) || orderFor(orders, hold) !== undefined
  const restored = holdsBefore(record, commandId)
    .filter((hold) => hold.endsAt > time && goesBack(hold))
    .map((hold): Hold =>
      isToBeSent(hold) ? { ...hold, unseen: true, sendingUntil: time + limits.sendingMs } : { ...hold },
    )
  // The command's own "off" stays until the device has confirmed that it is off.
  const staysForNow = (hold: Hold): boolean => isToBeSent(hold) && endsInAStop(hold)
  const own = record.holds.filter((hold) => isMadeBy(hold, commandId) && goesBack(hold) && !staysForNow(hold))
  dropHolds(record, [...own, ...record.holds.filter((hold) => restored.some((one) => isSameHold(one, hold)))])
  record.holds.unshift(...restored)
  return restored
}

function settleUndo(record: ScheduleRecord, { commandId, orders, time }: Undoing): void {
  for (const hold of [...record.holds]) {
    const order = orderFor(orders, hold)
    const isBack = order?.outcome !== undefined && isDone(order.outcome)
    if (isBack && isMadeBy(hold, commandId)) dropHolds(record, [hold])
    if (hold.sendingUntil !== time + limits.sendingMs || !order) continue
    delete hold.sendingUntil
    if (isBack && order.outcome!.status !== 'sent')
      Object.assign(hold, { unseen: undefined, reportedAt: order.lastReportedAt })
  }
}

function orderFor(orders: readonly Order[], hold: Hold): Order | undefined {
  return orders.find(({ settings }) => settings.some((one) => slotOf(one) === slotOf(hold)))
}

function isSameHold(one: Hold, other: Hold): boolean {
  return one.commandId === other.commandId && slotOf(one) === slotOf(other)
}
