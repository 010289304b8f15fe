import type { BaseLogger } from 'pino'
import { now } from '../../base/clock.js'
import { MINUTE, SECOND } from '../../base/time-words.js'
import type { Owner } from '../../home/owner.js'
import type { NoticeMetrics } from '../metrics.js'
import { noticeOf, PUSH_LIFETIME_MS, type NoticeLog, type Push, type StoredNotice } from '../notice-log.js'
import type { Phone } from '../phone.js'
import { cut } from '../plain-content.js'
import type { Recipients } from '../recipients.js'
import { noticeInWords } from '../wording.js'
import { PUSH_TIMEOUT_MS, type PushAnswer, type PushClient, type PushMessage } from './push-client.js'
import type { NoticeAddress, PushJobs } from './push-jobs.js'

/** While one replica tries a push, the others leave it alone for this long. If that replica dies, they then take over. */
const CLAIM_MS = PUSH_TIMEOUT_MS + 2 * SECOND
const FIRST_BACKOFF_MS = 2 * SECOND
const LONGEST_BACKOFF_MS = 5 * MINUTE
/** A push service takes 4,096 bytes, and a character takes up to four. */
const MAX_BODY = 800

export interface DeliveryDependencies {
  recipients: Recipients
  noticeLog: NoticeLog
  pushJobs: PushJobs
  client: PushClient
  metrics: NoticeMetrics
  log: Pick<BaseLogger, 'warn'>
}

interface FoundNotice {
  owner: Owner
  notice: StoredNotice
}

/** Runs one job: pushes a notice to each phone that is due, and adds a job for what is then still queued. */
export async function deliver(dependencies: DeliveryDependencies, address: NoticeAddress): Promise<void> {
  const { noticeLog, pushJobs } = dependencies
  let claimed: Push[] = []
  const found = await changePushes(noticeLog, address, (pushes) => {
    claimed = pushes.filter(({ status, dueAt }) => status === 'queued' && dueAt <= now())
    for (const push of claimed) Object.assign(push, { tries: push.tries + 1, dueAt: now() + CLAIM_MS })
  })
  if (!found) return

  // Each phone's result is stored as it comes, so that one slow service holds back no other phone.
  await Promise.all(
    claimed.map(async (push) => {
      const result = await tryPush(dependencies, found, push)
      await changePushes(noticeLog, address, (pushes) => {
        const stored = pushes.find(({ phoneId, status }) => phoneId === push.phoneId && status !== 'sent')
        if (stored) Object.assign(stored, result)
      })
      if (result.status === 'queued') await pushJobs.add(address, result.dueAt)
    }),
  )
  // The replica that claimed one of the others may have died before it added the next job.
  const others = found.notice.pushes.filter((push) => push.status === 'queued' && !claimed.includes(push))
  await Promise.all(others.map(({ dueAt }) => pushJobs.add(address, dueAt)))
}

/** Gives nothing if the notice is gone, or was never stored. */
async function changePushes(
  noticeLog: NoticeLog,
  address: NoticeAddress,
  change: (pushes: Push[]) => void,
): Promise<FoundNotice | undefined> {
  let found: FoundNotice | undefined
  await noticeLog.update(address, (day) => {
    const notice = day?.notices.find(({ id }) => id === address.noticeId)
    if (notice) change(notice.pushes)
    found = day && notice && { owner: { projectId: day.projectId, userId: day.userId }, notice }
    return day
  })
  return found
}

/** Gives the push as it stands afterwards. */
async function tryPush(dependencies: DeliveryDependencies, { owner, notice }: FoundNotice, push: Push): Promise<Push> {
  const { recipients, client, metrics, log } = dependencies
  const phone = (await recipients.read(owner))?.phones.find(({ id }) => id === push.phoneId)
  if (!phone) return { ...push, status: 'failed' }

  const expiresAt = notice.at + PUSH_LIFETIME_MS
  const answer: PushAnswer =
    now() < expiresAt
      ? await client.push(phone, messageFor(phone, notice), expiresAt)
      : { outcome: 'retry', reason: 'an hour has passed' }
  const dueAt = now() + Math.max(backoffAfter(push.tries), answer.retryAfterMs ?? 0)
  const outcome = answer.outcome === 'retry' && dueAt >= expiresAt ? 'expired' : answer.outcome

  metrics.pushes.inc({ outcome })
  if (outcome !== 'sent') {
    const who = { project: owner.projectId, user: owner.userId, phone: phone.id }
    log.warn({ ...who, outcome, reason: answer.reason, tries: push.tries }, 'a push service did not take a notice')
  }
  if (outcome === 'gone') await recipients.removePhones(owner, ({ id }) => id === phone.id)
  if (outcome === 'retry') return { ...push, dueAt }
  return { ...push, status: outcome === 'gone' || outcome === 'refused' ? 'failed' : outcome }
}

/** Up to a quarter is added at random, so that the pushes of one outage do not all come back together. */
function backoffAfter(tries: number): number {
  return Math.round(Math.min(FIRST_BACKOFF_MS * 2 ** (tries - 1), LONGEST_BACKOFF_MS) * (1 + Math.random() / 4))
}

function messageFor({ language }: Phone, notice: StoredNotice): PushMessage {
  const { title, lines } = noticeInWords(noticeOf(notice), language)
  return { id: notice.id, at: notice.at, title, body: cut(lines.join('\n'), MAX_BODY) }
}
