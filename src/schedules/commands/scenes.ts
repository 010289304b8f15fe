import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { ambiguous, invalid, listed, quote } from '../../home/answers/error-messages.js'
import type { ControlResult } from '../../home/control/order.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { findLocations } from '../../home/names/find-in-scope.js'
import { match, Tier } from '../../home/names/match.js'
import { agreesWithName, findScene, type KnownScenes, type SceneRow } from '../../home/scenes/scenes.js'
import { hasHiddenDevice, isVisible } from '../answers/device-words.js'
import { DRY_RUN, noteOf } from '../answers/notes.js'
import { routineInWords } from '../answers/routine-words.js'
import type { Promised } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import type { Routine } from '../model/routine.js'
import { startsByItself } from '../model/routine-queries.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { requireLastingGateway, type AskedTiming } from '../requests/asked.js'
import { loadRecord, matchRoutines } from '../requests/load.js'
import { checkRoutine } from '../requests/check-routine.js'
import { requireConnection, runOnRequest } from '../requests/run-on-request.js'
import { save } from '../requests/save.js'
import { cannotBeEdited } from '../requests/store-routine.js'
import { storedClock } from '../routines/follow-clocks.js'
import { parseTimetable } from '../time/index.js'
import { isForLater } from './control.js'
import { sendNow } from './send-now.js'
import { requireRunsApart } from '../routines/step-effects.js'

export interface SceneRequest extends Pick<AskedTiming, 'at' | 'duration' | 'repeat'> {
  scene: string
  location?: string
  dryRun?: boolean
}

export type SceneOrRoutine = SceneRow & { routine?: true }

export type SceneAnswer = SceneOrRoutine &
  Partial<ControlResult> & { status: 'sent' | 'scheduled' | 'planned'; schedule?: Promised }

/** The scenes of the maker's app, and then the routines that run on request. */
export async function listScenes(call: Call, location: string | undefined): Promise<SceneOrRoutine[]> {
  const [scenes, record] = await Promise.all([call.home.scenes(location), loadRecord(call)])
  if (record.routines.length === 0) return scenes
  const devices = await call.home.unattended.devices()
  const routines = namedRoutines(record, devices, location).filter((routine) => !startsByItself(routine))
  return [...scenes, ...routines.map((routine) => routineRow(routine, devices))]
}

/** `activate_scene`: runs a scene or a routine by its name, now or later. */
export async function activateScene(call: Call, request: SceneRequest): Promise<SceneAnswer> {
  const { scene: text, location, dryRun, duration, at, repeat } = request
  const { commands, unattended } = call.home
  const [scenes, record] = await Promise.all([commands.readScenes(location), loadRecord(call)])
  const devices = await unattended.devices()
  const routine = findRoutine(text, scenes, namedRoutines(record, devices, location))
  if (routine) return activateRoutine(call, record, routine, devices, request)

  if (!isForLater(request)) {
    const { result, schedule, note } = await sendNow(call, await commands.planScene(text, scenes, { dryRun }), {
      duration,
      dryRun,
    })
    return { ...result, status: dryRun ? 'planned' : 'sent', schedule, note }
  }
  requireLastingGateway(call.caller)
  const checked = await checkRoutine(call.home, { steps: [{ scene: text, duration }], at, repeat, location })
  const { schedule, note } = await save(call, checked, dryRun)
  return { ...checked.actions[0]!.scene!, status: dryRun ? 'planned' : 'scheduled', schedule, note }
}

async function activateRoutine(
  call: Call,
  record: ScheduleRecord,
  routine: Routine,
  devices: StoredDevices,
  request: SceneRequest,
): Promise<SceneAnswer> {
  const { at, repeat, duration, dryRun } = request
  const row = routineRow(routine, devices)
  if (duration !== undefined)
    throw invalid(
      `${quote(row.name)} is a routine, whose steps have their own durations. Change them with save_routine.`,
    )
  requireConnection(routine)
  if (!isForLater(request))
    return dryRun
      ? { ...row, status: 'planned', note: DRY_RUN }
      : { ...row, ...(await runOnRequest(call, record, routine.id, devices)) }

  // The run for later is a schedule of its own, so that cancelling it does not delete the routine.
  if (hasHiddenDevice(routine, devices)) throw cannotBeEdited(`Nothing was sent. The times of ${quote(row.name)}`)
  const { locationId, steps, until } = routine
  const clock = await call.home.clock('fresh', locationId)
  const timetable = parseTimetable({ at, repeat }, { now: now(), clock })
  const definition = { locationId, clock: storedClock(clock), timetable, askedAt: at, if: routine.if, until, steps }
  requireRunsApart(definition, now())
  const { schedule, note } = await save(call, { definition, actions: [], clock }, dryRun)
  const copy = `This is a copy of ${quote(row.name)}, and later changes to that routine do not reach it.`
  return { ...row, status: dryRun ? 'planned' : 'scheduled', schedule, note: noteOf(note, copy) }
}

/**
 * Finds the routine that a text means, or undefined if it means a scene. A whole name wins over a part of a name, and a
 * scene wins over a routine.
 */
function findRoutine(text: string, { scenes, layout }: KnownScenes, routines: Routine[]): Routine | undefined {
  if (routines.length === 0 || match(text, scenes).tier < Tier.words) return undefined
  const { found, tier } = matchRoutines(text, routines)
  const names = (some: Routine[]): string[] => some.map(({ name }) => quote(name!))
  if (tier >= Tier.words)
    try {
      return void findScene(text, scenes, layout)
    } catch (error) {
      if (!(error instanceof GatewayError) || error.code !== 'not_found') throw error
      if (!found.some(({ name }) => agreesWithName(text, name!)))
        throw new GatewayError('not_found', `${error.message} The routines are: ${listed(names(routines))}.`)
    }
  const meant = tier < Tier.words ? found : found.filter(({ name }) => agreesWithName(text, name!))
  if (meant.length > 1) throw ambiguous(`Nothing was sent. ${quote(text)} fits several routines`, names(meant))
  return meant[0]
}

function namedRoutines({ routines }: ScheduleRecord, devices: StoredDevices, location: string | undefined): Routine[] {
  const homes = findLocations(devices.layout!, location)
  const isThere = ({ locationId }: Routine): boolean =>
    !homes || !locationId || homes.some(({ record }) => record.uuid === locationId)
  return routines.filter((routine) => routine.name !== undefined && isThere(routine) && isVisible(routine, devices))
}

function routineRow(routine: Routine, devices: StoredDevices): SceneOrRoutine {
  const place = routine.locationId && devices.layout!.distinguishing(routine.locationId)
  return {
    uuid: routine.id,
    name: routine.name!,
    ...place,
    does: routineInWords(routine, devices, undefined),
    routine: true,
  }
}
