import { RecordedHomes } from '../../history/storage/recorded-homes.js'
import { RecordingStore } from '../../history/storage/recording-store.js'
import type { Owner } from '../../home/owner.js'
import type { Installation } from '../operator/installation.js'
import { counted } from '../operator/terminal.js'

const iso = (time: number): string => new Date(time).toISOString().replace(/\.\d+/, '')

/** Lists the homes whose history is on. The operator does not see what their devices reported. */
export async function listHistory(installation: Installation, owner: Owner): Promise<{ data: object; line: string }[]> {
  const store = new RecordingStore(installation)
  const homes = (await new RecordedHomes(installation).of(owner)) ?? []
  const recordings = await Promise.all(homes.map(({ id }) => store.get(id)))
  return recordings
    .filter((recording) => recording !== undefined)
    .map(({ locationId, startedAt, lastReading, devices }) => {
      const [since, lastReadAt] = [iso(startedAt), lastReading && iso(lastReading.at)]
      const { length } = Object.keys(devices)
      return {
        data: { locationId, since, lastReadAt, devices: length },
        line: `${locationId}: ${counted(length, 'device')}; since ${since}, last read ${lastReadAt ?? 'never'}`,
      }
    })
}

/**
 * Stops the recording before the user is erased. Otherwise a running gateway could write a new record during the
 * search.
 */
export async function stopHistory(installation: Installation, owner: Owner): Promise<void> {
  const store = new RecordingStore(installation)
  for (const { id } of (await new RecordedHomes(installation).of(owner)) ?? []) await store.erase(id)
}
