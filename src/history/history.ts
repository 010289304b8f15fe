import { LRUCache } from 'lru-cache'
import type { BaseLogger } from 'pino'
import type { Registry } from 'prom-client'
import { upTo } from '../base/cache-size.js'
import type { Caller } from '../base/caller.js'
import { now } from '../base/clock.js'
import { DAY, SECOND } from '../base/time-words.js'
import type { Home } from '../home/home.js'
import type { Homes } from '../home/homes.js'
import { ownerKey, ownerOf, type Owner } from '../home/owner.js'
import type { Reports } from '../home/state/reports.js'
import type { Notices } from '../notices/notices.js'
import type { Projects } from '../projects/projects.js'
import type { JobQueue } from '../queue/job-queue.js'
import type { Storage } from '../store/sealed-records.js'
import { HistoryMetrics } from './metrics.js'
import type { CallerHistory } from './query/answer.js'
import { answerQuestion } from './query/answer-question.js'
import { recordedPart, type Window } from './query/window.js'
import { ReadingJobs } from './recording/reading-jobs.js'
import { Recorder } from './recording/recorder.js'
import { newRecording, type Recording } from './recording/recording.js'
import { Warnings } from './recording/warnings.js'
import { isHidden } from './series.js'
import { RecordedHomes, type RecordedHome } from './storage/recorded-homes.js'
import { RecordingStore } from './storage/recording-store.js'
import type { Period } from './timeline/period.js'

/**
 * How long a replica remembers which of a user's homes are recorded. Just after history is switched on, another replica
 * may therefore ignore a trigger's readings. History's own job reads the home during that time.
 */
const HOMES_CACHED_MS = 30 * SECOND

type User = Pick<Caller, 'project' | 'userId'>

export interface HistoryOptions {
  storage: Storage
  queue: JobQueue
  homes: Homes
  notices: Notices
  projects: Projects
  registry: Registry
  log: Pick<BaseLogger, 'debug' | 'error'>
  intervalMs: number
  /** The page on which a householder switches history on. */
  pageUrl: string
}

/** What devices reported, for the homes whose householder has switched history on. */
export class History {
  readonly #recordedHomes: RecordedHomes
  readonly #recordings: RecordingStore
  readonly #recorder: Recorder
  readonly #jobs: ReadingJobs
  readonly #cachedHomes = new LRUCache<string, RecordedHome[]>({ ...upTo(50_000), ttl: HOMES_CACHED_MS })

  constructor(private readonly options: HistoryOptions) {
    const recordings = new RecordingStore(options.storage)
    const metrics = new HistoryMetrics(options.registry, async () => (await recordings.ids()).length)
    this.#recordings = recordings
    this.#recordedHomes = new RecordedHomes(options.storage)
    const warnings = new Warnings(options.notices, recordings)
    this.#recorder = new Recorder({ ...options, recordings, warnings, metrics })
    this.#jobs = new ReadingJobs({ ...options, recordings, read: (recording) => this.#readIfListed(recording) })
  }

  /** From now on this replica reads its share of the recorded homes. */
  start(): Promise<void> {
    return this.#jobs.start()
  }

  stop(): Promise<void> {
    return this.#jobs.stop()
  }

  /** The caller's own history, for one call of a tool. It can be read, but not switched on or off. */
  of(caller: Caller, home: Home): CallerHistory {
    return {
      answer: async (question) => {
        const sources = { ...this.options, recordings: this.#recordings, activity: this.options.homes.activity }
        return answerQuestion(sources, { caller, home, recorded: await this.recordingsOf(caller) }, question)
      },
    }
  }

  /** Cuts a window down to the time that history can cover: not the future, and not more than 30 days ago. */
  recordedPart(recording: Recording, window: Window): Window {
    return recordedPart(window, recording, now(), this.options.intervalMs)
  }

  /** Reads the series that `keys` names, between two times in seconds. */
  read(recording: Recording, from: number, until: number, keys: Set<string>): Promise<Period> {
    return this.#recordings.read(recording, from, until, (key) => keys.has(key))
  }

  /** The user's homes whose history is on. */
  async recordingsOf(user: User): Promise<Recording[]> {
    const recordings = await Promise.all((await this.#homesOf(user)).map(({ id }) => this.#recordings.get(id)))
    return recordings.filter((recording) => recording !== undefined)
  }

  /** The caller must have checked that the householder asks in person, and that the location is theirs. */
  async switchOn(user: User, locationId: string): Promise<void> {
    if ((await this.recordingsOf(user)).some((recording) => recording.locationId === locationId)) return
    const id = await this.#recordedHomes.add(ownerOf(user), locationId)
    const recording = newRecording(id, user, locationId, now())
    await this.#recordings.create(recording)
    this.#cachedHomes.delete(ownerKey(ownerOf(user)))
    await this.#jobs.addNext(id)
    await this.#recorder.read(recording)
  }

  /** Starts the demo home's history with a made-up past, unless it has a recent one or a visitor has switched it off. */
  async simulatePast(user: User, locationId: string, makePast: () => Period): Promise<void> {
    const listed = await this.#recordedHomes.of(ownerOf(user))
    const home = listed?.find((one) => one.locationId === locationId)
    const earlier = home && (await this.#recordings.get(home.id))
    const isStale = earlier?.simulatedUntil !== undefined && now() - (earlier.lastReading?.at ?? 0) > DAY
    if ((listed && !home) || (earlier && !isStale)) return
    if (earlier) await this.#recordings.erase(earlier.id)

    const id = await this.#recordedHomes.add(ownerOf(user), locationId)
    const past = makePast()
    const lastReading = { at: (past.until - 1) * SECOND, source: 'own' } as const
    const recording = newRecording(id, user, locationId, past.from * SECOND)
    await this.#recordings.create({ ...recording, hour: past, lastReading, simulatedUntil: lastReading.at })
  }

  /** Erases all that was recorded of the home. */
  async switchOff(user: User, locationId: string): Promise<void> {
    for (const owner of this.#ownersOf(user)) {
      const home = (await this.#recordedHomes.of(owner))?.find((one) => one.locationId === locationId)
      if (!home) continue
      await this.#recordings.erase(home.id)
      await this.#recordedHomes.remove(owner, home.id)
    }
  }

  /** Erases the past of every device and gang that the householder has hidden. */
  async eraseHidden(caller: Caller): Promise<void> {
    const choices = await this.options.homes.of(caller).forHistory.choices()
    for (const recording of await this.recordingsOf(caller))
      await this.#recordings.eraseSeries(recording, (key) => isHidden(key, choices))
  }

  /** Takes a reading of a whole location that was made for a trigger. It never rejects. */
  async noteReading(user: User, locationId: string, reports: Reports, readAt: number): Promise<void> {
    try {
      const key = ownerKey(ownerOf(user))
      if (!this.#cachedHomes.has(key)) this.#cachedHomes.set(key, await this.#homesOf(user))
      const home = this.#cachedHomes.get(key)?.find((one) => one.locationId === locationId)
      const recording = home && (await this.#recordings.get(home.id))
      if (recording) await this.#recorder.take(recording, reports, readAt)
    } catch (err) {
      this.options.log.error({ err, project: user.project.id, user: user.userId }, 'history could not be recorded')
    }
  }

  /**
   * Reads a recorded home, or erases a recording that is not in its user's list. Such a recording can be left when
   * history is switched on and off at the same moment, and the householder could neither see nor erase it.
   */
  async #readIfListed(recording: Recording): Promise<void> {
    const isListed = (await this.#recordedHomes.of(recording))?.some(({ id }) => id === recording.id)
    await (isListed ? this.#recorder.read(recording) : this.#recordings.erase(recording.id))
  }

  async #homesOf(user: User): Promise<RecordedHome[]> {
    const lists = await Promise.all(this.#ownersOf(user).map((owner) => this.#recordedHomes.of(owner)))
    return lists.flatMap((homes) => homes ?? [])
  }

  /** A project that has gained an alias has records under two ids. */
  #ownersOf({ project, userId }: User): Owner[] {
    return this.options.projects.idsOf(project).map((projectId) => ({ projectId, userId }))
  }
}
