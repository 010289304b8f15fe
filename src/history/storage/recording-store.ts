import { now } from '../../base/clock.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import { KEPT_DAYS, type Recording } from '../recording/recording.js'
import { seriesOf } from '../series.js'
import { joinPeriods, slicePeriod, type Period } from '../timeline/period.js'
import { thin } from '../timeline/thin.js'
import { DAY_SECONDS, dayOf, secondOf, startOfHour } from '../timeline/track.js'
import { deflate, inflate } from './compression.js'
import { DayStore } from './day-store.js'
import { packPeriod, unpackPeriod, type PackedPeriod } from './packing.js'

export const RECORDING_RECORDS = 'history:recording'
/** The ids of all recordings, from which lost jobs are added again. */
const RECORDINGS_INDEX = 'history:recordings'
/** A home that cannot be read for this long has no history left, and its recording ends by itself. */
const LIFETIME_SECONDS = (KEPT_DAYS + 1) * DAY_SECONDS

export type StoredRecording = Omit<Recording, 'hour' | 'devices'> & { deflated: string }
type Deflated = Pick<Recording, 'devices'> & { hour: PackedPeriod }

function pack({ hour, devices, ...rest }: Recording): StoredRecording {
  return { ...rest, deflated: deflate({ hour: packPeriod(hour), devices } satisfies Deflated) }
}

function unpack({ deflated, ...rest }: StoredRecording): Recording {
  const { hour, devices } = inflate<Deflated>(deflated)
  return { ...rest, hour: unpackPeriod(hour), devices }
}

function without(period: Period, isUnwanted: (key: string) => boolean): Period {
  return { ...period, series: new Map([...period.series].filter(([key]) => !isUnwanted(key))) }
}

/**
 * The history of each recorded home. A reading rewrites only the small record of the present hour. Once an hour, that
 * hour is filed in the record of its day.
 */
export class RecordingStore {
  readonly #records: SealedRecords<StoredRecording>
  readonly #days: DayStore

  constructor(private readonly storage: Storage) {
    this.#records = new SealedRecords(storage, RECORDING_RECORDS)
    this.#days = new DayStore(storage)
  }

  ids(): Promise<string[]> {
    return this.storage.store.members(RECORDINGS_INDEX)
  }

  async get(id: string): Promise<Recording | undefined> {
    const stored = await this.#records.get(id)
    return stored && unpack(stored)
  }

  /** A recording that exists already stays as it is. */
  async create(recording: Recording): Promise<void> {
    await this.#list(recording.id)
    await this.#records.create(recording.id, pack(recording), LIFETIME_SECONDS)
  }

  /**
   * Reads the wanted series between two times in seconds. `recording` is read before the days are, so an hour that moves
   * to its day meanwhile is still found.
   */
  async read(recording: Recording, from: number, until: number, isWanted: (key: string) => boolean): Promise<Period> {
    const days = await this.#days.read(recording.id, from, until, isWanted)
    const earlier = days.filter((day) => day.from < recording.hour.from)
    return joinPeriods([...earlier, without(recording.hour, (key) => !isWanted(key))])
  }

  /** Changes a recording in place, and files the hours that are over. Gives nothing if history is off. */
  async update(id: string, change: (recording: Recording) => void): Promise<Recording | undefined> {
    let recording: Recording | undefined
    const filedSeries = new Set<string>()
    await this.#records.update(
      id,
      async (stored) => {
        recording = stored && unpack(stored)
        if (!recording) return undefined
        change(recording)
        for (const key of await this.#filePastHours(recording)) filedSeries.add(key)
        return pack(recording)
      },
      ({ startedAt, lastReading }) => secondsLeftAfter(lastReading?.at ?? startedAt),
    )

    // The update runs again if another write came first. If that write switched history off or hid a device, the
    // first run may already have filed series that must now be erased.
    const erased = [...filedSeries].filter((key) => !recording?.hour.series.has(key))
    if (erased.length > 0 && !recording) await this.erase(id)
    if (erased.length > 0 && recording) await this.#eraseFromDays(recording, (key) => erased.includes(key))
    return recording
  }

  /** Erases some series. The present hour is cleaned last, so the next reading notices an unfinished erasure. */
  async eraseSeries(recording: Recording, isUnwanted: (key: string) => boolean): Promise<void> {
    if (![...recording.hour.series.keys()].some(isUnwanted)) return
    await this.#eraseFromDays(recording, isUnwanted)
    const updated = await this.update(recording.id, (latest) => {
      const touched = [...latest.hour.series.keys()].filter(isUnwanted).map((key) => seriesOf(key).uuid)
      latest.hour = without(latest.hour, isUnwanted)
      const left = new Set([...latest.hour.series.keys()].map((key) => seriesOf(key).uuid))
      for (const uuid of touched) if (!left.has(uuid)) delete latest.devices[uuid]
    })
    const wasFiledMeanwhile = updated && updated.hour.from !== recording.hour.from
    if (wasFiledMeanwhile) await this.#eraseFromDays(updated, isUnwanted)
  }

  async erase(id: string): Promise<void> {
    const { store } = this.storage
    await store.delete(this.#records.key(id), ...this.#days.keysOf(id))
    await store.removeMember(RECORDINGS_INDEX, id)
  }

  /** Moves the finished hours to their days, and thins the days before yesterday. Gives the keys that it filed. */
  async #filePastHours(recording: Recording): Promise<string[]> {
    const { hour } = recording
    const presentHour = startOfHour(hour.until - 1)
    if (presentHour <= hour.from) return []
    await this.#days.file(recording, slicePeriod(hour, hour.from, presentHour))
    recording.hour = slicePeriod(hour, presentHour, hour.until)

    const yesterday = dayOf(presentHour) - 1
    await this.#days.rewrite(recording, thin, recording.firstFullDay, yesterday - 1)
    recording.firstFullDay = Math.max(recording.firstFullDay, yesterday)
    await this.#list(recording.id)
    return [...hour.series.keys()]
  }

  #eraseFromDays(recording: Recording, isUnwanted: (key: string) => boolean): Promise<void> {
    return this.#days.rewrite(recording, (day) => without(day, isUnwanted))
  }

  #list(id: string): Promise<void> {
    return this.storage.store.addMember(RECORDINGS_INDEX, id, LIFETIME_SECONDS)
  }
}

function secondsLeftAfter(lastSignOfLife: number): number {
  return Math.max(1, LIFETIME_SECONDS - secondOf(now() - lastSignOfLife))
}
