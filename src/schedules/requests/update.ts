import { GatewayError } from '../../base/errors.js'
import type { ActionSummary } from '../../home/activity/action-summary.js'
import { targetOf } from '../../home/activity/targets.js'
import { withPreface } from '../../home/answers/error-messages.js'
import { isInPerson } from '../../home/choices/in-person.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { zoneRemark, type HomeClock } from '../../home/time/home-clock.js'
import { appliancesOfAction } from '../answers/device-words.js'
import { noteOf } from '../answers/notes.js'
import { rowOf, type ScheduleRow } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import type { Routine } from '../model/routine.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { scheduleIn } from '../model/schedule.js'
import { nextRunOf } from '../routines/lifecycle.js'
import { needsZone } from '../time/index.js'
import { authorOf } from './asked.js'
import { devicesOf, loadRecord, visibleSchedules } from './load.js'
import { mentionOf } from './save.js'
import { requireWithinLimits } from './user-limits.js'
import { type UpdateRequest, withoutFalsePadding, problemIn, changesTimes } from './update-request.js'
import { selectForUpdate, whyNotUpdated } from './select-for-update.js'
import { changeRoutine } from './change-routine.js'

export interface UpdatedSchedules {
  updated: ScheduleRow[]
  note?: string
}
const NOTHING_SENT = /^Nothing was sent\. /

/** Pauses, resumes, skips or moves routines. Their running ends stay as they are. */
export async function update(call: Call, request: UpdateRequest): Promise<UpdatedSchedules> {
  const updating = applyUpdate(call, withoutFalsePadding(request)).catch((error: unknown) => {
    throw error instanceof GatewayError
      ? new GatewayError(error.code, error.message.replace(NOTHING_SENT, ''), error)
      : error
  })
  return withPreface('Nothing was changed.', updating)
}

async function applyUpdate(call: Call, request: UpdateRequest): Promise<UpdatedSchedules> {
  const { dependencies, caller, home } = call
  const problem = problemIn(request)
  if (problem) throw new GatewayError('invalid_arguments', problem)
  const appliances = request.device === undefined ? undefined : await home.unattended.find(request.device)
  const [devices, loaded, author] = await Promise.all([devicesOf(call), loadRecord(call), authorOf(call)])
  const clocks = await clocksOf(call, loaded, request)
  const context = { request, author, inPerson: isInPerson(caller), devices, clocks }

  const { record, result } = await dependencies.scheduleStore.update(loaded, (stored) => {
    const meant = selectForUpdate(visibleSchedules(call, stored, devices), request, appliances, devices)
    const refusals = meant.map((schedule) => whyNotUpdated(schedule, context))
    const routines = meant.filter((_, index) => !refusals[index]).map(({ routine }) => routine!)
    if (routines.length === 0) throw refusals[0]!
    const actions = routines.map((routine) => ({ routine, action: changeRoutine(stored, routine, context) }))
    if (changesTimes(request)) requireWithinLimits(stored)
    return { actions, refusals: refusals.filter((error) => error !== undefined) }
  })

  for (const { routine, action } of result.actions) await noteUpdated(call, record, routine, action, devices)
  const schedules = result.actions.flatMap(({ routine }) => scheduleIn(record, routine.id) ?? [])
  const isPausing = request.paused === true || request.pauseUntil !== undefined
  const first = result.actions[0]!.routine
  return {
    updated: schedules.flatMap((schedule) => rowOf(schedule, record.holds, devices) ?? []),
    note: noteOf(
      isPausing && record.holds.length > 0 && 'Pausing holds back no end: what is running for a while still stops.',
      schedules.length < result.actions.length && 'A schedule whose only time passed during its pause is now over.',
      changesTimes(request) && needsZone(first.timetable) && zoneRemark(clocks.get(first.id) ?? first.clock),
      ...new Set(result.refusals.map(({ message }) => `Not changed: ${message}`).slice(0, 5)),
    ),
  }
}

/** The clock of each routine's home, for reading a new time. A clock also names the page for choosing the zone. */
async function clocksOf(
  { home }: Call,
  { routines }: ScheduleRecord,
  request: UpdateRequest,
): Promise<Map<string, HomeClock>> {
  if (!changesTimes(request) && request.pauseUntil === undefined) return new Map()
  const locationIds = [...new Set(routines.map(({ locationId }) => locationId))]
  const clocks = await Promise.all(locationIds.map((id) => home.clock('fresh', id)))
  return new Map(routines.map(({ id, locationId }) => [id, clocks[locationIds.indexOf(locationId)]!]))
}

export async function noteUpdated(
  { home }: Call,
  record: ScheduleRecord,
  routine: Routine,
  action: ActionSummary,
  devices: StoredDevices,
): Promise<void> {
  const appliances = routine.steps.flatMap((step) => appliancesOfAction(step.action, devices))
  const targets = [...new Set(appliances)].map((one) => ({
    ...targetOf(one),
    status: action.kind === 'pause' ? 'paused' : 'scheduled',
  }))
  home.unattended.callResults.push(...targets)
  const mention = mentionOf(routine, nextRunOf(record, routine)?.start.at)
  await home.unattended.noteActivity({ by: 'assistant', routine: mention, action, outcome: 'ok', targets })
}
