import { setTimeout as sleep } from 'node:timers/promises'
import { GatewayError } from '../../base/errors.js'
import { SECOND } from '../../base/time-words.js'
import { targetOf } from '../../home/activity/targets.js'
import { withPreface } from '../../home/answers/error-messages.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { partOf } from '../../home/control/select/stored-targets.js'
import { appliancesOfAction, appliancesOfHolds, namesOf } from '../answers/device-words.js'
import { noteOf } from '../answers/notes.js'
import { rowOf, type ScheduleRow } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import { holdsOn } from '../holds/setting-holds.js'
import type { Hold } from '../model/hold.js'
import { nextStepAt, type Schedule } from '../model/schedule.js'
import { devicesOf, loadRecord, visibleSchedules } from './load.js'
import { mentionOf } from './save.js'
import { type CancelRequest, BeingStarted, removeSchedules, stillScheduledNote } from './remove-schedules.js'

/** A cancel waits this long for a run that is being sent. This exceeds the usual wait for a device's report. */
const MAX_WAIT_MS = 7 * SECOND
const POLL_MS = 100

export interface Cancelled {
  cancelled: Pick<ScheduleRow, 'id' | 'says'>[]
  note?: string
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
      return { holds, taken: removeSchedules(call, record, devices, request, parts) }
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
      parts && id === undefined && stillScheduledNote(visibleSchedules(call, value.record, devices), parts, devices),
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
