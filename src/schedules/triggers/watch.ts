import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { MINUTE, SECOND } from '../../base/time-words.js'
import type { History } from '../../history/history.js'
import type { PartReadings } from '../../home/state/part-readings.js'
import { unattendedHome, type Dependencies, type UnattendedHome } from '../dependencies.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { noticeRoutine, pauseOrphans } from '../routines/connections.js'
import { reportSteps } from '../runs/report.js'
import { FAST_POLL_INTERVAL_MS } from '../storage/schedule-jobs.js'
import { applyPoll, type Stopped } from './apply-poll.js'
import { conditionsToRead, nextPollTimes, runsWithUntil } from './what-to-watch.js'

/** After a 429, a project gets no extra readings for this long. */
const BACK_OFF_MS = MINUTE
const BOOKING_KEPT_MS = 5 * SECOND

export interface WatchOptions {
  history: Pick<History, 'noteReading'>
  /** The limit for all replicas together. */
  extraReadsPerSecond: number
}

/** Reads the homes whose routines wait for a condition. */
export class Watch {
  /** By project, on this replica: until when the cloud wants no reading at all, and no extra one. */
  readonly #backOffs = new Map<string, { all: number; extra: number }>()

  constructor(
    private readonly dependencies: Dependencies,
    private readonly options: WatchOptions,
  ) {}

  /** Polls all of a user's conditions once. Queues the next poll even if this one fails. */
  async poll(recordId: string, dueAt: number): Promise<void> {
    const stored = await this.dependencies.scheduleStore.get(recordId)
    if (!stored) return
    const record = await this.#poll(recordId, stored, dueAt).catch((err: unknown) => {
      this.dependencies.log.error(
        { err, project: stored.projectId, user: stored.userId },
        'triggers could not be checked',
      )
      return stored
    })
    await this.#queueNextPoll(recordId, record)
  }

  async #poll(recordId: string, stored: ScheduleRecord, dueAt: number): Promise<ScheduleRecord> {
    const { scheduleStore } = this.dependencies
    const record = await pauseOrphans(this.dependencies, stored)
    const unattended = unattendedHome(this.dependencies, record)
    if (!unattended) return record
    const quick = await this.#read(unattended, record)
    const time = now()

    // Most polls show nothing new, and end here with one request to the cloud and no write.
    const trial = structuredClone(record)
    applyPoll(trial, { readings: quick, time, dueAt })
    const isRegular = scheduleStore.jobs.nextTick(recordId, scheduleStore.jobs.watchIntervalMs, dueAt - 1) === dueAt
    if (JSON.stringify(trial) === JSON.stringify(record) && !(isRegular && isCounting(record))) return record

    const readings = quick && (await this.#orUnknown(record, quick.checked()))
    const updated = await scheduleStore.update(record, (latest) => applyPoll(latest, { readings, time, dueAt }))
    for (const stopped of updated.result) await this.#tell(unattended, updated.record, stopped, time)
    return updated.record
  }

  async #read({ project, home }: UnattendedHome, record: ScheduleRecord): Promise<PartReadings | undefined> {
    const sources = conditionsToRead(record, now()).map(({ source }) => source)
    if (sources.length === 0 || now() < (this.#backOffs.get(record.projectId)?.all ?? 0)) return undefined
    const readings = await this.#orUnknown(record, home.unattended.read(sources))
    // A slow write of the history must not hold up a light.
    for (const [locationId, reports] of readings?.reports ?? [])
      void this.options.history.noteReading({ project, userId: record.userId }, locationId, reports, now())
    return readings
  }

  /** If the cloud cannot be read, the state is unknown. No change is lost, since the next poll finds it. */
  async #orUnknown({ projectId }: ScheduleRecord, reading: Promise<PartReadings>): Promise<PartReadings | undefined> {
    try {
      return await reading
    } catch (error) {
      if (!(error instanceof GatewayError) || error.code === 'store_unavailable') throw error
      const waitMs = Math.min((error.retryAfterSeconds ?? 0) * SECOND, BACK_OFF_MS)
      if (error.code === 'rate_limited')
        this.#backOffs.set(projectId, { all: now() + waitMs, extra: now() + BACK_OFF_MS })
      return undefined
    }
  }

  async #tell(
    { home }: UnattendedHome,
    record: ScheduleRecord,
    { routine, reason }: Stopped,
    time: number,
  ): Promise<void> {
    const steps = routine.steps.map((step, index) => ({ step, index, dueAt: time }))
    if (reason === 'too_many_runs')
      await reportSteps(this.dependencies, record, home, { routine, steps, outcome: 'capped' })
    if (reason === 'loop')
      await reportSteps(this.dependencies, record, home, {
        routine,
        steps,
        outcome: 'skipped',
        reason: { code: 'loop' },
      })
    const kind = reason === 'loop' ? 'routine_paused' : 'routine_stopped'
    const onceKey = reason === 'too_many_runs' ? `${routine.id} capped` : undefined
    await this.dependencies.notices?.send(record, { kind, routines: [noticeRoutine(routine)], reason }, onceKey)
  }

  async #queueNextPoll(recordId: string, record: ScheduleRecord): Promise<void> {
    const { jobs } = this.dependencies.scheduleStore
    const time = now()
    const { isReading, needsFastPolls, at } = nextPollTimes(record, time)
    const regularAt = Math.min(at, isReading ? jobs.nextTick(recordId, jobs.watchIntervalMs) : Infinity)
    const extraAt = jobs.nextTick(recordId, FAST_POLL_INTERVAL_MS)
    const wantsExtra =
      needsFastPolls && extraAt < regularAt && time >= (this.#backOffs.get(record.projectId)?.extra ?? 0)
    await jobs.poll(recordId, wantsExtra && (await this.#bookExtraRead(extraAt)) ? extraAt : regularAt)
  }

  /** The replicas share one count for each second. */
  async #bookExtraRead(time: number): Promise<boolean> {
    const { store } = this.dependencies.scheduleStore.storage
    const { count } = await store.increment(`routines:extra-reads:${Math.floor(time / SECOND)}`, BOOKING_KEPT_MS)
    return count <= this.options.extraReadsPerSecond
  }
}

/** Time in which a device is offline must not count, so a running count needs to know who is online. */
function isCounting(record: ScheduleRecord): boolean {
  const states = [...record.routines, ...runsWithUntil(record).map(({ until }) => until!)].flatMap(
    ({ watched = [] }) => watched,
  )
  return states.some(({ since }) => since !== undefined)
}
