import type { CallContext } from '../call-context.js'
import { describeScene, deviceName } from '../scenes/describe.js'
import { describeAppAutomations, type AppAutomation } from './describe.js'
import { readSmarts } from '../scenes/scenes.js'

/** The schedules and automations from the maker's app, in words. */
export async function readAppAutomations(context: CallContext, offsetMinutes: number): Promise<AppAutomation[]> {
  const { cloud, caller } = context
  const [{ smarts, layout }, schedules, triggers] = await Promise.all([
    readSmarts(context),
    cloud.scheduleRecords(caller.userId),
    cloud.triggerRecords(caller.userId),
  ])
  return describeAppAutomations({
    smarts: smarts.map(({ record }) => record),
    schedules,
    triggers,
    offsetMinutes,
    nameOfDevice: (uuid, element) => deviceName(layout, uuid, element),
    does: (smart) => describeScene(smarts.find(({ record }) => record === smart)!.commands, layout),
  })
}
