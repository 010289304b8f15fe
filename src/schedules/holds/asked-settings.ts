import type { Order } from '../../home/control/order.js'
import { changesIn, type AskedChanges } from '../../home/control/plan/changes.js'
import type { Setting } from '../../home/control/plan/settings.js'
import { isChange } from '../../home/control/undo/restore.js'
import { Attr, attributes } from '../../rogo/attributes.js'

/**
 * An order's settings, without those that a combined command only repeats. An air conditioner's frame for "20 °C" also
 * says "on", and that must not become "on for a while".
 */
export function askedSettings({ settings, commands }: Order, changes: AskedChanges | undefined): Setting[] {
  if (!changes) return settings
  const asked = changesIn(changes).map((change) => (Attr as Partial<Record<string, number>>)[change])
  const isRepeated = (setting: Setting): boolean =>
    !isChange(setting) &&
    !asked.includes(setting.set[0]) &&
    commands.some(({ element, command }) => element === setting.element && attributes.get(command[0]!)?.parts)
  return settings.filter((setting) => !isRepeated(setting))
}

/** Whether any "on" in a command is only there because its level or its mode needs it. */
export function impliesPower(changes: AskedChanges | undefined): boolean {
  return changes !== undefined && changes.power === undefined && changes.irKey === undefined
}
