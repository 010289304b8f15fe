import type { ActionSummary } from '../activity/action-summary.js'
import type { CallResult } from '../activity/call-results.js'
import { targetOf } from '../activity/targets.js'
import type { CallContext } from '../call-context.js'
import { identityOf } from '../devices/appliances.js'
import { answer, nothingSent } from './confirm/answer.js'
import { mayHaveBeenSent } from './confirm/outcome.js'
import type { CommandOptions, ControlResult, Outcome, PlannedCommand } from './order.js'
import { planTargets, type CommandRequest, type PlannedTargets, type Target } from './plan/plan-targets.js'
import type { LockedDevices } from './send/lock-and-read.js'
import { sendAndConfirm } from './send/send-and-confirm.js'

/** Plans a command for devices that are locked and read. The result's `send` sends it and waits for the devices. */
export function plannedCommand(
  context: CallContext,
  locked: Omit<LockedDevices<unknown>, 'found'>,
  request: CommandRequest & { action: ActionSummary },
  options: CommandOptions,
): PlannedCommand {
  const planned = planTargets(context, locked.observation, request, options)
  const { targets, orders, skips } = planned

  function resultOrRefusal(isAnswer: boolean): ControlResult {
    const { results, skipped } = rowsOf(planned)
    const remarks = request.remarks?.(skips.map(({ appliance }) => appliance)) ?? []
    if (isAnswer || options.mayDoNothing) return answer(results, skipped, remarks)
    const badValue = targets.length > 0 && targets.every((target) => 'badValue' in target)
    throw nothingSent({ results, skipped, remarks, failure: orders[0]?.failure, badValue })
  }

  return {
    action: request.action,
    orders,
    release: () => locked.lock.end(),
    preview() {
      context.callResults.push(...targets.map(callResultOf))
      return resultOrRefusal(orders.length > 0)
    },
    async send(progress) {
      // The call may be cut off at any moment, so its results say "unconfirmed" until the outcome is known.
      const entries = targets.map((target) => ({
        ...callResultOf(target),
        ...('commands' in target && { status: 'unconfirmed' }),
      }))
      context.callResults.push(...entries)
      await sendAndConfirm(context, locked, orders, progress)
      targets.forEach((target, index) => (entries[index]!.status = outcomeOf(target).status))
      return resultOrRefusal(orders.some(mayHaveBeenSent))
    },
  }
}

export function rowsOf({ targets, skips }: Omit<PlannedTargets, 'orders'>): Required<Omit<ControlResult, 'note'>> {
  return {
    results: targets.map((target) => ({ ...identityOf(target.appliance), ...outcomeOf(target) })),
    skipped: skips.map(({ appliance, skip }) => ({ ...identityOf(appliance), reason: skip })),
  }
}

export function callResultOf(target: Target): CallResult {
  return {
    ...targetOf(target.appliance, 'commands' in target ? target.commands : []),
    status: outcomeOf(target).status,
  }
}

function outcomeOf(target: Target): Outcome {
  if (!('commands' in target)) return { status: target.status, reason: target.reason }
  return target.outcome ?? { status: 'planned', reason: target.note }
}
