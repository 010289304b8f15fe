import type { Appliance } from '../../devices/appliances.js'
import type { CallContext } from '../../call-context.js'
import type { Lookup } from '../../inventory/inventory.js'
import { locationsOf } from '../../state/reports.js'
import type { DeviceLock } from './in-flight.js'
import { Observation, type ObservationOptions } from '../confirm/observation.js'

/** The locked devices of a call, with its targets from fresh records and their state. */
export interface LockedDevices<Found> {
  found: Found
  observation: Observation
  lock: DeviceLock
}

export interface Reach extends ObservationOptions {
  /** The appliances that may get a command. */
  commanded: readonly Appliance[]
  /** The appliances whose state is read, and that get no command. */
  watched?: readonly Appliance[]
}

/**
 * Locks the devices that the cached home points to, then reads their state while it checks that guess. So a command
 * leaves on the second round trip. Only if the check finds other devices does it start again.
 * The devices stay locked after `plan` has returned. They are released if anything throws.
 */
export async function lockAndRead<Found, Planned>(
  context: CallContext,
  { guess, check }: Lookup<Found>,
  reachOf: (found: Found) => Reach,
  plan: (locked: LockedDevices<Found>) => Planned,
): Promise<Planned> {
  const { commanded, watched = [], ...options } = reachOf(guess)
  const uuids = new Set(commanded.map(({ device }) => device.uuid))
  const lock = await context.inFlight.lockDevices([...uuids], context.signal)
  let found: Found
  try {
    const [observation, checked] = await Promise.all([
      Observation.begin(context, locationsOf([...commanded, ...watched]), options),
      check(),
    ])
    found = checked
    const real = reachOf(found)
    const wasRight =
      real.commanded.every(({ device }) => uuids.has(device.uuid)) &&
      [...real.commanded, ...(real.watched ?? [])].every((one) => observation.covers(one))
    if (wasRight) return plan({ found, observation, lock })
  } catch (error) {
    await lock.end()
    throw error
  }
  await lock.end()
  return lockAndRead(context, knownAlready(found), reachOf, plan)
}

/** A lookup for targets that come from fresh records, and need no second check. */
export function knownAlready<Found>(found: Found): Lookup<Found> {
  return { guess: found, check: async () => found }
}
