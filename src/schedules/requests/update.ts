import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import type { ActionSummary } from '../../home/activity/action-summary.js'
import { targetOf } from '../../home/activity/targets.js'
import { quote, withPreface } from '../../home/answers/error-messages.js'
import { isInPerson } from '../../home/choices/in-person.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import type { Appliance } from '../../home/devices/appliances.js'
import { zoneRemark, type HomeClock } from '../../home/time/home-clock.js'
import { appliancesOfAction, hasHiddenDevice } from '../answers/device-words.js'
import { noteOf } from '../answers/notes.js'
import { rowOf, type ScheduleRow } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import { isOrphaned, needsHouseholder, startsByItself, type Author, type Routine } from '../model/routine.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { isPending, scheduleIn, type Schedule } from '../model/schedule.js'
import { storedClock } from '../routines/follow-clocks.js'
import { takeOver } from '../routines/connections.js'
import { forgetWhatWasWatched, nextRunOf, pause, resume } from '../routines/lifecycle.js'
import { needsZone, parsePauseUntil, parseTimetable, timetableArguments } from '../time/index.js'
import { authorOf } from './asked.js'
import { concerns, devicesOf, findSchedule, loadRecord, scheduleNotFound, visibleSchedules } from './load.js'
import { mentionOf } from './save.js'
import { cannotBeEdited } from './store-routine.js'
import { requireWithinLimits } from './user-limits.js'
import { requireRunsApart, requireSameDay } from '../routines/step-effects.js'

export interface UpdateRequest {
  /** An id, or a routine's name. */
  id?: string
  device?: string
  all?: boolean
  paused?: boolean
  pauseUntil?: string
  skipNext?: boolean
  at?: string
  repeat?: string
}

export interface UpdatedSchedules {
  updated: ScheduleRow[]
  note?: string
}

interface Context {
  request: UpdateRequest
  author: Author
  inPerson: boolean
  devices: StoredDevices
  /** By routine, its home's clock. */
  clocks: Map<string, HomeClock>
}

const ONLY_AN_END =
  'It is a running timer, and nothing holds back or moves its end. control_home with a new duration replaces it, and cancel_schedule removes it.'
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
    const meant = meantBy(visibleSchedules(call, stored, devices), request, appliances, devices)
    const refusals = meant.map((schedule) => whyNot(schedule, context))
    const routines = meant.filter((_, index) => !refusals[index]).map(({ routine }) => routine!)
    if (routines.length === 0) throw refusals[0]!
    const actions = routines.map((routine) => ({ routine, action: change(stored, routine, context) }))
    if (moves(request)) requireWithinLimits(stored)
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
      moves(request) && needsZone(first.timetable) && zoneRemark(clocks.get(first.id) ?? first.clock),
      ...new Set(result.refusals.map(({ message }) => `Not changed: ${message}`).slice(0, 5)),
    ),
  }
}

/** A model that fills in every field sends `paused: false` and `skipNext: false` beside what it means. */
function withoutFalsePadding(request: UpdateRequest): UpdateRequest {
  const { paused, pauseUntil, skipNext, all } = request
  const meansMore = moves(request) || pauseUntil !== undefined || skipNext
  const isPadded = skipNext === false || all === false || pauseUntil !== undefined
  return paused === false && meansMore && isPadded
    ? { ...request, paused: undefined, skipNext: skipNext || undefined }
    : request
}

function problemIn({ id, device, all, ...change }: UpdateRequest): string | undefined {
  if ([id, device, all || undefined].filter((one) => one !== undefined).length !== 1)
    return 'Give one of id, device and all: true.'
  if (Object.values(change).every((value) => value === undefined))
    return 'Give paused, pauseUntil, skipNext, at or repeat.'
  return all && moves(change) ? 'at and repeat change one schedule, so give its id or its device.' : undefined
}

function moves({ at, repeat }: UpdateRequest): boolean {
  return at !== undefined || repeat !== undefined
}

/** The clocks that a new time is read by. They also say where the householder chooses the zone. */
async function clocksOf(
  { home }: Call,
  { routines }: ScheduleRecord,
  request: UpdateRequest,
): Promise<Map<string, HomeClock>> {
  if (!moves(request) && request.pauseUntil === undefined) return new Map()
  const locationIds = [...new Set(routines.map(({ locationId }) => locationId))]
  const clocks = await Promise.all(locationIds.map((id) => home.clock('fresh', id)))
  return new Map(routines.map(({ id, locationId }) => [id, clocks[locationIds.indexOf(locationId)]!]))
}

function meantBy(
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
  if (routines.length > 1 && moves(request)) {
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

function whyNot({ id, routine }: Schedule, { request, inPerson, devices }: Context): GatewayError | undefined {
  if (!routine) return new GatewayError('invalid_arguments', `Schedule ${id}: ${ONLY_AN_END}`)
  const name = routine.name === undefined ? `Schedule ${id}` : `The routine ${quote(routine.name)}`
  if (!inPerson && hasHiddenDevice(routine, devices)) return cannotBeEdited(name)
  if (request.skipNext && !startsByItself(routine) && !moves(request))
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

/** Gives what was done, for the activity. */
function change(record: ScheduleRecord, routine: Routine, { request, author, clocks }: Context): ActionSummary {
  const { paused, pauseUntil, skipNext } = request
  const present = { now: now(), clock: clocks.get(routine.id) ?? routine.clock }
  const until = pauseUntil === undefined ? undefined : parsePauseUntil(pauseUntil, present)
  if (isOrphaned(routine)) takeOver(routine, author, present.now)
  if (moves(request)) move(record, routine, request, present.clock)
  if (skipNext !== undefined) routine.skipNext = skipNext || undefined
  if (paused || until !== undefined) {
    // Pausing everything for a trip must not wake, afterwards, a routine that was paused for longer.
    const isPausedLonger =
      routine.pause && request.id === undefined && (routine.pause.until ?? Infinity) >= (until ?? Infinity)
    if (!isPausedLonger) pause(record, routine, { cause: 'requested', since: present.now, until })
    return { kind: 'pause', until: routine.pause!.until }
  }
  if (paused === false && routine.pause) resume(record, routine, present.now)
  return { kind: moves(request) || skipNext === false ? 'edit' : skipNext ? 'skipNext' : 'resume' }
}

/** What the request leaves out stays as it was: a new time keeps its days, and new days keep their time. */
function move(record: ScheduleRecord, routine: Routine, { at, repeat }: UpdateRequest, clock: HomeClock): void {
  const time = now()
  const former = timetableArguments(routine.timetable, clock)
  const asked = { ...former, at: at ?? former.at, repeat: repeat ?? former.repeat }
  const timetable = parseTimetable(asked, { now: time, clock, triggered: routine.when !== undefined })
  const moved = { ...routine, timetable, clock }
  requireSameDay(routine, moved, time)
  requireRunsApart(moved, time)
  const next = nextRunOf(record, routine)
  record.runs = record.runs.filter((run) => run !== next)
  Object.assign(routine, {
    timetable,
    askedAt: asked.at,
    clock: storedClock(clock),
    savedAt: time,
    finishedAt: undefined,
  })
  forgetWhatWasWatched(routine)
  if (!routine.pause) resume(record, routine, time)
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
