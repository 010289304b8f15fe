import { mention } from '../home/appliances.js'
import { isSecuring, mayOpenDoor } from '../home/control/doors.js'
import { MAX_TARGETS, type Order } from '../home/control/order.js'
import { isChange, wayBack, type Restorable } from '../home/control/restore.js'
import { aimsOf, holds, slotOf, type Setting } from '../home/control/settings.js'
import type { JournalEntry } from '../home/household.js'
import { invalid } from '../home/wording.js'
import { Attr, coverCodes, lockCodes, powerCodes, type Command } from '../rogo/attributes.js'
import type { Book, End, Schedule } from './schedule.js'

/** What cannot be done for a while only, and why. */
const unfit: [applies: (order: Order) => boolean, why: string][] = [
  [
    ({ appliance, steps }) => appliance.door && steps.some(({ command }) => isSecuring(command)),
    'is a door, and no door opens later. So locking or closing it takes no duration',
  ],
  [
    ({ appliance, steps }) =>
      steps.some((step) => !shutsAfterwards(step.command) && mayOpenDoor(appliance.siblings, [step])),
    'is a door, and putting it back could open it later. So it takes no duration',
  ],
  [
    ({ appliance, settings }) =>
      appliance.infrared && settings.some((one) => one.set[0] !== Attr.power && isChange(one)),
    'is infrared, and takes a duration for power only',
  ],
  [({ steps }) => steps.some((step) => aimsOf(step).length === 0), 'gets a key, which cannot be taken back'],
  [
    ({ untracked }) => Boolean(untracked),
    'gets a step of the scene that waits, reverses or toggles, which cannot be put back',
  ],
]

/** "On for 15 minutes" ends off, even if it was on before. So does an open door end shut. */
function endOf({ set: [attr, value], was }: Setting, door: boolean): Command | undefined {
  if (attr === Attr.power && value === powerCodes.on) return [Attr.power, powerCodes.off]
  if (door && attr === Attr.lock) return [Attr.lock, lockCodes.lock]
  return door && attr === Attr.cover ? [Attr.cover, coverCodes.close] : was
}

function shutsAfterwards([attr]: Command): boolean {
  return attr === Attr.lock || attr === Attr.cover
}

export function refuseUnfit(orders: readonly Order[]): void {
  if (orders.length > MAX_TARGETS)
    throw invalid(`A duration takes at most ${MAX_TARGETS} targets, and that is ${orders.length}.`)
  for (const order of orders) {
    const why = unfit.find(([applies]) => applies(order))?.[1]
    if (why) throw invalid(`${mention(order.appliance)} ${why}.`)
  }
}

/** The end of one run of a duration: stored before its start is sent, and settled when that is known to have left. */
export class Ending {
  /** What the start sets. Only these settings are the new end's own. */
  #own: Restorable[] = []
  /** The ends that were there before, by schedule. */
  #earlier = new Map<string, End>()
  /** Appliances that will stay as they are, because their earlier state is not known. */
  readonly unknown: string[] = []

  constructor(private readonly durationMs: number) {}

  /** The earlier ends stay for now, so a crash leaves two ends and never none. */
  store(book: Book, schedule: Schedule, orders: readonly Order[]): void {
    refuseUnfit(orders)
    this.#earlier = new Map(book.schedules.flatMap(({ id, end }) => (end ? [[id, structuredClone(end)] as const] : [])))
    const running = new Map(
      [...this.#earlier.values()].flatMap(({ settings }) => settings.map((one) => [slotOf(one), one] as const)),
    )

    for (const { appliance, settings } of orders) {
      const own = settings.map((one) => ({
        ...one,
        was: endOf(withFirstValue(one, running.get(slotOf(one))), appliance.door),
        unseen: true,
      }))
      if (own.some((one) => isChange(one) && !wayBack(one))) this.unknown.push(mention(appliance))
      this.#own.push(...own)
    }
    // A new duration replaces the device's old one as a whole.
    const taken = [...running.values()].filter(
      (one) => this.#touches(one) && !this.#own.some((own) => slotOf(own) === slotOf(one)),
    )
    const kept = schedule.end?.settings.filter((one) => !this.#touches(one)) ?? []
    const endsAt = Date.now() + this.durationMs
    const settings = [...kept, ...taken, ...this.#own.filter((one) => isChange(one) && wayBack(one))]
    schedule.end = { endsAt, tryAt: endsAt, settings }
  }

  /** Where the start was sent, the new end replaces the earlier ones. Elsewhere they stay, and it has nothing to do. */
  settle(book: Book, scheduleId: string, journal: readonly JournalEntry[]): void {
    const statusOf = ({ uuid, element }: Setting): string =>
      journal.findLast((entry) => entry.uuid === uuid && (entry.element ?? element) === element)?.status ?? 'failed'
    const wasSent = (setting: Setting): boolean =>
      this.#touches(setting) && !['failed', 'denied', 'unsupported'].includes(statusOf(setting))

    for (const schedule of book.schedules) {
      const { id, end } = schedule
      const earlier = this.#earlier.get(id)
      if (id !== scheduleId) {
        if (end && earlier?.endsAt === end.endsAt) end.settings = end.settings.filter((one) => !wasSent(one))
      } else if (!this.#own.some(wasSent)) schedule.end = earlier
      else if (end) {
        const seen = (one: Restorable): Restorable =>
          ['confirmed', 'already'].includes(statusOf(one)) ? { ...one, unseen: undefined } : one
        end.settings = [
          ...end.settings.filter(wasSent).map(seen),
          ...(earlier?.settings.filter((one) => !wasSent(one)) ?? []),
        ]
      }
    }
  }

  /** How many schedules of the book will have nothing left once this end has replaced theirs. */
  replaces({ schedules }: Book): number {
    return schedules.filter(({ start, end }) => !start && end?.settings.every((one) => this.#touches(one))).length
  }

  #touches({ uuid, element }: Setting): boolean {
    return this.#own.some((one) => one.uuid === uuid && one.element === element)
  }
}

/** The value to return to is the one before the first duration, unless a person has set another since. */
function withFirstValue(setting: Setting, running: Restorable | undefined): Setting {
  const stillRuns = running && (setting.was === undefined || holds(setting.was, running.set))
  return stillRuns ? { ...setting, was: running.was } : setting
}
