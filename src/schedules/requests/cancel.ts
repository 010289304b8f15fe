import { setTimeout as sleep } from 'node:timers/promises'
import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { SECOND } from '../../base/time-words.js'
import { targetOf } from '../../home/activity/targets.js'
import { listed, quote, withPreface } from '../../home/answers/error-messages.js'
import { isInPerson } from '../../home/choices/in-person.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { includesElement, overlap, partOf, type Part } from '../../home/control/select/stored-targets.js'
import {
  appliancesOfAction,
  appliancesOfHolds,
  hasHiddenDevice,
  namesOf,
  partsOfAction,
} from '../answers/device-words.js'
import { noteOf } from '../answers/notes.js'
import { rowOf, type ScheduleRow } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import { dropHolds, holdsOn, isBeingRestarted, isBeingSent } from '../holds/setting-holds.js'
import type { Hold } from '../model/hold.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { nextStepAt, type Schedule } from '../model/schedule.js'
import { devicesOf, findSchedule, loadRecord, scheduleNotFound, visibleSchedules } from './load.js'
import { deleteRoutine, removeDevices } from './remove-devices.js'
import { mentionOf } from './save.js'
import { cannotBeEdited } from './store-routine.js'
import { startsByItself, type Step } from '../model/routine.js'

/** A cancel waits this long for a run that is being sent: past the usual wait for a device's report. */
const MAX_WAIT_MS = 7 * SECOND
const POLL_MS = 100

export interface CancelRequest {
  /** An id, or a routine's name. */
  id?: string
  device?: string
  /** The account page deletes a routine apart from its running timers. */
  only?: 'routine' | 'holds'
}

export interface Cancelled {
  cancelled: Pick<ScheduleRow, 'id' | 'says'>[]
  note?: string
}

/** The pump is about to start, and would then have no end. */
class BeingStarted extends GatewayError {
  constructor(readonly isRun: boolean) {
    super('not_done', 'It is being started just now. Try again in a few seconds.')
  }
}

/** The check and the removal are one write, so whatever a cancel has removed is never sent. */
export async function cancel(call: Call, request: CancelRequest): Promise<Cancelled> {
  const { id, device } = request
  if (id === undefined && device === undefined)
    throw new GatewayError(
      'invalid_arguments',
      "Give the id of a schedule, a routine's name as id, or a device by name.",
    )
  const { unattended } = call.home
  const parts = device === undefined ? undefined : (await unattended.find(device)).map(partOf)
  const [devices, loaded] = await Promise.all([devicesOf(call), loadRecord(call)])
  const removing = whenNotSending(() =>
    call.dependencies.scheduleStore.update(loaded, (record) => {
      const holds = [...record.holds]
      return { holds, taken: take(call, record, devices, request, parts) }
    }),
  )
  const { value, hasWaited } = await withPreface('Nothing was cancelled.', removing)
  const { taken, holds } = value.result

  await Promise.all(taken.map((schedule) => noteCancelled(call, schedule, devices)))
  const hasNoEnd = (hold: Hold): boolean => holdsOn(value.record.holds, hold).length === 0
  const running = appliancesOfHolds(taken.flatMap((schedule) => schedule.holds).filter(hasNoEnd), devices)
  return {
    cancelled: taken.map((one) => ({
      id: one.id,
      says: rowOf(one, holds, devices)?.says ?? 'Its devices are no longer there.',
    })),
    note: noteOf(
      running.length > 0 && `${namesOf(running)} stays as it is now: nothing will put it back.`,
      parts && id === undefined && leftNote(visibleSchedules(call, value.record, devices), parts, devices),
      hasWaited && 'A run had already begun, and was not held back.',
    ),
  }
}

async function whenNotSending<Value>(work: () => Promise<Value>): Promise<{ value: Value; hasWaited: boolean }> {
  const giveUpAt = performance.now() + MAX_WAIT_MS
  for (let hasWaited = false; ; hasWaited = true) {
    try {
      return { value: await work(), hasWaited }
    } catch (error) {
      if (!(error instanceof BeingStarted && error.isRun) || performance.now() > giveUpAt) throw error
      await sleep(POLL_MS)
    }
  }
}

/** Removes what is meant from the record, and gives it. */
function take(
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
  // "Cancel the pump's timer" is not about what waits for the pump. A sensor has nothing else.
  const waiting = meant.filter(({ routine }) =>
    routine?.when?.some(({ source }) => parts.some((part) => overlap(part, source))),
  )
  const left = leftNote(visible, parts, devices)
  if (waiting.length === 0) throw scheduleNotFound(left ?? `No schedule for ${quote(request.device!)} was found.`)
  return waiting.map((schedule) => takeWhole(schedule, 'routine'))
}

function isLockedFor({ caller }: Call, { routine }: Schedule, devices: StoredDevices): boolean {
  return routine?.name !== undefined && !isInPerson(caller) && hasHiddenDevice(routine, devices)
}

/** Names the schedules that will still switch a device: a scene cannot be taken apart, nor a locked routine edited. */
function leftNote(schedules: Schedule[], parts: Part[], devices: StoredDevices): string | undefined {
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

/** The other devices keep their schedule. */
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

async function noteCancelled({ home }: Call, schedule: Schedule, devices: StoredDevices): Promise<void> {
  const { id, routine, holds } = schedule
  const appliances = [
    ...appliancesOfHolds(holds, devices),
    ...(routine?.steps.flatMap(({ action }) => (action.kind === 'change' ? appliancesOfAction(action, devices) : [])) ??
      []),
  ]
  const targets = [...new Set(appliances)].map((one) => ({ ...targetOf(one), status: 'cancelled' }))
  home.unattended.callResults.push(...targets)
  const mention = routine
    ? mentionOf(routine, nextStepAt(schedule))
    : { id, does: { kind: 'putBack' as const }, startsAt: holds[0]?.endsAt }
  await home.unattended.noteActivity({
    by: 'assistant',
    routine: mention,
    action: { kind: 'cancel' },
    outcome: 'ok',
    targets,
  })
}
