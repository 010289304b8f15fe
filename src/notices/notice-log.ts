import { now } from '../base/clock.js'
import { DAY, HOUR, SECOND } from '../base/time-words.js'
import type { Owner } from '../home/owner.js'
import { SealedRecords, type Storage } from '../store/sealed-records.js'
import type { Delivery, Notice, NoticeContent } from './notice.js'
import type { Recipient } from './recipients.js'

export const NOTICE_DAYS = 'notices:day'
export const KEPT_DAYS = 30
/** A notice that no push service has taken after this long is no longer pushed. */
export const PUSH_LIFETIME_MS = HOUR

/** How far the delivery of one notice to one phone has come. */
export interface Push {
  phoneId: string
  status: Exclude<Delivery, 'no_phone'>
  tries: number
  /** While it is queued: when it is next tried. */
  dueAt: number
}

export type StoredNotice = NoticeContent & { id: string; at: number; more?: number; onceKey?: string; pushes: Push[] }

/** One user's notices of one day, the oldest first. */
export interface NoticeDay extends Owner {
  notices: StoredNotice[]
}

export interface DayAddress {
  logId: string
  day: number
}

export function dayOf(instant: number): number {
  return Math.floor(instant / DAY)
}

/** The notices of the last 30 days. Each day has a sealed record of its own, so a new notice rewrites only that day. */
export class NoticeLog {
  readonly #records: SealedRecords<NoticeDay>

  constructor(storage: Storage) {
    this.#records = new SealedRecords(storage, NOTICE_DAYS)
  }

  day({ logId, day }: DayAddress): Promise<NoticeDay | undefined> {
    return this.#records.get(`${logId}.${day}`)
  }

  /** `change` may run more than once. */
  async update(
    { logId, day }: DayAddress,
    change: (stored: NoticeDay | undefined) => NoticeDay | undefined | Promise<NoticeDay>,
  ): Promise<void> {
    const secondsLeft = Math.ceil(((day + 1 + KEPT_DAYS) * DAY - now()) / SECOND)
    await this.#records.update(`${logId}.${day}`, change, Math.max(1, secondsLeft))
  }

  /** The newest first. */
  async read(recipient: Recipient | undefined): Promise<Notice[]> {
    if (!recipient) return []
    const days = await Promise.all(recipient.days.map((day) => this.day({ logId: recipient.logId, day })))
    return days
      .flatMap((day) => day?.notices.toReversed() ?? [])
      .filter(isKept)
      .map(noticeOf)
  }
}

export function isKept({ at }: StoredNotice): boolean {
  return at > now() - KEPT_DAYS * DAY
}

export function noticeOf(stored: StoredNotice): Notice {
  const { pushes, onceKey, ...notice } = stored
  return { ...notice, delivery: deliveryOf(stored) }
}

function deliveryOf({ at, pushes }: StoredNotice): Delivery {
  const has = (status: Push['status']): boolean => pushes.some((push) => push.status === status)
  if (pushes.length === 0) return 'no_phone'
  if (has('sent')) return 'sent'
  if (has('queued')) return now() < at + PUSH_LIFETIME_MS ? 'queued' : 'expired'
  return has('expired') ? 'expired' : 'failed'
}
