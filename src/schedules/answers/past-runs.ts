import { isoAt } from '../../base/home-time.js'
import type { Reason } from '../../home/activity/entry.js'
import type { Owner } from '../../home/owner.js'
import type { Dependencies } from '../dependencies.js'
import type { Routine, RunOutcome } from '../model/routine.js'
import { zoneOf } from './schedule-row.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'

export interface PastRunRow {
  at: string
  outcome: RunOutcome
  reason?: Reason
  /** The delivery of each of the run's notices. `sent` means that a push service has taken it. */
  notices?: string[]
}

/** A routine's last runs, the newest first. */
export async function pastRunsOf(
  { notices }: Dependencies,
  owner: Owner,
  routine: Routine,
  devices: StoredDevices,
): Promise<PastRunRow[]> {
  const deliveries = routine.lastRuns.some((run) => run.notices) ? await notices?.deliveries(owner) : undefined
  const isHidden = ({ device }: Reason): boolean =>
    device !== undefined && devices.isHidden({ uuid: device.uuid, elements: [device.element ?? 0] })
  return routine.lastRuns.map((run) => ({
    at: isoAt(run.at, zoneOf(routine)),
    outcome: run.outcome,
    reason: run.reason && (isHidden(run.reason) ? { code: run.reason.code } : run.reason),
    notices: run.notices?.map(({ id = '', delivery }) => deliveries?.get(id) ?? delivery),
  }))
}
