import pLimit from 'p-limit'
import { GatewayError } from '../../../base/errors.js'
import { CloudError } from '../../../rogo/cloud-error.js'
import type { Command } from '../../../rogo/attributes.js'
import type { CallContext } from '../../call-context.js'
import type { Order } from '../order.js'
import { onlyStop } from '../plan/safety-rules.js'

const DEVICES_AT_ONCE = 10

/** Sends ten devices' commands at a time, in order within each device, and notes on each order how far it got. */
export async function send(context: CallContext, orders: readonly Order[]): Promise<void> {
  const byDevice = new Map<string, Order[]>()
  for (const order of orders) {
    const { uuid } = order.appliance.device
    byDevice.set(uuid, [...(byDevice.get(uuid) ?? []), order])
  }
  await pLimit(DEVICES_AT_ONCE).map(byDevice.values(), (ofDevice) => sendToDevice(context, ofDevice))
}

/**
 * Fails each order that does more than stop or shut. While the store takes no writes, the other replicas cannot learn
 * of a command, and only a stop is worth that risk.
 */
export function failAllButStops(orders: readonly Order[], failure: GatewayError): undefined {
  for (const order of orders) if (!onlyStop(order.commands)) order.failure = failure
}

async function sendToDevice({ cloud, signal }: CallContext, orders: Order[]): Promise<void> {
  for (const { command, owners } of calls(orders)) {
    // Brightness makes no sense after a power command that failed.
    const live = [...owners].filter(([, order]) => !order.failure)
    if (live.length === 0) continue
    try {
      if (signal?.aborted) throw new CloudError('cancelled')
      await cloud.control(
        live[0]![1].appliance.device,
        live.map(([element]) => element),
        command,
      )
      for (const [, order] of live) order.taken++
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error
      for (const [, order] of live) order.failure = error
    }
  }
}

interface Call {
  command: Command
  /** The order that each element's command belongs to. */
  owners: Map<number, Order>
}

/** Gangs that get the same command share one call, as long as each gang's commands stay in sequence. */
function calls(orders: Order[]): Call[] {
  const merged: Call[] = []
  for (const order of orders) {
    for (const { element, command } of order.commands) {
      const last = merged.findLastIndex(({ owners }) => owners.has(element))
      const shared = merged.find((call, index) => index > last && String(call.command) === String(command))
      if (shared) shared.owners.set(element, order)
      else merged.push({ command, owners: new Map([[element, order]]) })
    }
  }
  return merged
}
