import { asGatewayError } from '../../../base/errors.js'
import type { CallContext } from '../../call-context.js'
import type { LockedDevices } from './lock-and-read.js'
import type { Order, Progress } from '../order.js'
import { isPending, mayHaveBeenSent, outcomeOf } from '../confirm/outcome.js'
import { failAllButStops, send } from './send.js'

/** Sends the orders, waits for the devices, and gives each order its outcome. A device is released once it reports. */
export async function sendAndConfirm(
  context: CallContext,
  { observation, lock }: Omit<LockedDevices<unknown>, 'found'>,
  orders: readonly Order[],
  progress?: Progress,
): Promise<void> {
  const uuidOf = ({ appliance }: Order): string => appliance.device.uuid
  if (lock.failure) failAllButStops(orders, lock.failure)
  const tellOutcome = await context.inFlight
    .remember(orders.flatMap(({ settings, failure }) => (failure ? [] : settings)))
    .catch((cause: unknown) => failAllButStops(orders, asGatewayError(cause)))
  await send(context, orders)
  context.changed.push(...orders.filter(mayHaveBeenSent).flatMap(({ settings }) => settings))

  let told = -1
  await observation.follow(orders, () => {
    const pending = orders.filter((order) => isPending(order, observation))
    const done = orders.length - pending.length
    if (done > told && orders.length > 0) {
      progress?.((told = done), orders.length, `${pending.length} still to report`)
      void lock.end(orders.map(uuidOf).filter((uuid) => !pending.some((order) => uuidOf(order) === uuid)))
    }
    return pending
  })

  for (const order of orders) {
    order.outcome = outcomeOf(order, observation)
    order.lastReportedAt = observation.lastReportedAt(order.appliance)
    context.onConfirmation?.(order.outcome.status)
  }
  await tellOutcome?.(
    orders.flatMap(({ settings, outcome }) => {
      const { status } = outcome!
      if (status === 'failed' || status === 'offline') return []
      return settings.map((setting) => ({ ...setting, settled: status === 'confirmed' || status === 'already' }))
    }),
  )
}
