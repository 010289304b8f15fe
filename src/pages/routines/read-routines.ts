import type { Caller } from '../../base/caller.js'
import { within } from '../../base/optional-read.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import type { Homes } from '../../home/homes.js'
import type { ScheduleEngine } from '../../schedules/engine.js'
import type { ScheduleRecord } from '../../schedules/model/schedule-record.js'

/** Routines are in the gateway's own store, so a page does not wait long for their devices' names. */
const PATIENCE_MS = 2000

/** The devices as the householder knows them, and as assistants and routines see them. */
export type KnownDevices = Record<'all' | 'seen', StoredDevices>

export interface Routines {
  record: ScheduleRecord
  /** Absent while the cloud cannot be read. */
  devices?: KnownDevices
}

export async function readRoutines(
  { homes, schedules }: { homes: Homes; schedules: ScheduleEngine },
  caller: Caller,
): Promise<Routines> {
  const { home } = homes.inPerson(caller)
  async function readDevices(): Promise<KnownDevices | undefined> {
    const all = await home.unattended.devices()
    // A cloud that has lost its way lists no devices at all. That is no proof that they are gone.
    if (all.layout!.view.all.size === 0) return undefined
    return { all, seen: await homes.of(caller).unattended.devices() }
  }
  const [record, devices] = await Promise.all([
    schedules.inPerson(caller, home).record(),
    within(PATIENCE_MS, readDevices()),
  ])
  return { record, devices }
}
