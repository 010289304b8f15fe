import { now } from '../../base/clock.js'
import { DAY } from '../../base/time-words.js'
import type { Storage } from '../../store/sealed-records.js'
import type { Owner } from '../owner.js'
import { ActivityStore } from './activity-store.js'
import { deviceChangesIn, type DeviceChange } from './device-changes.js'
import { doorsOpenedBy, type ActivityEntry, type ActivityTarget } from './entry.js'
import { fold, newestFirst, runsBetween } from './folding.js'
import { KEPT_MS, limitTargets } from './limits.js'
import { OlderActivity } from './older-activity.js'

export interface Activity {
  /** The newest first. */
  entries: ActivityEntry[]
  /** Set if entries were dropped for lack of space. Nothing after this time is missing. */
  wholeSince?: number
  /** The same, for the entries that concern doors. */
  doorsWholeSince?: number
}

type DoorListener = (owner: Owner, entry: ActivityEntry, doors: ActivityTarget[]) => Promise<void>

/** What assistants and routines did in each user's homes over the last 30 days. */
export class ActivityLog {
  readonly #store: ActivityStore
  readonly #older: OlderActivity
  readonly #doorListeners: DoorListener[] = []

  constructor(storage: Storage) {
    this.#store = new ActivityStore(storage)
    this.#older = new OlderActivity(storage)
  }

  /** The listener hears of each command or scene by which an assistant opens a door through this replica. */
  onDoorOpened(listener: DoorListener): void {
    this.#doorListeners.push(listener)
  }

  async add(owner: Owner, entry: ActivityEntry): Promise<void> {
    const doors = entry.by === 'assistant' ? doorsOpenedBy(entry) : []
    const listeners = doors.length > 0 ? this.#doorListeners : []
    const results = await Promise.allSettled([
      this.#store.add(owner, limitTargets(entry)),
      ...listeners.map((listener) => listener(owner, entry, doors)),
    ])
    for (const result of results) if (result.status === 'rejected') throw result.reason
  }

  async read(owner: Owner, since = 0, until = Infinity): Promise<Activity> {
    const from = Math.max(since, now() - KEPT_MS)
    const [days, older] = await Promise.all([this.#store.read(owner, from, until), this.#older.read(owner)])
    const parts = [...days, { entries: fold(older.entries) }]
    const wholeSince = (some: { droppedUntil?: number }[]): number | undefined => {
      const time = Math.max(...[...some, older].map(({ droppedUntil = 0 }) => droppedUntil))
      return time >= from ? time : undefined
    }
    return {
      entries: newestFirst(parts.flatMap(({ entries }) => entries.flatMap((entry) => runsBetween(entry, from, until)))),
      wholeSince: wholeSince(days),
      doorsWholeSince: wholeSince(days.filter(({ category }) => category === 'doors')),
    }
  }

  /** Which assistant or routine sent what to some devices in a span of time, the oldest first. */
  async changesOf(
    owner: Owner,
    query: { uuids: readonly string[]; from: number; to: number },
  ): Promise<DeviceChange[]> {
    const { from, to } = query
    const uuids = new Set(query.uuids)
    // A scene that ran before the span may have a delayed step in it.
    const { entries } = await this.read(owner, from - DAY, to)
    return entries
      .flatMap((entry) => deviceChangesIn(entry, uuids))
      .filter(({ at }) => at >= from && at <= to)
      .reverse()
      .sort((one, other) => one.at - other.at)
  }
}
