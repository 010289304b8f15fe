import { now } from '../../base/clock.js'
import type { Dependencies } from '../dependencies.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { followClocks } from '../routines/follow-clocks.js'
import { mergeOlderRecords } from '../storage/merge-older-records.js'
import { wakeTimeOf } from '../storage/wake-time.js'
import type { Work } from './due-work.js'
import type { Turn } from './prepare-round.js'
import type { StepReport } from './report.js'
import { Round } from './round.js'
import { sendChanges } from './send-changes.js'
import { sendNotices } from './send-notices.js'
import { sendScene } from './send-scene.js'

/** One job runs at most this many rounds, so that one busy user cannot occupy a replica. */
const MAX_ROUNDS = 40
/** Work that is still due when a job ends is taken up again after this long. */
const NEXT_JOB_DELAY_MS = 200

const senders: Record<Work['kind'], (round: Round, work: Work) => Promise<boolean>> = {
  change: sendChanges,
  scene: sendScene,
  notify: sendNotices,
}

/** Handles a `due` job. Throws only if the store fails, and the queue then delivers the job again. */
export async function runJob(dependencies: Dependencies, recordId: string, jobAt: number): Promise<void> {
  const { scheduleStore, projects } = dependencies
  const stored = await scheduleStore.get(recordId)
  if (!stored) return
  const project = stored.moving && projects.restore(stored.projectId, stored.apiKey)
  if (project) return mergeOlderRecords(dependencies, { project, userId: stored.userId })
  const { record } = await runDue(dependencies, stored, { jobAt })
  await scheduleStore.jobs.wake(recordId, Math.max(wakeTimeOf(record), now() + NEXT_JOB_DELAY_MS))
}

/** Sends what is due in one user's record, a round at a time. Gives the record as it is afterwards. */
export async function runDue(
  dependencies: Dependencies,
  stored: ScheduleRecord,
  who: Omit<Turn, 'time'>,
): Promise<{ record: ScheduleRecord; reported: StepReport[] }> {
  let record = stored
  let hasCloudFailed = false
  const reported: StepReport[] = []
  for (let count = 0; count < MAX_ROUNDS && (count === 0 || who.runId || wakeTimeOf(record) <= now()); count++) {
    const round = await Round.begin(dependencies, record, { ...who, time: now() }, hasCloudFailed)
    const { work, unattended } = round
    if (!work) await round.commit(() => undefined)
    else if (!(await senders[work.kind](round, work))) hasCloudFailed = true
    await round.finish()
    reported.push(...round.reported)
    const isUnchanged = JSON.stringify(round.record) === JSON.stringify(record)
    record = round.record
    if (!work && isUnchanged) break
    // A step has read the profile, whose offset may have changed.
    if (unattended && work?.kind !== 'notify' && work?.steps.length && !hasCloudFailed)
      record = await followClocks(dependencies, unattended.home, record)
  }
  return { record, reported }
}
