import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { listed, quote } from '../../home/answers/error-messages.js'
import { isInPerson } from '../../home/choices/in-person.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { includesElement, overlap, type Part } from '../../home/control/select/stored-targets.js'
import { hasHiddenDevice, partsOfAction } from '../answers/device-words.js'
import type { Call } from '../dependencies.js'
import { dropHolds, holdsOn, isBeingRestarted, isBeingSent } from '../holds/setting-holds.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import type { Schedule } from '../model/schedule.js'
import { findSchedule, scheduleNotFound, visibleSchedules } from './load.js'
import { deleteRoutine, removeDevices } from './remove-devices.js'
import { cannotBeEdited } from './store-routine.js'
import type { Step } from '../model/routine.js'
import { startsByItself } from '../model/routine-queries.js'

export interface CancelRequest {
  /** An id, or a routine's name. */
  id?: string
  device?: string
  /** The account page deletes a routine apart from its running timers. */
  only?: 'routine' | 'holds'
}

/** A schedule cannot be cancelled while its start is being sent: a pump would start, and have no end. */
export class BeingStarted extends GatewayError {
  constructor(readonly isRun: boolean) {
    super('not_done', 'It is being started just now. Try again in a few seconds.')
  }
}

/** Removes from the record the schedules that the request means, and gives them. */
export function removeSchedules(
  call: Call,
  record: ScheduleRecord,
  devices: StoredDevices,
  request: CancelRequest,
  parts?: Part[],
): Schedule[] {
  const visible = visibleSchedules(call, record, devices)
  const meant = request.id === undefined ? visible : [findSchedule(visible, request.id)]
  const takeWhole = (schedule: Schedule, only = request.only): Schedule => {
    const { routine } = schedule
    const taken = { ...structuredClone({ ...schedule, holds: [] }), holds: only === 'routine' ? [] : schedule.holds }
    if (isLockedFor(call, schedule, devices)) throw cannotBeEdited(`The routine ${quote(routine!.name!)}`)
    refuseWhileSending(record, schedule)
    dropHolds(record, taken.holds)
    if (routine && only !== 'holds') deleteRoutine(record, routine)
    return only === 'holds' ? { ...taken, routine: undefined, runs: [] } : taken
  }
  if (!parts) return meant.map((schedule) => takeWhole(schedule))

  // "Cancel the fan's timer" is not about a saved routine that has nothing pending, unless its id is given.
  const isIdle = ({ routine, runs }: Schedule): boolean =>
    routine !== undefined && runs.length === 0 && (!startsByItself(routine) || routine.finishedAt !== undefined)
  const shares = meant.flatMap((schedule) => {
    const isLocked = isLockedFor(call, schedule, devices)
    if (isLocked && request.id !== undefined) throw cannotBeEdited(`The routine ${quote(schedule.routine!.name!)}`)
    const keepsSteps = isLocked || (isIdle(schedule) && request.id === undefined)
    return takeShare(record, keepsSteps ? { ...schedule, routine: undefined } : schedule, parts, devices)
  })
  if (shares.length > 0) return shares
  // "Cancel the pump's timer" does not mean a trigger that watches the pump. But for a sensor, only triggers exist.
  const waiting = meant.filter(({ routine }) =>
    routine?.when?.some(({ source }) => parts.some((part) => overlap(part, source))),
  )
  const left = stillScheduledNote(visible, parts, devices)
  if (waiting.length === 0) throw scheduleNotFound(left ?? `No schedule for ${quote(request.device!)} was found.`)
  return waiting.map((schedule) => takeWhole(schedule, 'routine'))
}

function isLockedFor({ caller }: Call, { routine }: Schedule, devices: StoredDevices): boolean {
  return routine?.name !== undefined && !isInPerson(caller) && hasHiddenDevice(routine, devices)
}

/** Names the schedules that will still switch a device: a scene cannot be taken apart, nor a locked routine edited. */
export function stillScheduledNote(schedules: Schedule[], parts: Part[], devices: StoredDevices): string | undefined {
  const reaches = ({ action }: Step): boolean =>
    action.kind !== 'notify' && partsOfAction(action, devices).some((one) => parts.some((part) => overlap(one, part)))
  const ids = schedules
    .filter(
      ({ routine }) =>
        routine && startsByItself(routine) && routine.finishedAt === undefined && routine.steps.some(reaches),
    )
    .map(({ id }) => id)
  const why = 'It is switched by a scene there, or only the householder can edit it.'
  return ids.length > 0 ? `The device cannot be taken out of schedule ${listed(ids)}. ${why}` : undefined
}

/** Takes some devices out of a schedule. The other devices stay in it. */
function takeShare(record: ScheduleRecord, schedule: Schedule, parts: Part[], devices: StoredDevices): Schedule[] {
  const before = structuredClone(schedule)
  const holds = schedule.holds.filter((hold) => parts.some((part) => includesElement(part, hold)))
  const steps = schedule.routine ? removeDevices(record, schedule.routine, parts, devices) : []
  if (steps.length + holds.length === 0) return []
  refuseWhileSending(record, before)
  dropHolds(record, holds)
  return [{ ...before, routine: steps.length > 0 ? { ...before.routine!, steps } : undefined, holds }]
}

function refuseWhileSending(record: ScheduleRecord, { runs, holds }: Schedule): void {
  const time = now()
  const isClaimed = runs.some(({ steps }) => steps.some(({ claim }) => claim && claim.until > time))
  const isRun = isClaimed || holds.some((hold) => isBeingRestarted(holdsOn(record.holds, hold), time))
  if (isRun || holds.some((hold) => isBeingSent(hold, time))) throw new BeingStarted(isRun)
}
