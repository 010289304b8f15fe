import { SECOND } from '../../base/time-words.js'
import type { JobQueue } from '../../queue/job-queue.js'
import type { DayAddress } from '../notice-log.js'

const FALLBACK_DELAY_MS = 10 * SECOND

export interface NoticeAddress extends DayAddress {
  noticeId: string
}

export function addressOfJob(jobId: string): NoticeAddress {
  const [logId = '', day, noticeId = ''] = jobId.split('.')
  return { logId, day: Number(day), noticeId }
}

/** The jobs that push notices. A job says only which notice to look at, so one too many does no harm. */
export class PushJobs {
  constructor(private readonly queue: Pick<JobQueue, 'add'>) {}

  add({ logId, day, noticeId }: NoticeAddress, dueAt: number): Promise<void> {
    return this.queue.add(`${logId}.${day}.${noticeId}`, dueAt)
  }

  /** Added before the notice is stored, so that a crash right after storing it cannot leave it without a job. */
  addFallback(address: NoticeAddress, createdAt: number): Promise<void> {
    return this.add(address, createdAt + FALLBACK_DELAY_MS)
  }

  /** Added once the notice is stored. If that fails, the fallback job pushes the notice a little later. */
  addFirst(address: NoticeAddress, createdAt: number): Promise<void> {
    return this.add(address, createdAt).catch(() => undefined)
  }
}
