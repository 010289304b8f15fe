import { now } from '../../base/clock.js'
import { keyName } from '../../store/sealed-records.js'
import { unattendedHome, type Dependencies, type UnattendedHome } from '../dependencies.js'
import { limits } from '../limits.js'
import type { Claim } from '../model/hold.js'
import { routineOf, type ScheduleRecord } from '../model/schedule-record.js'
import { pauseOrphans } from '../routines/connections.js'
import { wakeTimeOf } from '../storage/wake-time.js'
import { conditionsToCheck, type RunChecks } from './begin-run.js'
import { fingerprintOf, nextWork, type Work } from './due-work.js'
import { needsCheck, prepare, runsToBegin, type Reports, type Turn } from './prepare-round.js'
import { reportEnd, reportSteps, type Report, type StepReport } from './report.js'

/** How long to remember that a step was reported. A stalled replica is expected to continue within this time. */
const REPORTED_SECONDS = 3600

/**
 * One piece of a user's due work. A round plans from a copy of the record. It then claims the work in one write, which
 * checks that the work has not changed. So a cancelled step is never sent, and no two replicas send the same step.
 */
export class Round {
  readonly work: Work | undefined
  /** The steps that this round has reported. */
  readonly reported: StepReport[] = []
  /** The reports of `commit` may need the cloud for the devices' names, so no command waits for them. */
  readonly #reporting: Promise<void>[] = []

  private constructor(
    readonly dependencies: Dependencies,
    /** The record as it was last read or written. */
    public record: ScheduleRecord,
    readonly turn: Turn,
    readonly unattended: UnattendedHome | undefined,
    private readonly checks: RunChecks,
    private readonly endsOnly: boolean,
  ) {
    const copy = JSON.parse(JSON.stringify(record)) as ScheduleRecord
    prepare(copy, turn, checks)
    this.work = nextWork(copy, turn, endsOnly)
  }

  static async begin(
    dependencies: Dependencies,
    record: ScheduleRecord,
    turn: Turn,
    endsOnly: boolean,
  ): Promise<Round> {
    const unattended = unattendedHome(dependencies, record)
    const checks = await checkRuns(dependencies, record, turn, unattended)
    return new Round(dependencies, record, turn, unattended, checks, endsOnly)
  }

  /**
   * Stores the work that needs no command. Then runs `change` if the planned work is still the same, or gives
   * undefined.
   */
  async commit<Result>(change: (record: ScheduleRecord, work: Work) => Result): Promise<Result | undefined> {
    const { dependencies, turn } = this
    // A slow cloud leaves time for a connection to end.
    if (this.work?.steps.length) await pauseOrphans(dependencies, this.record)
    const { record, result } = await dependencies.scheduleStore.update(
      this.record,
      (stored) => {
        if (stored.moving) return { reports: { steps: [], ends: [] } }
        const reports = prepare(stored, turn, this.checks)
        const work = nextWork(stored, turn, this.endsOnly)
        const isInTime = work?.steps.every(({ pending }) => now() - pending.dueAt <= limits.latenessMs)
        const isSame = work && isInTime && fingerprintOf(work) === fingerprintOf(this.work)
        return { reports, changed: isSame ? change(stored, work) : undefined }
      },
      { byJob: turn.jobAt !== undefined },
    )
    this.record = record
    this.#reporting.push(this.report(result.reports))
    return result.changed
  }

  /** Like `commit`, for work that is about to be sent. Whatever else falls due meanwhile gets a job of its own. */
  async claim<Result>(
    change: (record: ScheduleRecord, work: Work, claim: Claim) => Result,
  ): Promise<Result | undefined> {
    const claim = { until: now() + limits.sendingMs, jobAt: this.turn.jobAt }
    const result = await this.commit((record, work) => change(record, work, claim))
    const { scheduleStore } = this.dependencies
    const wakeAt = wakeTimeOf(this.record)
    if (result !== undefined && wakeAt < claim.until)
      await scheduleStore.jobs.wake(scheduleStore.idOf(this.record), Math.max(wakeAt, now() + 1)).catch(() => undefined)
    return result
  }

  /** Stores the outcome of the work, and then reports it. */
  async settle(change: (record: ScheduleRecord) => Reports): Promise<void> {
    const options = { byJob: this.turn.jobAt !== undefined }
    const { record, result } = await this.dependencies.scheduleStore.updateWithRetries(this.record, change, options)
    this.record = record
    await this.report(result)
  }

  async report({ steps, ends }: Reports): Promise<void> {
    const { dependencies, record } = this
    const home = this.unattended?.home
    const at = this.turn.time
    this.reported.push(...steps)
    for (const report of ends)
      if (await this.#isOursToWrite(report)) await reportEnd(dependencies, record, home, { ...report, at })
    for (const report of steps)
      if (await this.#isOursToWrite(report)) await reportSteps(dependencies, record, home, { ...report, at })
  }

  /** Each step and each try of an end has one audit line. Of two replicas that would write it, the first does. */
  async #isOursToWrite({ onceKey }: Report): Promise<boolean> {
    if (onceKey === undefined) return true
    const { scheduleStore } = this.dependencies
    const key = keyName(scheduleStore.storage, 'routines:reported', scheduleStore.idOf(this.record), onceKey)
    return scheduleStore.storage.store.create(key, '1', REPORTED_SECONDS).catch(() => true)
  }

  async finish(): Promise<void> {
    await Promise.all(this.#reporting)
  }
}

async function checkRuns(
  { books }: Dependencies,
  record: ScheduleRecord,
  turn: Turn,
  unattended: UnattendedHome | undefined,
): Promise<RunChecks> {
  const runs = runsToBegin(record, turn).filter((run) => needsCheck(routineOf(record, run)))
  const takenElsewhere = new Set<string>()
  for (const run of runs.filter((one) => routineOf(record, one).upgraded && !one.requested))
    if (!(await books.claim(record, run.routineId, run.start.at))) takenElsewhere.add(run.id)

  const sources = runs.flatMap((run) => conditionsToCheck(routineOf(record, run))).map(({ source }) => source)
  const reading = sources.length > 0 ? unattended?.home.unattended.read(sources) : undefined
  // A condition that cannot be read is unknown.
  const readings = await reading?.then((quick) => quick.checked()).catch(() => undefined)
  return { runIds: new Set(runs.map(({ id }) => id)), readings, takenElsewhere }
}
