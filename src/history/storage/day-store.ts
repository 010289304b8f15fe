import { now } from '../../base/clock.js'
import type { Owner } from '../../home/owner.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import { KEPT_DAYS, type Recording } from '../recording/recording.js'
import { joinPeriods, slicePeriod, wasWatched, type Period } from '../timeline/period.js'
import { DAY_SECONDS, dayOf, secondOf } from '../timeline/track.js'
import { fromBrotli, toBrotli } from './compression.js'
import { packPeriod, unpackPeriod, type PackedPeriod } from './packing.js'

const DAY_RECORDS = 'history:day'

type StoredDay = Owner & { brotli: string }
type Home = Pick<Recording, 'id' | 'projectId' | 'userId'>

/** The days that may still have a record, oldest first. */
function keptDays(first = -Infinity, last = Infinity): number[] {
  const today = dayOf(secondOf(now()))
  const days = Array.from({ length: KEPT_DAYS + 1 }, (_, index) => today - KEPT_DAYS + index)
  return days.filter((day) => day >= first && day <= last)
}

/** The past of each recorded home, in one sealed record for each day of UTC. A record expires by itself. */
export class DayStore {
  readonly #records: SealedRecords<StoredDay>

  constructor(storage: Storage) {
    this.#records = new SealedRecords(storage, DAY_RECORDS)
  }

  keysOf(id: string): string[] {
    return keptDays().map((day) => this.#records.key(`${id} ${day}`))
  }

  /** The days that lie between two seconds, with only the wanted series. */
  async read(id: string, from: number, until: number, isWanted: (key: string) => boolean): Promise<Period[]> {
    const days = await Promise.all(keptDays(dayOf(from), dayOf(until)).map((day) => this.#records.get(`${id} ${day}`)))
    return days.flatMap((stored) => (stored ? [unpackPeriod(fromBrotli<PackedPeriod>(stored.brotli), isWanted)] : []))
  }

  /** Adds a period to its days. Filing the same period again changes nothing. */
  async file(home: Home, period: Period): Promise<void> {
    for (const day of keptDays(dayOf(period.from), dayOf(period.until - 1))) {
      const part = slicePeriod(period, day * DAY_SECONDS, (day + 1) * DAY_SECONDS)
      if (!wasWatched(part)) continue
      await this.#update(home, day, (filed) => {
        if (!filed) return part
        return filed.until >= part.until ? filed : joinPeriods([filed, part])
      })
    }
  }

  /** Changes each stored day from `first` to `last`. */
  async rewrite(home: Home, change: (day: Period) => Period, first?: number, last?: number): Promise<void> {
    for (const day of keptDays(first, last)) await this.#update(home, day, (filed) => filed && change(filed))
  }

  async #update(home: Home, day: number, change: (filed: Period | undefined) => Period | undefined): Promise<void> {
    const { id, projectId, userId } = home
    const secondsLeft = Math.max(1, (day + 1 + KEPT_DAYS) * DAY_SECONDS - secondOf(now()))
    await this.#records.update(
      `${id} ${day}`,
      async (stored) => {
        const period = change(stored && unpackPeriod(fromBrotli<PackedPeriod>(stored.brotli)))
        return period && { projectId, userId, brotli: await toBrotli(packPeriod(period)) }
      },
      secondsLeft,
    )
  }
}
