import type { BaseLogger } from 'pino'
import { now } from '../../base/clock.js'
import { callerInPerson } from '../../home/choices/in-person.js'
import type { Homes } from '../../home/homes.js'
import type { HistoryAccess } from '../../home/state/history-access.js'
import type { Reports } from '../../home/state/reports.js'
import type { Projects } from '../../projects/projects.js'
import { CloudError } from '../../rogo/cloud-error.js'
import type { HistoryMetrics } from '../metrics.js'
import { isHidden } from '../series.js'
import type { RecordingStore } from '../storage/recording-store.js'
import { addReading, hasNewState } from './add-reading.js'
import type { ReadingSource, Recording } from './recording.js'
import { noteRecoveries, type Warnings } from './warnings.js'

/** A trigger's reading that shows no new state is recorded only when this much of an interval has passed. */
const QUIET_SHARE = 0.75

export interface RecorderOptions {
  recordings: RecordingStore
  homes: Pick<Homes, 'of'>
  projects: Pick<Projects, 'restore'>
  warnings: Warnings
  metrics: HistoryMetrics
  log: Pick<BaseLogger, 'debug'>
  intervalMs: number
}

/** Turns readings of a home into its history. It works while no assistant is connected, and sees no hidden device. */
export class Recorder {
  constructor(private readonly options: RecorderOptions) {}

  /** Reads the home, unless triggers are reading it. If the cloud fails, the time until the next reading is a gap. */
  async read(recording: Recording): Promise<void> {
    const { lastReading, locationId } = recording
    if (lastReading?.source === 'trigger' && now() - lastReading.at < this.options.intervalMs) return
    await this.#withHome(recording, 'own', async (home) => {
      const reports = await home.reports(locationId)
      await this.#record(recording, home, reports, now(), 'own')
    })
  }

  /** Takes what was read for a trigger, which may be every two seconds. Most such readings write nothing. */
  async take(recording: Recording, reports: Reports, readAt: number): Promise<void> {
    const { lastReading, locationId } = recording
    await this.#withHome(recording, 'trigger', async (home) => {
      const isRecent = lastReading && readAt - lastReading.at < this.options.intervalMs * QUIET_SHARE
      const isQuiet = isRecent && !hasNewState(recording, await home.samples(locationId, reports, 'quick'), readAt)
      if (!isQuiet) await this.#record(recording, home, reports, readAt, 'trigger')
    })
  }

  async #withHome(
    recording: Recording,
    source: ReadingSource,
    work: (home: HistoryAccess) => Promise<void>,
  ): Promise<void> {
    const { recordings, homes, projects, metrics, log } = this.options
    const { id, projectId, userId, apiKey } = recording
    const project = projects.restore(projectId, apiKey)
    if (!project) return

    const home = homes.of(callerInPerson({ project, userId })).forHistory
    const startedAt = now()
    try {
      // Hiding a device erases its past at once. If a crash interrupted that erasure, it is finished here.
      const choices = await home.choices()
      await recordings.eraseSeries(recording, (key) => isHidden(key, choices))
      await work(home)
    } catch (err) {
      metrics.readings.inc({ source, outcome: 'failed' })
      if (!(err instanceof CloudError)) throw err
      log.debug({ err, project: project.id, user: userId }, 'a home could not be read for its history')
      await recordings.update(id, ({ lastReading }) => {
        if (lastReading && lastReading.at < startedAt) lastReading.interrupted = true
      })
    }
  }

  async #record(
    { id, locationId }: Recording,
    home: HistoryAccess,
    reports: Reports,
    at: number,
    source: ReadingSource,
  ): Promise<void> {
    const { recordings, warnings, metrics, intervalMs } = this.options
    const samples = await home.samples(locationId, reports, 'checked')
    const recording = await recordings.update(id, (latest) => {
      // Another replica may have recorded a later reading meanwhile.
      const isNewest = latest.lastReading ? at > latest.lastReading.at : at >= latest.startedAt
      if (isNewest) addReading(latest, { at, source, samples }, intervalMs)
      noteRecoveries(latest)
    })
    metrics.readings.inc({ source, outcome: 'recorded' })
    if (recording) await warnings.send(recording, home)
  }
}
