import type { Appliance } from '../../devices/appliances.js'
import type { CallContext } from '../../call-context.js'
import type { Lookup } from '../../inventory/inventory.js'
import { locationsOf } from '../../state/reports.js'
import type { DeviceLock } from './in-flight.js'
import { Observation } from '../confirm/observation.js'

/** A call whose turn has come: it knows its targets from fresh records, and their state. */
export interface LockedDevices<Found> {
  found: Found
  observation: Observation
  lock: DeviceLock
}

export interface Reach {
  /** The appliances that may get a command. */
  commanded: readonly Appliance[]
  /** Those whose state is only looked at. */
  watched?: readonly Appliance[]
}

/**
 * Waits for the turn on the devices that the cached home points to, then reads their state while it checks that guess.
 * So a command leaves on the second round trip. Only if the check finds other devices does it start again.
 */
export async function lockAndRead<Found, Result>(
  context: CallContext,
  { guess, check }: Lookup<Found>,
  reachOf: (found: Found) => Reach,
  act: (locked: LockedDevices<Found>) => Promise<Result>,
): Promise<Result> {
  const { commanded, watched = [] } = reachOf(guess)
  const uuids = new Set(commanded.map(({ device }) => device.uuid))
  const lock = await context.inFlight.lockDevices([...uuids], context.signal)
  let found: Found
  try {
    const [observation, checked] = await Promise.all([
      Observation.begin(context, locationsOf([...commanded, ...watched])),
      check(),
    ])
    found = checked
    const real = reachOf(found)
    const wasRight =
      real.commanded.every(({ device }) => uuids.has(device.uuid)) &&
      [...real.commanded, ...(real.watched ?? [])].every((one) => observation.covers(one))
    if (wasRight) return await act({ found, observation, lock })
  } finally {
    await lock.end()
  }
  return lockAndRead(context, { guess: found, check: async () => found }, reachOf, act)
}
