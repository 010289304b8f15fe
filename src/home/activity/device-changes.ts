import { timesOf, wasSent, type ActivityEntry, type ActivityTarget, type PlainSettings } from './entry.js'

/** One command that the gateway sent to one device. */
export interface DeviceChange extends Pick<ActivityEntry, 'at' | 'by' | 'client'> {
  uuid: string
  element?: number
  /** Empty if the entry does not say what was sent. */
  settings: PlainSettings
  routine?: { id: string; name?: string }
}

/** Takes an entry apart into its commands to some devices: one for each run, and for each delayed step of a scene. */
export function deviceChangesIn(entry: ActivityEntry, uuids: ReadonlySet<string>): DeviceChange[] {
  const { by, client, action } = entry
  const routine = entry.routine && { id: entry.routine.id, name: entry.routine.name }
  const asked = [{ settings: action.kind === 'change' ? { ...action.changes } : {} }]
  const changesOf = ({ uuid, element, did = asked }: ActivityTarget): DeviceChange[] =>
    did.flatMap(({ settings, delayMs = 0 }) =>
      timesOf(entry).map((time) => ({ at: time + delayMs, uuid, element, settings, by, client, routine })),
    )
  return entry.targets.filter((target) => uuids.has(target.uuid) && wasSent(target)).flatMap(changesOf)
}
