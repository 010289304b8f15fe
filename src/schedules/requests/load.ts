import { GatewayError } from '../../base/errors.js'
import { within } from '../../base/optional-read.js'
import { listed, quote } from '../../home/answers/error-messages.js'
import { View } from '../../home/choices/assistant-view.js'
import { NO_CHOICES } from '../../home/choices/choices.js'
import { isInPerson } from '../../home/choices/in-person.js'
import { StoredDevices } from '../../home/control/select/stored-devices.js'
import { overlap, partOf, partsOfElements } from '../../home/control/select/stored-targets.js'
import type { Appliance } from '../../home/devices/appliances.js'
import { match, Tier, type Named } from '../../home/names/match.js'
import { parseName } from '../../home/names/name.js'
import { unlessUnavailable } from '../../store/store.js'
import { appliancesOfHolds, isVisible, partsOfAction } from '../answers/device-words.js'
import type { Call } from '../dependencies.js'
import type { Routine } from '../model/routine.js'
import { conditionsOf } from '../model/routine-queries.js'
import { recordOwnerOf, type ScheduleRecord } from '../model/schedule-record.js'
import { schedulesIn, type Schedule } from '../model/schedule.js'
import { followClocks } from '../routines/follow-clocks.js'
import { pauseOrphans } from '../routines/connections.js'
import { mergeOlderRecords } from '../storage/merge-older-records.js'

const MAX_NAMES_WAIT_MS = 2000

/** The caller's record, brought up to date. While the store takes no writes, the record is given as stored. */
export async function loadRecord({ dependencies, caller, home }: Call): Promise<ScheduleRecord> {
  await mergeOlderRecords(dependencies, caller).catch(unlessUnavailable)
  const stored = await dependencies.scheduleStore.read(recordOwnerOf(caller))
  const updating = pauseOrphans(dependencies, stored).then((record) => followClocks(dependencies, home, record))
  return (await updating.catch(unlessUnavailable)) ?? stored
}

/** The householder needs devices only for their names, and so can pause and delete while the cloud is down. */
export async function devicesOf({ caller, home }: Call): Promise<StoredDevices> {
  const reading = home.unattended.devices()
  if (!isInPerson(caller)) return reading
  return (await within(MAX_NAMES_WAIT_MS, reading)) ?? new StoredDevices(new View(new Map(), NO_CHOICES))
}

/** The schedules that the caller may know of. The householder also sees those whose devices are hidden or gone. */
export function visibleSchedules({ caller }: Call, record: ScheduleRecord, devices: StoredDevices): Schedule[] {
  if (isInPerson(caller)) return schedulesIn(record)
  return schedulesIn(record).flatMap((schedule) => {
    const routine = schedule.routine && isVisible(schedule.routine, devices) ? schedule.routine : undefined
    if (routine) return [schedule]
    return appliancesOfHolds(schedule.holds, devices).length > 0 ? [{ ...schedule, routine, runs: [] }] : []
  })
}

/** The schedule with an id, or the routine with a whole name. */
export function findSchedule(schedules: Schedule[], text: string): Schedule {
  const { found, tier } = matchRoutines(
    text,
    schedules.flatMap(({ routine }) => routine ?? []),
  )
  const id = found.length === 1 && tier < Tier.words ? found[0]!.id : text.trim()
  const schedule = schedules.find((one) => one.id === id)
  if (schedule) return schedule
  const names = schedules.flatMap(({ routine }) => (routine?.name === undefined ? [] : [quote(routine.name)]))
  const known = names.length > 0 ? ` The routines are: ${listed(names)}.` : ''
  throw scheduleNotFound(`The schedule ${quote(text)} was not found.${known}`)
}

export function scheduleNotFound(what: string): GatewayError {
  return new GatewayError(
    'not_found',
    `${what} Call list_schedules. Those from the maker's app can be changed only there.`,
  )
}

/** The routines whose names fit a text best. */
export function matchRoutines(text: string, routines: readonly Routine[]): { found: Routine[]; tier: number } {
  const named = routines.flatMap((routine): (Named & { routine: Routine })[] =>
    routine.name === undefined
      ? []
      : [{ routine, ids: [routine.id, routine.name.toLowerCase()], names: [parseName(routine.name)], places: [] }],
  )
  const { found, tier } = match(text, named)
  return { found: found.map(({ routine }) => routine), tier }
}

/** Whether a schedule changes, holds or waits for one of the appliances. */
export function concerns(
  { routine, holds }: Schedule,
  appliances: readonly Appliance[],
  devices: StoredDevices,
): boolean {
  const parts = [
    ...partsOfElements(holds),
    ...(routine?.steps.flatMap(({ action }) => partsOfAction(action, devices)) ?? []),
    ...(routine ? conditionsOf(routine).map(({ source }) => source) : []),
  ]
  return appliances.map(partOf).some((asked) => parts.some((part) => overlap(part, asked)))
}
