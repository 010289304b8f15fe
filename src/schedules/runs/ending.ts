import { mention } from '../../home/devices/appliances.js'
import type { Order } from '../../home/control/order.js'
import { isChange, wayBack, type Restorable } from '../../home/control/undo/restore.js'
import { hasValue, slotOf, type Setting } from '../../home/control/plan/settings.js'
import type { CallResult } from '../../home/activity/call-results.js'
import { Attr, coverCodes, lockCodes, powerCodes, type Command } from '../../rogo/attributes.js'
import { statusOf } from './run.js'
import { limits, scheduleIn, type Book, type End, type Schedule } from '../schedule.js'
import { refuseUnfit } from '../requests/duration-rules.js'

type CallResults = readonly CallResult[]

const NOT_SENT = ['skipped', 'failed', 'denied', 'unsupported']
const IN_DOUBT = ['unconfirmed', 'offline']
const SEEN = ['confirmed', 'already']

/** The end of one run of a duration: stored before its start is sent, and settled when that is known to have left. */
export class Ending {
  /** What the start sets. Only these settings are the new end's own. */
  readonly #own: Restorable[] = []
  /** The ends that were there before, by schedule. */
  readonly #earlier = new Map<string, End>()
  #endsAt: number | undefined
  /** Appliances that will stay as they are, because their earlier state is not known. */
  readonly unknown: string[] = []

  constructor(private readonly durationMs: number) {}

  /** The earlier ends stay for now, so a crash leaves two ends and never none. */
  store(book: Book, schedule: Schedule, orders: readonly Order[]): void {
    refuseUnfit(orders)
    for (const { id, end } of book.schedules) if (end) this.#earlier.set(id, structuredClone(end))
    const earlier = [...this.#earlier.values()].flatMap(({ settings }) => settings)
    const running = new Map(earlier.map((setting) => [slotOf(setting), setting]))

    for (const { appliance, settings } of orders) {
      const own = settings.map((setting) => {
        const was = endOf(withFirstValue(setting, running.get(slotOf(setting))), appliance.door)
        return { ...setting, was, unseen: true }
      })
      if (own.some((one) => isChange(one) && !wayBack(one))) this.unknown.push(mention(appliance))
      this.#own.push(...own)
    }
    const kept = schedule.end?.settings.filter((one) => !this.#touches(one)) ?? []
    // A new duration replaces the device's old one as a whole.
    const inherited = [...running.values()].filter((one) => this.#touches(one) && !this.#ownFor(one))
    const settings = [...kept, ...inherited, ...this.#own.filter((one) => isChange(one) && wayBack(one))]
    const now = Date.now()
    const endsAt = (this.#endsAt = now + this.durationMs)
    schedule.end = { endsAt, tryAt: endsAt, startingUntil: now + limits.startingMs, settings }
  }

  /** Where the start was sent, the new end replaces the earlier ones. Elsewhere they stay, and it has nothing to do. */
  settle(book: Book, scheduleId: string, callResults: CallResults): Schedule | undefined {
    for (const { id, end } of book.schedules) {
      if (id !== scheduleId && end && end.endsAt === this.#earlier.get(id)?.endsAt)
        end.settings = end.settings.filter((one) => !this.#hasReplaced(one, callResults))
    }
    const schedule = scheduleIn(book, scheduleId)
    // The same request may have come again meanwhile, and the end is then that one's to settle.
    if (schedule?.end && schedule.end.endsAt === this.#endsAt)
      schedule.end = this.#settled(schedule.end, this.#earlier.get(scheduleId), callResults)
    return schedule
  }

  /** How many schedules of the book will have nothing left once this end has replaced theirs. */
  replaces({ schedules }: Book): number {
    return schedules.filter(({ start, end }) => !start && end?.settings.every((one) => this.#touches(one))).length
  }

  #settled({ endsAt, tryAt, settings }: End, earlier: End | undefined, callResults: CallResults): End | undefined {
    // At a time of its own: a replica may hold the earlier end's job, and be about to drop it.
    if (!this.#own.some((one) => this.#wasSent(one, callResults)))
      return earlier && { ...earlier, tryAt: Math.max(earlier.tryAt, Date.now()) + 1 }
    const sent = settings
      .filter((one) => this.#wasSent(one, callResults))
      .map((one) => (SEEN.includes(statusOf(one, callResults)) ? { ...one, unseen: undefined } : one))
    const left = earlier?.settings.filter((one) => !this.#wasSent(one, callResults)) ?? []
    return { endsAt, tryAt, settings: [...sent, ...left] }
  }

  /** An "off" that may never have arrived leaves the pump its earlier end. */
  #hasReplaced(earlier: Setting, callResults: CallResults): boolean {
    const own = this.#ownFor(earlier)
    const mayStillHold = own && !hasValue(own.set, earlier.set) && IN_DOUBT.includes(statusOf(earlier, callResults))
    return this.#wasSent(earlier, callResults) && !mayStillHold
  }

  #wasSent(setting: Setting, callResults: CallResults): boolean {
    return this.#touches(setting) && !NOT_SENT.includes(statusOf(setting, callResults))
  }

  #touches({ uuid, element }: Setting): boolean {
    return this.#own.some((one) => one.uuid === uuid && one.element === element)
  }

  /** What the start sets for the same attribute. */
  #ownFor(setting: Setting): Restorable | undefined {
    return this.#own.find((one) => slotOf(one) === slotOf(setting))
  }
}

/** "On for 15 minutes" ends off, even if it was on before. So does an open door end shut. */
function endOf({ set: [attr, value], was }: Setting, door: boolean): Command | undefined {
  if (attr === Attr.power && value === powerCodes.on) return [Attr.power, powerCodes.off]
  if (door && attr === Attr.lock) return [Attr.lock, lockCodes.lock]
  return door && attr === Attr.cover ? [Attr.cover, coverCodes.close] : was
}

/** The value to return to is the one before the first duration, unless a person has set another since. */
function withFirstValue(setting: Setting, running: Restorable | undefined): Setting {
  const stillRuns = running && (setting.was === undefined || hasValue(setting.was, running.set))
  return stillRuns ? { ...setting, was: running.was } : setting
}
