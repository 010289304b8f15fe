import { DAY, SECOND } from '../../base/time-words.js'
import type { DeviceSample } from '../../home/state/history-access.js'
import { isStateReading, recordedReadings, seriesKey, seriesOf, valueOf } from '../series.js'
import { addPoint, NO_REPORT, NOT_WATCHED, OFFLINE, secondOf, startOfHour, WATCHED } from '../timeline/track.js'
import type { Track, Value } from '../timeline/track.js'
import { followsOn, KEPT_DAYS, type DeviceNotes, type ReadingSource, type Recording } from './recording.js'

/** A series that changes more often than this is unknown for the rest of the hour, so that a record stays small. */
const MAX_CHANGES_AN_HOUR = 400
const MAX_SERIES = 5000
/**
 * How far the cloud's clock may be ahead of ours. An `updatedAt` further in the future is not remembered, because every
 * correct report after it would look out of date.
 */
const CLOCK_TOLERANCE_MS = 5 * SECOND

export interface HomeReading {
  at: number
  source: ReadingSource
  samples: DeviceSample[]
}

/** Adds a reading to the present hour. The caller has checked that it is newer than the last one. */
export function addReading(recording: Recording, { at, source, samples }: HomeReading, intervalMs: number): void {
  const { hour } = recording
  const second = secondOf(at)
  if (!followsOn(recording, at, intervalMs) && second > hour.until) addPoint(hour.watched, hour.until, NOT_WATCHED)
  addPoint(hour.watched, second, WATCHED)
  // The period includes the second of the reading, so that the newest value lasts for at least one second.
  hour.until = second + 1
  recording.lastReading = { at, source }

  for (const [key, value] of valuesIn(recording, samples)) {
    if (!hour.series.has(key) && hour.series.size >= MAX_SERIES) continue
    const track = hour.series.get(key) ?? []
    addPoint(track, second, withinLimit(track, second, value))
    hour.series.set(key, track)
  }
  noteDevices(recording, samples, at)
}

/** Whether a switch, a door or the like is in another state than the recording has. */
export function hasNewState(recording: Recording, samples: DeviceSample[], at: number): boolean {
  return [...valuesIn(recording, samples)].some(([key, value]) => {
    const track = recording.hour.series.get(key)
    if (!track || !isStateReading(seriesOf(key).reading)) return false
    return track.at(-1)?.value !== withinLimit(track, secondOf(at), value)
  })
}

/** Gives the value, or `no_report` if the track has had too many changes in the hour of `second`. */
function withinLimit(track: Track, second: number, value: Value): Value {
  const isFull = (track.at(-MAX_CHANGES_AN_HOUR)?.at ?? -Infinity) >= startOfHour(second)
  return isFull ? NO_REPORT : value
}

/** The value of every series: those in the samples, and those of the recording that the samples lack. */
function valuesIn({ hour, devices }: Recording, samples: DeviceSample[]): Map<string, Value> {
  const values = new Map<string, Value>([...hour.series.keys()].map((key) => [key, NO_REPORT]))
  for (const sample of samples) {
    const doubt = doubtAbout(sample, devices[sample.uuid])
    for (const { id, readings } of sample.elements) {
      for (const reading of recordedReadings) {
        const key = seriesKey({ uuid: sample.uuid, element: id, reading })
        const value = valueOf(readings, reading)
        if (value !== undefined || (values.has(key) && doubt)) values.set(key, doubt ?? value!)
      }
    }
  }
  return values
}

/** Gives `offline` or `no_report` if a device's report cannot be trusted as its present state, and otherwise nothing. */
function doubtAbout({ online, updatedAt }: DeviceSample, notes: DeviceNotes = {}): Value | undefined {
  const age = updatedAt === undefined || notes.updatedAt === undefined ? 0 : notes.updatedAt - updatedAt
  // If the cloud does not say whether a device is online, an offline device stays offline until it reports again.
  const isStillOffline = online === undefined && notes.offlineSince !== undefined && age >= 0
  if (online === false || isStillOffline) return OFFLINE
  return age > 0 ? NO_REPORT : undefined
}

function noteDevices(recording: Recording, samples: DeviceSample[], at: number): void {
  const { devices, hour } = recording
  const present = new Set(samples.map(({ uuid }) => uuid))
  for (const sample of samples) {
    const notes = (devices[sample.uuid] ??= {})
    notes.offlineSince = doubtAbout(sample, notes) === OFFLINE ? (notes.offlineSince ?? at) : undefined
    notes.missingSince = undefined
    if (sample.updatedAt !== undefined && sample.updatedAt <= at + CLOCK_TOLERANCE_MS)
      notes.updatedAt = Math.max(sample.updatedAt, notes.updatedAt ?? 0)
  }

  // A device that is missing keeps its past until that expires, since the cloud may leave it out for a moment.
  for (const [uuid, notes] of Object.entries(devices)) {
    if (present.has(uuid)) continue
    notes.offlineSince = undefined
    notes.missingSince ??= at
    if (at - notes.missingSince <= (KEPT_DAYS + 1) * DAY) continue
    delete devices[uuid]
    for (const key of hour.series.keys()) if (seriesOf(key).uuid === uuid) hour.series.delete(key)
  }
}
