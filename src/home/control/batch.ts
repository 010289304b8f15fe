import type { Readings } from '../../rogo/attributes-readings.js'
import type { CallContext } from '../call-context.js'
import type { Appliance } from '../devices/appliances.js'
import { stateOf } from '../state/readings.js'
import { planChosen } from './control-home.js'
import type { CommandOptions, Known, Order } from './order.js'
import { parseChanges, type AskedChanges } from './plan/changes.js'
import { mergeOrders } from './plan/merge-orders.js'
import { planTargets, type CommandRequest, type PlannedTargets } from './plan/plan-targets.js'
import type { StoredDevices } from './select/stored-devices.js'
import type { Part, StoredTarget } from './select/stored-targets.js'
import { knownAlready, lockAndRead, type LockedDevices } from './send/lock-and-read.js'
import { sendAndConfirm } from './send/send-and-confirm.js'
import { putBackRequest, type Restorable } from './undo/restore.js'

/**
 * Several unattended commands that are due together. The batch plans each as if the earlier ones had arrived, and sends
 * only the final values. The caller must `release` the batch.
 */
export class CommandBatch {
  readonly #orders: Order[] = []
  readonly #withHidden: StoredDevices

  private constructor(
    private readonly context: CallContext,
    private readonly devices: StoredDevices,
    private readonly locked: Omit<LockedDevices<unknown>, 'found'>,
  ) {
    this.#withHidden = devices.withHidden()
  }

  /** Locks and reads the devices of `parts`. `seenAt` is as in `ObservationOptions`. */
  static begin(
    context: CallContext,
    devices: StoredDevices,
    parts: readonly Part[],
    seenAt: ReadonlyMap<string, number>,
  ): Promise<CommandBatch> {
    const withHidden = devices.withHidden()
    const commanded = parts.flatMap((part) => withHidden.appliancesOf(part))
    // A curtain is not opened while it is offline, so that must be known before anything is sent.
    const fewerReads = !commanded.some(({ type }) => type === 'curtain')
    return lockAndRead(
      context,
      knownAlready(commanded),
      () => ({ commanded, fewerReads, seenAt }),
      (locked) => new CommandBatch(context, devices, locked),
    )
  }

  /** Plans the end of a duration. A pump stops even if the householder has since hidden it from assistants. */
  planPutBack(settings: readonly Restorable[]): PlannedTargets {
    const options = { mustStop: true }
    return this.#plan(putBackRequest(settings, this.#withHidden, options), options)
  }

  planChange(targets: readonly StoredTarget[], asked: AskedChanges): PlannedTargets {
    const chosen = this.devices.chosenBy(targets)
    const changes = parseChanges(asked)
    return this.#plan({
      appliances: [...chosen.keys()],
      chosenBy: (appliance) => chosen.get(appliance)!,
      plan: (appliance, known) => planChosen(appliance, chosen.get(appliance)!, changes, known),
    })
  }

  /** A device's state before the batch. Undefined for a device that is gone. */
  knownOf(part: Part): Known | undefined {
    const [appliance] = this.#withHidden.appliancesOf(part)
    return appliance && this.locked.observation.before(appliance)
  }

  /** An appliance's readings once the commands that are planned so far have arrived. */
  readingsOf(appliance: Appliance): Readings {
    return stateOf(appliance, this.locked.observation.assumed(appliance).expected)
  }

  /** Sends the planned orders, and sets the outcome of each. */
  async send(): Promise<void> {
    const { remaining, emptied } = mergeOrders(this.#orders)
    await sendAndConfirm(this.context, this.locked, remaining)
    for (const order of emptied.toReversed()) {
      const [later] = order.replaced!.values()
      Object.assign(order, { outcome: later!.outcome, lastReportedAt: later!.lastReportedAt })
    }
  }

  release(): Promise<void> {
    return this.locked.lock.end()
  }

  #plan(request: CommandRequest, options: CommandOptions = {}): PlannedTargets {
    const { observation } = this.locked
    const planned = planTargets(this.context, observation, request, { ...options, unattended: true })
    observation.assume(planned.orders.flatMap(({ settings }) => settings))
    this.#orders.push(...planned.orders)
    return planned
  }
}
