import type { Command } from '../../../rogo/attributes.js'
import type { Order } from '../order.js'
import { aimsOf, slotOf } from './settings.js'

/**
 * Takes out of each order the commands that a later order overrides, so that a lamp does not flicker through them.
 * `emptied` are the orders that have no command left.
 */
export function mergeOrders(orders: readonly Order[]): { remaining: Order[]; emptied: Order[] } {
  const lastBySlot = new Map(orders.flatMap((order) => order.settings.map((one) => [slotOf(one), order] as const)))
  for (const order of orders) {
    const overridden = order.settings.map(slotOf).filter((slot) => lastBySlot.get(slot) !== order)
    if (overridden.length === 0) continue
    order.replaced = new Map(overridden.map((slot) => [slot, lastBySlot.get(slot)!]))
    order.commands = order.commands.flatMap((one) => {
      const slotOfAim = (set: Command): string =>
        slotOf({ uuid: order.appliance.device.uuid, element: one.element, set })
      const aims = aimsOf(one).filter((aim) => !overridden.includes(slotOfAim(aim)))
      return aims.length > 0 || aimsOf(one).length === 0 ? [{ ...one, aims }] : []
    })
  }
  return {
    remaining: orders.filter(({ commands }) => commands.length > 0),
    emptied: orders.filter(({ commands }) => commands.length === 0),
  }
}
