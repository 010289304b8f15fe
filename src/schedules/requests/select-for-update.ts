import { GatewayError } from '../../base/errors.js'
import { quote } from '../../home/answers/error-messages.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import type { Appliance } from '../../home/devices/appliances.js'
import { hasHiddenDevice } from '../answers/device-words.js'
import { isOrphaned, needsHouseholder, startsByItself } from '../model/routine-queries.js'
import { isPending, type Schedule } from '../model/schedule.js'
import { concerns, findSchedule, scheduleNotFound } from './load.js'
import { cannotBeEdited } from './store-routine.js'
import { type UpdateRequest, type UpdateContext, changesTimes } from './update-request.js'

const ONLY_AN_END =
  'It is a running timer, and nothing holds back or moves its end. control_home with a new duration replaces it, and cancel_schedule removes it.'

export function selectForUpdate(
  visible: Schedule[],
  request: UpdateRequest,
  appliances: Appliance[] | undefined,
  devices: StoredDevices,
): Schedule[] {
  if (request.id !== undefined) return [findSchedule(visible, request.id)]
  const pending = visible.filter(
    (schedule) => isPending(schedule) && (!appliances || concerns(schedule, appliances, devices)),
  )
  // A routine that runs on request has nothing to pause or skip, unless it is running.
  const routines = pending.filter(
    ({ routine, runs }) => routine && (startsByItself(routine) || routine.pause || runs.length > 0),
  )
  if (routines.length > 1 && changesTimes(request)) {
    const ids = routines.map(({ id }) => id).join(', ')
    throw new GatewayError(
      'ambiguous',
      `${quote(request.device!)} has several schedules: ${ids}. Give the id of one. list_schedules describes them.`,
    )
  }
  const meant = routines.length > 0 ? routines : pending.filter(({ routine }) => !routine)
  if (meant.length > 0) return meant
  throw scheduleNotFound(appliances ? `No schedule for ${quote(request.device!)} was found.` : 'There is no schedule.')
}

export function whyNotUpdated(
  { id, routine }: Schedule,
  { request, inPerson, devices }: UpdateContext,
): GatewayError | undefined {
  if (!routine) return new GatewayError('invalid_arguments', `Schedule ${id}: ${ONLY_AN_END}`)
  const name = routine.name === undefined ? `Schedule ${id}` : `The routine ${quote(routine.name)}`
  if (!inPerson && hasHiddenDevice(routine, devices)) return cannotBeEdited(name)
  if (request.skipNext && !startsByItself(routine) && !changesTimes(request))
    return new GatewayError('invalid_arguments', `${name} runs on request, so it has no next run to skip.`)
  if (request.id === undefined && routine.pause?.cause === 'loop')
    return new GatewayError('forbidden', `${name} was paused because of a loop. Give its id to change that.`)
  if (!isOrphaned(routine)) return undefined
  if (inPerson) return new GatewayError('forbidden', `${name} has no connection. Hand it to one first.`)
  if (needsHouseholder(routine.pause)) return cannotBeEdited(`${name} has lost its connection, and`)
  const takesOver = request.id !== undefined && (request.paused === false || request.pauseUntil !== undefined)
  const advice = 'Give its id or name with paused: false to resume it for this connection.'
  return takesOver
    ? undefined
    : new GatewayError('forbidden', `${name} is paused, because its connection has ended. ${advice}`)
}
