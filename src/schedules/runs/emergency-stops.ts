import { LRUCache } from 'lru-cache'
import { upTo } from '../../base/cache-size.js'
import { now } from '../../base/clock.js'
import { stopsOrShuts } from '../../home/control/plan/doors.js'
import { slotOf } from '../../home/control/plan/settings.js'
import { partsOfElements } from '../../home/control/select/stored-targets.js'
import type { Home } from '../../home/home.js'
import { unattendedHome, type Dependencies } from '../dependencies.js'
import { changesNothing, dueEnds, type DueEnd } from '../holds/due-ends.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { outcomeOf, pauseAfter, planEnds, reportsOf, seenTimesOf, type EndTry } from './end-tries.js'
import { reportEnd } from './report.js'

/**
 * Sends the due ends that switch off or shut, while the store can be read but not written. Nothing can be claimed then,
 * so each replica sends them, and remembers only for itself which are done. It starts nothing.
 */
export class EmergencyStops {
  readonly #tried = new LRUCache<string, { firstAt: number; nextAt: number }>(upTo(100_000))

  constructor(private readonly dependencies: Dependencies) {}

  async send(record: ScheduleRecord): Promise<void> {
    const time = now()
    const isDue = (end: DueEnd): boolean => (this.#tried.get(keyOf(end))?.nextAt ?? 0) <= time
    // A replica that is sending to the device could not store its outcome either, so no end waits for one.
    const unclaimed = record.holds.map(({ tries, sendingUntil, ...hold }) => hold)
    const ends = dueEnds({ ...record, runs: [], holds: unclaimed }, time).filter(
      (end) => stopsOrShuts(end.value) && !changesNothing(end) && isDue(end),
    )
    const home = ends.length > 0 && unattendedHome(this.dependencies, record)?.home
    if (!home) return

    const tries = await tryEnds(home, record, ends, time).catch((error: unknown) =>
      ends.map((end) => ({ ...end, triedAt: time, isOurs: undefined, error })),
    )
    for (const tried of tries) {
      const { firstAt = time } = this.#tried.get(keyOf(tried)) ?? {}
      // The start may still be on its way, and may arrive after this end.
      const mayBeOvertaken = record.holds.some(
        (hold) => slotOf(hold) === slotOf(tried.ended[0]!) && (hold.sendingUntil ?? 0) > time,
      )
      const isOver = outcomeOf(tried) !== 'retrying' && !mayBeOvertaken
      this.#tried.set(keyOf(tried), { firstAt, nextAt: isOver ? Infinity : time + pauseAfter(time - firstAt) })
    }
    for (const report of reportsOf(tries))
      await reportEnd(this.dependencies, record, home, { ...report, isNews: false })
  }
}

async function tryEnds(home: Home, record: ScheduleRecord, ends: DueEnd[], time: number): Promise<EndTry[]> {
  const parts = partsOfElements(ends.flatMap(({ ended }) => ended))
  const batch = await home.unattended.beginBatch(await home.unattended.freshDevices(), parts, seenTimesOf(record.holds))
  try {
    const tries = planEnds(batch, ends, time)
    await batch.send()
    return tries
  } finally {
    await batch.release()
  }
}

function keyOf({ ended }: DueEnd): string {
  return `${slotOf(ended[0]!)} ${ended.map(({ commandId }) => commandId).join()}`
}
