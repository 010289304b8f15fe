import { randomBytes } from 'node:crypto'
import type { BaseLogger } from 'pino'
import { now } from '../base/clock.js'
import type { Owner } from '../home/owner.js'
import { isOverLimit, within24Hours, withoutExcessWarnings } from './limits.js'
import type { NoticeMetrics } from './metrics.js'
import { dayOf, KEPT_DAYS, noticeOf, type NoticeLog, type StoredNotice } from './notice-log.js'
import { isSwitchedOff, type Delivery, type Notice, type NoticeContent } from './notice.js'
import { plainContent } from './plain-content.js'
import type { PushJobs } from './push/push-jobs.js'
import type { Recipient, Recipients } from './recipients.js'

export interface SendResult {
  /** Absent if the notice was not kept. */
  id?: string
  delivery: Delivery | 'switched_off' | 'over_limit'
}

interface Dependencies {
  recipients: Recipients
  noticeLog: NoticeLog
  pushJobs: PushJobs
  metrics: NoticeMetrics
  log: Pick<BaseLogger, 'error'>
}

/** How the rest of the gateway tells a householder something. */
export class Notices {
  constructor(
    /** The page that lists a householder's notices, and on which they sign a phone up. */
    readonly pageUrl: string,
    private readonly dependencies: Dependencies,
  ) {}

  /**
   * Keeps a notice and queues it for the user's phones. It never waits for a push service, and never rejects.
   * The same `onceKey` within 24 hours gives the first notice again, so a job that is repeated tells nobody twice.
   */
  async send(owner: Owner, content: NoticeContent, onceKey?: string): Promise<SendResult> {
    const { metrics, log } = this.dependencies
    const result = await this.#send(owner, content, onceKey).catch((err: unknown): SendResult => {
      log.error({ err, kind: content.kind, project: owner.projectId, user: owner.userId }, 'could not store a notice')
      return { delivery: 'failed' }
    })
    metrics.notices.inc({ kind: content.kind, outcome: result.delivery })
    if (result.delivery === 'over_limit' && content.kind === 'routine')
      await this.send(owner, { kind: 'limit_reached' })
    return result
  }

  /** The last 30 days, the newest first. It includes hidden devices, so assistants get `noticesForAssistant` of it. */
  async list(owner: Owner): Promise<Notice[]> {
    const { recipients, noticeLog } = this.dependencies
    return noticeLog.read(await recipients.read(owner))
  }

  /** What has become of each notice that is still kept, by its id. */
  async deliveries(owner: Owner): Promise<Map<string, Delivery>> {
    return new Map((await this.list(owner)).map(({ id, delivery }) => [id, delivery]))
  }

  async hasPhone(owner: Owner): Promise<boolean> {
    const { phones = [] } = (await this.dependencies.recipients.read(owner)) ?? {}
    return phones.length > 0
  }

  async removeAllPhones(owner: Owner): Promise<void> {
    await this.dependencies.recipients.removePhones(owner, () => true)
  }

  async #send(owner: Owner, content: NoticeContent, onceKey: string | undefined): Promise<SendResult> {
    const at = now()
    const recipient = await this.dependencies.recipients.update(owner, ({ days, switchedOff }) =>
      isSwitchedOff(content.kind, switchedOff) ? {} : { days: withDay(days, dayOf(at)) },
    )
    if (isSwitchedOff(content.kind, recipient.switchedOff)) return { delivery: 'switched_off' }

    const id = randomBytes(9).toString('base64url')
    const pushes = recipient.phones.map((phone) => ({
      phoneId: phone.id,
      status: 'queued' as const,
      tries: 0,
      dueAt: at,
    }))
    const kept = await this.#keep(recipient, { ...plainContent(content), id, at, onceKey, pushes })
    return kept ? { id: kept.id, delivery: noticeOf(kept).delivery } : { delivery: 'over_limit' }
  }

  /** Gives the notice, or the earlier one with its `onceKey`, or nothing if the user has had too many of its kind. */
  async #keep({ projectId, userId, logId }: Recipient, notice: StoredNotice): Promise<StoredNotice | undefined> {
    const { noticeLog, pushJobs } = this.dependencies
    const today = { logId, day: dayOf(notice.at) }
    const address = { ...today, noticeId: notice.id }
    const yesterday = (await noticeLog.day({ logId, day: today.day - 1 }))?.notices ?? []

    let kept = undefined as StoredNotice | undefined
    await noticeLog.update(today, async (stored) => {
      const notices = stored?.notices ?? []
      const recent = within24Hours([...yesterday, ...notices], notice.at)
      kept = recent.find(({ onceKey }) => onceKey !== undefined && onceKey === notice.onceKey)
      if (kept || isOverLimit(notice.kind, recent)) return { projectId, userId, notices }
      kept = notice
      if (notice.pushes.length > 0) await pushJobs.addFallback(address, notice.at)
      return { projectId, userId, notices: withoutExcessWarnings([...notices, notice]) }
    })
    if (kept === notice && notice.pushes.length > 0) await pushJobs.addFirst(address, notice.at)
    return kept
  }
}

function withDay(days: number[], today: number): number[] {
  return [...new Set([today, ...days])].filter((day) => day >= today - KEPT_DAYS).sort((a, b) => b - a)
}
