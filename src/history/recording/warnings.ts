import { HOUR } from '../../base/time-words.js'
import { nameOf } from '../../home/devices/appliances.js'
import type { HistoryAccess } from '../../home/state/history-access.js'
import type { NoticeDevice } from '../../notices/notice.js'
import type { Notices } from '../../notices/notices.js'
import { seriesOf } from '../series.js'
import type { RecordingStore } from '../storage/recording-store.js'
import type { DeviceNotes, Recording } from './recording.js'

/** A battery's reading wavers, so it must rise well above the low mark before another notice can follow. */
const BATTERY_PERCENT = { low: 15, replaced: 30 }
const OFFLINE_FOR_MS = HOUR

type Kind = keyof NonNullable<DeviceNotes['told']>

/** Tells the householder once of a low battery, and once of a device that has been offline for an hour. */
export class Warnings {
  constructor(
    private readonly notices: Pick<Notices, 'send'>,
    private readonly recordings: RecordingStore,
  ) {}

  /** Devices that fail together, such as all those behind one hub, share a notice. */
  async send(recording: Recording, home: HistoryAccess): Promise<void> {
    const batteries = batteriesOf(recording)
    const isDue: Record<Kind, (uuid: string, notes: DeviceNotes) => boolean> = {
      low_battery: (uuid) => (batteries.get(uuid) ?? Infinity) <= BATTERY_PERCENT.low,
      offline: (_, { offlineSince = Infinity }) => (recording.lastReading?.at ?? 0) - offlineSince >= OFFLINE_FOR_MS,
    }

    for (const kind of ['low_battery', 'offline'] as const) {
      const due = Object.entries(recording.devices).filter(
        ([uuid, notes]) => !notes.told?.[kind] && isDue[kind](uuid, notes),
      )
      if (due.length === 0) continue
      const { lists } = await home.layout('current')
      const devices = due.flatMap(([uuid]): NoticeDevice[] => {
        const device = lists.devices.get(uuid)
        const facts = kind === 'offline' ? { offline: true } : { state: { batteryPercent: batteries.get(uuid)! } }
        return device ? [{ uuid, name: nameOf(device), ...facts }] : []
      })

      // After a crash before the next write, the key keeps the same notice from being sent again.
      const onceKey = JSON.stringify([recording.id, kind, due.map(([uuid, { offlineSince }]) => [uuid, offlineSince])])
      const { delivery } = await this.notices.send(home.owner, { kind, devices }, onceKey)
      if (delivery === 'failed') continue
      await this.recordings.update(recording.id, (latest) => {
        for (const notes of due.map(([uuid]) => latest.devices[uuid])) if (notes) (notes.told ??= {})[kind] = true
      })
    }
  }
}

/** A device that is back online, or has a new battery, can be warned of again. */
export function noteRecoveries(recording: Recording): void {
  const batteries = batteriesOf(recording)
  for (const [uuid, { told, offlineSince, missingSince }] of Object.entries(recording.devices)) {
    if (offlineSince === undefined && missingSince === undefined) delete told?.offline
    if ((batteries.get(uuid) ?? 0) >= BATTERY_PERCENT.replaced) delete told?.low_battery
  }
}

/** By device, where the present level is known. */
function batteriesOf({ hour }: Recording): Map<string, number> {
  const batteries = new Map<string, number>()
  for (const [key, track] of hour.series) {
    const [{ uuid, reading }, value] = [seriesOf(key), track.at(-1)?.value]
    if (reading === 'batteryPercent' && typeof value === 'number') batteries.set(uuid, value)
  }
  return batteries
}
