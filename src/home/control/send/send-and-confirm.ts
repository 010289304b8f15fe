import { asGatewayError } from '../../../base/errors.js'
import type { CallContext } from '../../call-context.js'
import type { LockedDevices } from './lock-and-read.js'
import type { Order, Progress } from '../order.js'
import { isPending, leftTheGateway, outcomeOf, type Outcome } from '../confirm/outcome.js'
import { send } from './send.js'

/** Sends the orders and waits for the devices. Each device's turn ends as soon as it has reported. */
export async function sendAndConfirm(
  context: CallContext,
  { observation, lock }: Omit<LockedDevices<unknown>, 'found'>,
  orders: readonly Order[],
  progress: Progress | undefined,
): Promise<Map<Order, Outcome>> {
  const uuidOf = ({ appliance }: Order): string => appliance.device.uuid
  const tellOutcome = await context.inFlight
    .remember(orders.flatMap(({ settings }) => settings))
    .catch((cause: unknown) => {
      // Nothing is sent that the other replicas would not know of.
      for (const order of orders) order.failure = asGatewayError(cause)
      return undefined
    })
  await send(context, orders)
  context.changed.push(...orders.filter(leftTheGateway).flatMap(({ settings }) => settings))

  let told = -1
  await observation.follow(() => {
    const pending = orders.filter((order) => isPending(order, observation))
    const done = orders.length - pending.length
    if (done > told && orders.length > 0) {
      progress?.((told = done), orders.length, `${pending.length} still to report`)
      void lock.end(orders.map(uuidOf).filter((uuid) => !pending.some((order) => uuidOf(order) === uuid)))
    }
    return pending
  })

  const outcomes = new Map(orders.map((order) => [order, outcomeOf(order, observation)]))
  for (const { status } of outcomes.values()) context.onConfirmation?.(status)
  await tellOutcome?.(
    [...outcomes].flatMap(([{ settings }, { status }]) => {
      if (status === 'failed' || status === 'offline') return []
      return settings.map((setting) => ({ ...setting, settled: status === 'confirmed' || status === 'already' }))
    }),
  )
  return outcomes
}
