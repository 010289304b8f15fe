import { decodeSchedule } from '../../rogo/decode-app-automations.js'
import type { CloudRecord } from '../../rogo/records.js'
import type { CallContext } from '../call-context.js'
import { settingsOf } from '../control/plan/settings.js'
import { nameOf } from '../devices/appliances.js'
import type { Layout } from '../inventory/layout.js'
import { describeScene, deviceName } from '../scenes/describe.js'
import { describeAppAutomations, type AppAutomation } from './describe.js'
import { effectiveArrivals, reachOf } from '../scenes/scene-targets.js'
import { readSmarts, type KnownScene } from '../scenes/scenes.js'
import type { AppSchedule } from './app-schedule-cache.js'

/** The schedules and automations from the maker's app, in words. */
export async function readAppAutomations(context: CallContext, offsetMinutes: number): Promise<AppAutomation[]> {
  const { cloud, caller } = context
  const [{ smarts, layout }, schedules, triggers] = await Promise.all([
    readSmarts(context),
    cloud.scheduleRecords(caller.userId),
    cloud.triggerRecords(caller.userId),
  ])
  context.appSchedules.set(context.inventory.owner, appSchedulesOf(smarts, schedules, layout))
  return describeAppAutomations({
    smarts: smarts.map(({ record }) => record),
    schedules,
    triggers,
    offsetMinutes,
    nameOfDevice: (uuid, element) => deviceName(layout, uuid, element),
    does: (smart) => describeScene(smarts.find(({ record }) => record === smart)!.commands, layout),
  })
}

function appSchedulesOf(smarts: KnownScene[], records: readonly CloudRecord[], layout: Layout): AppSchedule[] {
  return records.map(decodeSchedule).flatMap(({ smartId, minute, weekdays, enabled }) => {
    const smart = smarts.find(({ record }) => record.uuid === smartId)
    if (!smart || !enabled || minute === undefined || !weekdays) return []
    const settings = reachOf(smart.commands, layout).reachedDevices.flatMap((reachedDevice) =>
      settingsOf(reachedDevice.device.uuid, effectiveArrivals(reachedDevice), undefined),
    )
    return [{ name: nameOf(smart.record), minute, weekdays, settings }]
  })
}
