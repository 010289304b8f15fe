import { MINUTE, SECOND } from '../../base/time-words.js'
import type { CallResult } from '../../home/activity/call-results.js'
import type { CommandBatch } from '../../home/control/batch.js'
import { callResultOf } from '../../home/control/planned-command.js'
import { isDone, senderOf, type Order } from '../../home/control/order.js'
import type { Target } from '../../home/control/plan/plan-targets.js'
import { hasValue, slotOf } from '../../home/control/plan/settings.js'
import { includesElement, partOf } from '../../home/control/select/stored-targets.js'
import { isStillOurs } from '../../home/control/undo/restore.js'
import type { DueEnd } from '../holds/due-ends.js'
import { asRestorable, dropHolds, holdsOn, lastSeenAt, retireHolds } from '../holds/setting-holds.js'
import { groupBy } from '../../base/group-by.js'
import { limits } from '../limits.js'
import type { Claim, Hold } from '../model/hold.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { passChainOn } from '../triggers/loops.js'
import { heldTargets, withTryKey, type EndOutcome, type EndReport } from './report.js'

/** The householder is told of an end that has gone unconfirmed for this long. */
export const NOTICE_AFTER_MS = 2 * MINUTE
/** For how long an end has been tried, and how far apart its tries then begin. */
const PAUSES: [upToMs: number, pauseMs: number][] = [
  [30 * SECOND, 5 * SECOND],
  [30 * MINUTE, 25 * SECOND],
  [Infinity, 5 * MINUTE],
]
/** From the best to the worst. */
const OUTCOMES: EndOutcome[] = ['ok', 'failed', 'retrying', 'abandoned']

/** One try of one setting's end. */
export interface EndTry extends DueEnd {
  triedAt: number
  /** The order or the refusal for its appliance. */
  target?: Target
  /** Whether the setting still has the gateway's value. Undefined if that cannot be told. */
  isOurs: boolean | undefined
  /** Why the devices could not even be read. */
  error?: unknown
}

/** By device, the newest report that its holds have seen. */
export function seenTimesOf(holds: readonly Hold[]): Map<string, number> {
  return new Map(groupBy(holds, ({ uuid }) => uuid).map((some) => [some[0]!.uuid, lastSeenAt(some) ?? 0]))
}

export function planEnds(batch: CommandBatch, ends: DueEnd[], triedAt: number): EndTry[] {
  const settings = ends.map(({ holds, value }) => asRestorable(holds, value))
  const { targets } = batch.planPutBack(settings)
  return ends.map((end, index) => {
    const setting = settings[index]!
    const known = batch.knownOf({ uuid: setting.uuid, elements: [setting.element] })
    const target = targets.find(({ appliance }) => includesElement(partOf(appliance), setting))
    // A device that is no longer the user's has no holds.
    return { ...end, triedAt, target, isOurs: known ? isStillOurs(setting, known) : false }
  })
}

/** `stored` are the same ends in the record that is being written. */
export function claimEnds(record: ScheduleRecord, tries: EndTry[], stored: DueEnd[], claim: Claim | undefined): void {
  for (const [index, { holds, ended }] of stored.entries()) {
    const { triedAt } = tries[index]!
    const order = orderOf(tries[index]!)
    for (const hold of ended) hold.tries = { firstAt: triedAt, nextAt: triedAt, ...hold.tries, claim }
    if (!order) continue
    // Until the device confirms, it may have the old value or the new one.
    holds.at(-1)!.unseen = true
    passChainOn(record, [order], ended.at(-1)!.chain)
  }
}

/**
 * Drops the holds that a person has overridden. Call this before the due steps get their holds, which must return to
 * the person's value.
 */
export function dropHoldsChangedByHand(record: ScheduleRecord, tries: EndTry[]): void {
  for (const tried of tries.filter(isChangedByHand)) dropHolds(record, sameHolds(record, tried.holds))
}

/** Retires the ends that are done, and gives the others their next try. Gives one report for each schedule. */
export function settleEnds(record: ScheduleRecord, tries: EndTry[], claim: Claim | undefined): EndReport[] {
  const isTakenOver = ({ tries: stored }: Hold): boolean => stored?.claim?.until !== claim?.until
  const isStillClaimed = tries.every(({ ended }) => sameHolds(record, ended).some((hold) => !isTakenOver(hold)))
  for (const tried of tries.filter(({ ended }) => !sameHolds(record, ended).some(isTakenOver))) settleEnd(record, tried)
  return reportsOf(tries).map((report) => (isStillClaimed || !claim ? report : withTryKey(report, claim)))
}

export function reportsOf(tries: EndTry[]): EndReport[] {
  const each = tries.flatMap((tried) => tried.ended.map((hold) => ({ tried, hold })))
  return groupBy(each, ({ hold }) => hold.scheduleId).map((some) => {
    const outcome = OUTCOMES[Math.max(...some.map(({ tried }) => OUTCOMES.indexOf(outcomeOf(tried))))]!
    const holds = some.map(({ hold }) => hold)
    const targets = some.map(({ tried, hold }) => targetOf(tried, hold))
    const byDevice = groupBy(targets, ({ uuid, element }) => `${uuid}:${element}`)
    return {
      holds,
      outcome,
      targets: byDevice.map((same) => same.find(({ status }) => status !== 'skipped') ?? same[0]!),
      error: some[0]!.tried.error,
      isNews: outcome !== 'retrying' || holds.some(({ tries: earlier }) => !earlier),
    }
  })
}

export function outcomeOf(tried: EndTry): EndOutcome {
  const { target, isOurs } = tried
  const order = orderOf(tried)
  const again = triedForMs(tried) < limits.tryingMs ? 'retrying' : 'abandoned'
  if (order) return isDone(senderOf(order, tried.holds[0]!).outcome!) ? 'ok' : again
  if (isOurs === false) return 'ok'
  if (target && 'reason' in target) return ['denied', 'unsupported'].includes(target.status) ? 'failed' : again
  return isOurs ? 'ok' : again
}

export function triedForMs({ ended, triedAt }: EndTry): number {
  return triedAt - Math.min(...ended.map(({ tries }) => tries?.firstAt ?? triedAt))
}

export function pauseAfter(triedMs: number): number {
  return PAUSES.find(([upToMs]) => triedMs < upToMs)![1]
}

function settleEnd(record: ScheduleRecord, tried: EndTry): void {
  const ended = sameHolds(record, tried.ended)
  const order = orderOf(tried)
  if (isChangedByHand(tried)) return dropHolds(record, sameHolds(record, tried.holds))
  if (outcomeOf(tried) === 'retrying') {
    const triedMs = triedForMs(tried)
    const noticed = triedMs >= NOTICE_AFTER_MS ? true : undefined
    const nextAt = tried.triedAt + Math.min(pauseAfter(triedMs), noticed ? Infinity : NOTICE_AFTER_MS - triedMs)
    for (const hold of ended) hold.tries = { firstAt: hold.tries!.firstAt, nextAt, noticed }
    return
  }
  const resumed = sameHolds(record, tried.holds).findLast((hold) => !ended.includes(hold))
  const isSeen = order?.outcome?.status === 'confirmed' || order?.outcome?.status === 'already'
  if (resumed && isSeen) Object.assign(resumed, { unseen: undefined, reportedAt: order.lastReportedAt })
  retireHolds(record, ended)
}

function isChangedByHand(tried: EndTry): boolean {
  return tried.isOurs === false && !orderOf(tried)
}

/** The order that carries the end's setting, if there is one. */
function orderOf({ target, holds }: EndTry): Order | undefined {
  const carries = (order: Order): boolean => order.settings.some((one) => slotOf(one) === slotOf(holds[0]!))
  return target && 'commands' in target && carries(target) ? target : undefined
}

function targetOf(tried: EndTry, hold: Hold): CallResult {
  const order = orderOf(tried)
  if (!order) {
    const isRefused = tried.target && 'reason' in tried.target && tried.isOurs !== false
    return isRefused
      ? callResultOf(tried.target!)
      : heldTargets([hold], outcomeOf(tried) === 'ok' ? 'skipped' : 'failed')[0]!
  }
  const sent = senderOf(order, hold).settings.find((one) => slotOf(one) === slotOf(hold))!
  const isOverridden = senderOf(order, hold) !== order && !hasValue(sent.set, tried.value)
  return { ...callResultOf(order), ...(isOverridden && order.commands.length === 0 && { status: 'skipped' }) }
}

/** The stored holds that some copies stand for. */
function sameHolds(record: ScheduleRecord, copies: Hold[]): Hold[] {
  const isCopyOf = (hold: Hold, copy: Hold): boolean =>
    copy.commandId === hold.commandId && copy.sendingUntil === hold.sendingUntil
  return holdsOn(record.holds, copies[0]!).filter((hold) => copies.some((copy) => isCopyOf(hold, copy)))
}
