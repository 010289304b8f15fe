import { quote } from '../../home/answers/error-messages.js'
import { ownerOf } from '../../home/owner.js'
import { hasHiddenDevice } from '../answers/device-words.js'
import { pastRunsOf, type PastRunRow } from '../answers/past-runs.js'
import { routineArguments } from '../answers/routine-arguments.js'
import { rowOf, type ScheduleRow } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import { isPending } from '../model/schedule.js'
import type { AskedRoutine } from './asked.js'
import { concerns, findSchedule, loadRecord, visibleSchedules } from './load.js'

export interface ListRequest {
  /** An id, or a routine's name. */
  id?: string
  device?: string
}

export interface ScheduleList {
  /** The soonest first. */
  schedules: ScheduleRow[]
  /** With `id`: the routine as `save_routine` takes it, and its last runs. */
  routine?: AskedRoutine
  runs?: PastRunRow[]
  note?: string
}

export async function list(call: Call, { id, device }: ListRequest): Promise<ScheduleList> {
  const { dependencies, caller, home } = call
  const [record, appliances] = await Promise.all([
    loadRecord(call),
    device === undefined ? undefined : home.unattended.find(device),
  ])
  if (record.routines.length + record.holds.length === 0 && id === undefined) return { schedules: [] }

  const devices = await home.unattended.devices()
  const visible = visibleSchedules(call, record, devices)
  const meant = id === undefined ? visible.filter(isPending) : [findSchedule(visible, id)]
  const shown = meant.filter((schedule) => !appliances || concerns(schedule, appliances, devices))
  const schedules = shown.flatMap((schedule) => rowOf(schedule, record.holds, devices) ?? [])
  const routine = id === undefined ? undefined : shown[0]?.routine
  if (!routine) return { schedules }

  const runs = await pastRunsOf(dependencies, ownerOf(caller), routine, devices)
  if (!hasHiddenDevice(routine, devices)) return { schedules, routine: routineArguments(routine, devices), runs }
  return {
    schedules,
    runs,
    note: `${quote(routine.name ?? routine.id)} can be changed only by the householder, on the account page.`,
  }
}
