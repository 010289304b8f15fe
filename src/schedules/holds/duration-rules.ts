import type { GatewayError } from '../../base/errors.js'
import { isPlainLight } from '../../home/control/select/stored-devices.js'
import { limits } from '../limits.js'
import { mention, type Appliance } from '../../home/devices/appliances.js'
import { isSecuring, mayOpenDoor } from '../../home/control/plan/doors.js'
import { MAX_TARGETS, type Order } from '../../home/control/order.js'
import { isChange } from '../../home/control/undo/restore.js'
import { aimsOf } from '../../home/control/plan/settings.js'
import { invalid } from '../../home/answers/error-messages.js'
import { Attr, type Command } from '../../rogo/attributes.js'

/** The orders that cannot have a duration, each with its reason. */
const rules: [applies: (order: Order) => boolean, why: string][] = [
  [
    ({ appliance, commands }) => appliance.door && commands.some(({ command }) => isSecuring(command)),
    'is a door, and no door opens later. So locking or closing it takes no duration',
  ],
  [
    ({ appliance, commands }) =>
      commands.some((one) => !shutsAfterwards(one.command) && mayOpenDoor(appliance.siblings, [one])),
    'is a door, and putting it back could open it later. So it takes no duration',
  ],
  [
    ({ appliance, settings }) =>
      appliance.infrared && settings.some((one) => one.set[0] !== Attr.power && isChange(one)),
    'is infrared, and takes a duration for power only',
  ],
  [({ commands }) => commands.some((one) => aimsOf(one).length === 0), 'gets a key, which cannot be taken back'],
  [
    ({ untracked }) => Boolean(untracked),
    'gets a step of the scene that waits, reverses or toggles, which cannot be put back',
  ],
]

/** The error for an order that cannot have a duration. */
export function whyNoDuration(order: Order): GatewayError | undefined {
  const why = rules.find(([applies]) => applies(order))?.[1]
  return why === undefined ? undefined : invalid(`${mention(order.appliance)} ${why}.`)
}

export function requireDurationFits(orders: readonly Order[]): void {
  if (orders.length > MAX_TARGETS)
    throw invalid(`A duration takes at most ${MAX_TARGETS} targets, and that is ${orders.length}.`)
  const error = orders.map(whyNoDuration).find(Boolean)
  if (error) throw error
}

/** For how long a step without a duration waits for its `until`. `started` are the appliances that it switches on. */
export function longestUntil(started: readonly Appliance[]): number {
  return started.every(isPlainLight) ? limits.untilMs : limits.untilStartedMs
}

function shutsAfterwards([attr]: Command): boolean {
  return attr === Attr.lock || attr === Attr.cover
}
