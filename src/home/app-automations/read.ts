import type { Household } from '../call-context.js'
import { describeScene, deviceName } from '../scenes/describe.js'
import { describeRoutines, type Routine } from './describe.js'
import { readSmarts } from '../scenes/scenes.js'

/** The schedules and automations from the maker's app, in words. */
export async function readRoutines(household: Household, offsetMinutes: number): Promise<Routine[]> {
  const { cloud, caller } = household
  const [{ smarts, layout }, schedules, triggers] = await Promise.all([
    readSmarts(household),
    cloud.scheduleRecords(caller.userId),
    cloud.triggerRecords(caller.userId),
  ])
  return describeRoutines({
    smarts: smarts.map(({ record }) => record),
    schedules,
    triggers,
    offsetMinutes,
    nameOfDevice: (uuid, element) => deviceName(layout, uuid, element),
    does: (smart) => describeScene(smarts.find(({ record }) => record === smart)!.commands, layout),
  })
}
